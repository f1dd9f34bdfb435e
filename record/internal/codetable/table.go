// Package codetable stores a set of phrases so that a code leads to its phrase
// at once. There are three layouts; behind each, a table is a series of blocks.
// A read expands its block up to the phrase that it wants, and a block that is read
// again and again is kept in a cache.
package codetable

import (
	"sync/atomic"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/cache"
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
	shift  uint // a block holds 1<<shift phrases
	blocks cache.Shelf[kept]

	section  *page.Section
	alphabet *alphabet.Alphabet
	expander expander
	cache    *cache.Cache
	touches  []atomic.Uint32 // by block: the reads that have missed it
}

// An expander adds n phrases to b, from the given code on. They lie in one of the table's blocks.
type expander interface {
	expand(b *block, first, n int) error
}

const (
	maxShift      = 8
	maxBlockBytes = 1 << 29
)

// Open reads the head of a table's section.
func Open(s *page.Section, spec Spec, a *alphabet.Alphabet, c *cache.Cache) (*Table, error) {
	h, err := parts.Open(s)
	if err != nil {
		return nil, err
	}
	t := &Table{Spec: spec, section: s, alphabet: a, cache: c, shift: uint(h.Number(maxShift))}
	blocks := (spec.Phrases + 1<<t.shift - 1) >> t.shift
	switch spec.Layout {
	case Front:
		t.expander = openFront(h, t, blocks)
	case Trie:
		t.expander = openTrie(h, t, blocks)
	default:
		t.expander = openPlain(h, t)
	}
	// Every layout spends a bit or more on a block, which bounds the memory taken here.
	if !h.OK() || blocks > 8*s.Size {
		return nil, s.Malformed()
	}
	t.touches = make([]atomic.Uint32, blocks)
	t.blocks.Join(c, blocks)
	return t, nil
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
