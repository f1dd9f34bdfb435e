package huffman

import (
	"math/bits"

	"github.com/zizu-records/zizu/record/internal/bitio"
)

// A tree decodes the words of one canonical Huffman tree.
type tree struct {
	symbols []uint32 // in the order of their words
	levels  []level
}

// A level is the words of one length. They end below limit, when left-aligned
// in 32 bits, and the last has the index last in symbols.
type level struct {
	limit        uint64
	length, last int32
}

// A forest is the memory of a book's trees, which are many and small.
type forest tree

// readTree takes a tree for symbols below limit. Unless it is empty, it must be
// complete, so that any bits decode.
func (f *forest) readTree(r *bitio.Reader, limit int) tree {
	t := tree{symbols: f.symbols, levels: f.levels}
	longest := r.Number(maxLength+1) - 1
	filled := uint64(0)
	for length := min(longest, 1); 0 <= length && length <= longest; length++ {
		before := len(t.symbols)
		t.symbols = r.AppendSet(t.symbols, limit)
		if len(t.symbols) > before {
			filled += uint64(len(t.symbols)-before) << (32 - length)
			t.levels = append(t.levels, level{filled, int32(length), int32(len(t.symbols) - 1)})
		}
	}
	f.symbols = spare(t.symbols)
	f.levels = spare(t.levels)
	if longest >= 0 && filled != 1<<32 {
		r.Fail()
		return tree{}
	}
	return t
}

// spare returns an empty slice behind used, or a new one if little room is left there.
func spare[T any](used []T) []T {
	const little, fresh = 32, 512
	if cap(used)-len(used) < little {
		return make([]T, 0, fresh)
	}
	return used[len(used):]
}

func (t *tree) decode(r *bitio.Reader) uint32 {
	word := uint64(bits.Reverse32(uint32(r.Peek())))
	for _, l := range t.levels {
		if word < l.limit {
			r.Skip(int(l.length))
			return t.symbols[l.last-int32((l.limit-1-word)>>(32-l.length))]
		}
	}
	r.Fail()
	return 0
}

// A shortcut is what the next few bits mean: symbol<<6 | known | the word's length.
// It is 0 where they do not tell.
type shortcut uint32

const known shortcut = 1 << 5

// shortcutBits returns how many bits the tree's shortcuts look at.
func (t *tree) shortcutBits() int {
	if len(t.levels) == 0 {
		return 0
	}
	const most = 11
	longest := int(t.levels[len(t.levels)-1].length)
	return min(longest, bits.Len(uint(len(t.symbols)))+1, most)
}

// tabulate fills in the shortcuts for the words that fit. Symbols below first get none,
// and the others are counted from it.
func (t *tree) tabulate(shortcuts []shortcut, first uint32) {
	next, i := uint32(0), int32(0) // next is left-aligned
	for _, l := range t.levels {
		if 1<<l.length > len(shortcuts) {
			return
		}
		for ; i <= l.last; i++ {
			if symbol := t.symbols[i]; symbol >= first {
				s := shortcut(symbol-first)<<6 | known | shortcut(l.length)
				for at := int(bits.Reverse32(next)); at < len(shortcuts); at += 1 << l.length {
					shortcuts[at] = s
				}
			}
			next += uint32(uint64(1) << 32 >> l.length)
		}
	}
}
