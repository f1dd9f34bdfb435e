package huffman

import "github.com/zizu-records/zizu/record/internal/bitio"

// In a context's own tree, symbol s is stored as s+1, and escape says that a word
// of the general tree follows.
const escape = 0

// Book decodes what the words of [Tally.Fit] wrote. It is safe for concurrent use.
//
// Most words are short, and are looked up. The shortcuts of all trees share one slice,
// so that a symbol is two loads away from its context.
type Book struct {
	trees     []tree   // the general one first
	contexts  []window // the last is the general tree's, and serves all further contexts
	shortcuts []shortcut
}

// A window is where a context's tree and its shortcuts lie.
type window struct {
	start      uint32
	mask, tree uint16
}

// ReadBook reads a book whose contexts and symbols must lie below the given limits.
func ReadBook(r *bitio.Reader, contexts, symbols int) *Book {
	var f forest
	general := f.readTree(r, symbols)
	listed := r.AppendSet(nil, contexts)
	b := &Book{trees: append(make([]tree, 0, 1+len(listed)), general)}
	for range listed {
		b.trees = append(b.trees, f.readTree(r, symbols+1))
	}
	windows := b.tabulate()
	for i, context := range listed {
		for len(b.contexts) < int(context) {
			b.contexts = append(b.contexts, windows[0])
		}
		b.contexts = append(b.contexts, windows[1+i])
	}
	b.contexts = append(b.contexts, windows[0])
	return b
}

// tabulate makes the shortcuts, and returns the window of each tree.
func (b *Book) tabulate() []window {
	windows := make([]window, len(b.trees))
	total := 0
	for i := range b.trees {
		size := 1 << b.trees[i].shortcutBits()
		windows[i] = window{start: uint32(total), mask: uint16(size - 1), tree: uint16(i)}
		total += size
	}
	b.shortcuts = make([]shortcut, total)
	for i, w := range windows {
		first := uint32(escape + 1)
		if i == 0 {
			first = 0
		}
		b.trees[i].tabulate(b.shortcuts[w.start:][:int(w.mask)+1], first)
	}
	return windows
}

// Decode reads one symbol. If r fails, the symbol is 0.
func (b *Book) Decode(r *bitio.Reader, context uint32) uint32 {
	w := b.contexts[min(int(context), len(b.contexts)-1)]
	if s := b.shortcuts[w.start+uint32(r.Peek())&uint32(w.mask)]; s != 0 {
		r.Skip(int(s % known))
		return uint32(s >> 6)
	}
	return b.decodeSlowly(r, w)
}

func (b *Book) decodeSlowly(r *bitio.Reader, w window) uint32 {
	if w.tree == 0 {
		return b.trees[0].decode(r)
	}
	if s := b.trees[w.tree].decode(r); s != escape {
		return s - 1
	}
	return b.Decode(r, uint32(len(b.contexts)))
}
