// Package mtf is the second half of the large-alphabet BWT paper as published:
// move-to-front in heaps, then arithmetic coding of the ranks by groups.
//
// Archives use package bwt's own model, which makes smaller files. This one
// fits in its place, so that the benchmarks can measure the paper's design.
package mtf

import (
	"math/bits"

	"github.com/zizu-records/zizu/record/archive/internal/arith"
)

// A Variant says how far a symbol moves when it is used.
type Variant int

// The variants. All but List keep the symbols in heaps.
const (
	List    Variant = iota // to the front of a plain list
	Front                  // to the front
	MTF1                   // to rank 1, and from there to the front
	MTF2                   // likewise, but not to the front just after a rank of 0
	Halfway                // from heap i to the root of heap i/2
)

// Config is one of the paper's configurations. Its best is {Halfway, 2}.
type Config struct {
	Variant Variant
	Order   int // how many earlier groups predict the next: 0 to 3
}

// Code is a bwt.Stage.
func (cf Config) Code(c *arith.Coder, column []int32, symbols int) {
	r := newRanking(cf.Variant, symbols)
	groups := bits.Len(uint(symbols-1)) + 1
	contexts := 1
	for range cf.Order {
		contexts *= groups
	}
	tallies, context := make([]tally, contexts), 0
	for i, s := range column {
		rank := int(r.ranks[s])
		group := tallies[context].code(c, bits.Len(uint(rank)), groups)
		first := 1 << group >> 1
		rank = first + c.Number(rank-first, min(1<<group, symbols)-first)
		column[i] = r.symbols[rank]
		r.promote(rank)
		context = (context*groups + group) % contexts
	}
}

// A tally counts the groups seen in one context. Group g holds the ranks of g bits.
type tally struct {
	counts [17]int
	total  int
}

// code gives a group the probability (count + 1) / (total + groups), as a chain of bits.
func (t *tally) code(c *arith.Coder, group, groups int) int {
	const maxTotal = 1 << 14
	g, rest := 0, t.total+groups
	for g < groups-1 && !c.Bit(group == g, (t.counts[g]+1)*arith.One/rest) {
		rest -= t.counts[g] + 1
		g++
	}
	t.counts[g]++
	if t.total++; t.total == maxTotal {
		t.total = 0
		for i := range t.counts {
			t.counts[i] /= 2
			t.total += t.counts[i]
		}
	}
	return g
}
