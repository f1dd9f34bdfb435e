// Package codetable stores a set of phrases so that a code leads to its phrase
// at once. There are three layouts; behind each, a table is a series of blocks
// that are expanded to UTF-8 when first needed and then kept.
package codetable

import (
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/lazy"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/internal/parts"
)

// Layout is a way to store a table. The numbers are stored in files.
type Layout uint8

// The layouts. Front keeps phrases in the order of their letters; the other two
// order them by length first.
const (
	Front Layout = iota
	Trie
	Plain
)

// Build returns the section that holds the phrases, which are spelled in an
// alphabet of the given size, sorted and distinct. It also returns their codes.
func Build(layout Layout, phrases *textlist.List, letters int) (section []byte, codes []uint32) {
	switch layout {
	case Front:
		codes = bulk.Make[uint32](phrases.Len())
		for i := range codes {
			codes[i] = uint32(i)
		}
		return buildFront(phrases, letters).bytes(), codes
	case Trie:
		codes, _ = codesByLength(phrases)
		return buildTrie(phrases), codes
	default:
		return buildPlain(phrases, letters)
	}
}

// Estimate returns about the size of the section for a table of so many phrases,
// given a sample of them.
func Estimate(layout Layout, sample *textlist.List, letters, phrases int) int {
	switch layout {
	case Front:
		return estimateFront(sample, letters, phrases)
	case Trie:
		sample = sampleBlocks(sample, blockShift(sample), 1<<15)
		return scale(len(buildTrie(sample)), sample, phrases)
	default:
		return scale(plainSize(sample, letters), sample, phrases)
	}
}

// scale returns what size, measured on sample, amounts to for so many phrases.
func scale(size int, sample *textlist.List, phrases int) int {
	return size * phrases / max(sample.Len(), 1)
}

// Spec is what the schema says of a table.
type Spec struct {
	Layout  Layout
	Phrases int
	Longest int // no phrase has more bytes
}

// Table reads a table's section. It is safe for concurrent use.
type Table struct {
	Spec
	section  *page.Section
	alphabet *alphabet.Alphabet
	blocks   lazy.Array[expanded]
	shift    uint // a block holds 1<<shift phrases
	expander expander
	arena    arena
}

// An expander adds n phrases to b, from the given code on, which starts a block.
type expander interface {
	expand(b *block, first, n int) error
}

const (
	maxShift      = 8
	maxBlockBytes = 1 << 29
)

// Open reads the head of a table's section.
func Open(s *page.Section, spec Spec, a *alphabet.Alphabet) (*Table, error) {
	h, err := parts.Open(s)
	if err != nil {
		return nil, err
	}
	t := &Table{Spec: spec, section: s, alphabet: a, shift: uint(h.Number(maxShift))}
	blocks := (spec.Phrases + 1<<t.shift - 1) >> t.shift
	switch spec.Layout {
	case Front:
		t.expander = openFront(h, t, blocks)
	case Trie:
		t.expander = openTrie(h, t, blocks)
	default:
		t.expander = openPlain(h, t)
	}
	// Every layout spends a bit or more on a block, which bounds the cache.
	if !h.OK() || blocks > 8*s.Size {
		return nil, s.Malformed()
	}
	t.blocks = lazy.NewArray[expanded](blocks)
	return t, nil
}

// Phrase returns the text for a code. The caller must not change it.
func (t *Table) Phrase(code uint) ([]byte, error) {
	if e := t.cached(code); e != nil {
		return e.phrase(code & (1<<(t.shift&63) - 1)), nil
	}
	return t.load(code)
}

// PhrasesOf sets texts[i] to the phrase for codes[i]. It finds all their slots first,
// so that the processor can wait for those together.
func (t *Table) PhrasesOf(codes []uint32, texts [][]byte) (err error) {
	texts = texts[:len(codes)]
	if t.Phrases <= 1<<t.shift { // one block, which stays in the processor's cache
		if e := t.cached(0); e != nil && slices.Max(codes) < uint32(t.Phrases) {
			for i, code := range codes {
				texts[i] = e.phrase(uint(code))
			}
			return nil
		}
	}
	for i, code := range codes {
		texts[i] = t.slot(code)
	}
	textlist.Prefetch(texts)
	for i, slot := range texts {
		if holdsPhrase(slot) {
			texts[i] = phraseIn(slot)
		} else if texts[i], err = t.Phrase(uint(codes[i])); err != nil {
			return err
		}
	}
	return nil
}

// PhraseOfEach is [Table.PhrasesOf] for one code of each table.
func PhraseOfEach(tables []*Table, codes []uint32, texts [][]byte) (err error) {
	for i, t := range tables {
		texts[i] = t.slot(codes[i])
	}
	textlist.Prefetch(texts)
	for i, slot := range texts {
		if holdsPhrase(slot) {
			texts[i] = phraseIn(slot)
		} else if texts[i], err = tables[i].Phrase(uint(codes[i])); err != nil {
			return err
		}
	}
	return nil
}

// slot returns a code's slot, or nil if its block has not been expanded.
func (t *Table) slot(code uint32) []byte {
	e := t.cached(uint(code))
	if e == nil {
		return nil
	}
	return e.data[uint(code)&(1<<(t.shift&63)-1)*e.slot:][:e.slot]
}

func (t *Table) cached(code uint) *expanded {
	if code >= uint(t.Phrases) {
		return nil
	}
	return t.blocks.Load(code >> (t.shift & 63))
}

// ExpandAll expands every block, and returns their size in memory.
func (t *Table) ExpandAll() (bytes int, err error) {
	for code := uint(0); code < uint(t.Phrases); code += 1 << t.shift {
		if _, err := t.Phrase(code); err != nil {
			return 0, err
		}
		bytes += len(t.cached(code).data)
	}
	return bytes, nil
}

// load is Phrase for a block that has not been expanded.
func (t *Table) load(code uint) ([]byte, error) {
	if code >= uint(t.Phrases) {
		return nil, t.section.Damaged("a record names code %d, and it has only %d", code, t.Phrases)
	}
	index := code >> t.shift
	first := int(index << t.shift)
	n := min(1<<t.shift, t.Phrases-first)
	b := blockPool.Get().(*block)
	defer blockPool.Put(b)
	b.reset()
	if err := t.expander.expand(b, first, n); err != nil {
		return nil, err
	}
	return t.blocks.Store(index, b.keep(&t.arena)).phrase(code - uint(first)), nil
}

// blockShift makes blocks as long as they can be while one read still expands
// little: 128 phrases, or about 8 KiB if that is less.
func blockShift(phrases *textlist.List) int {
	return min(bitio.Width(8192/meanSize(phrases)), 7)
}

func meanSize(phrases *textlist.List) int { return phrases.Bytes()/max(phrases.Len(), 1) + 1 }

// sampleBlocks returns whole blocks of phrases, about n phrases in all, and fewer
// if they are long.
func sampleBlocks(phrases *textlist.List, shift, n int) *textlist.List {
	return phrases.Sample(max(min(n, 64*n/meanSize(phrases))>>shift, 1), 1<<shift)
}
