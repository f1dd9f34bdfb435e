// Package huffman codes symbols by their context. A book holds one canonical
// Huffman tree for general use, and one more for each context where that pays.
package huffman

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
)

const maxLength = 24

// Word is the bits that stand for a symbol.
type Word struct {
	Bits   uint64
	Length int
}

// A leaf is a symbol of a tree that is being built.
type leaf struct {
	symbol uint32
	count  int
	word   Word
}

// assign gives the leaves their canonical words, and leaves them in that order:
// by length, then by symbol. A lone symbol takes no bits.
func assign(leaves []leaf) {
	slices.SortFunc(leaves, func(a, b leaf) int {
		return cmp.Or(cmp.Compare(a.count, b.count), cmp.Compare(b.symbol, a.symbol))
	})
	for shift := 0; !setLengths(leaves, shift); shift++ { //nolint:revive // flatter counts give shorter words
	}
	slices.SortFunc(leaves, func(a, b leaf) int {
		return cmp.Or(cmp.Compare(a.word.Length, b.word.Length), cmp.Compare(a.symbol, b.symbol))
	})
	next := uint32(0) // left-aligned
	for i := range leaves {
		w := &leaves[i].word
		w.Bits = uint64(bits.Reverse32(next))
		next += uint32(uint64(1) << 32 >> w.Length)
	}
}

// setLengths builds Huffman's tree over leaves in ascending order of count, and
// reports whether no word is too long. Inner nodes arise in ascending order too,
// so two queues do the work of a heap.
func setLengths(leaves []leaf, shift int) bool {
	n := len(leaves)
	if n < 2 {
		return true
	}
	weights, parents := make([]int, n, 2*n-1), make([]int, 2*n-1)
	for i, l := range leaves {
		weights[i] = max(l.count>>shift, 1)
	}
	nextLeaf, nextInner := 0, n
	take := func() int {
		queue := &nextInner
		if nextLeaf < n && (nextInner == len(weights) || weights[nextLeaf] <= weights[nextInner]) {
			queue = &nextLeaf
		}
		parents[*queue] = len(weights)
		*queue++
		return weights[*queue-1]
	}
	for len(weights) < 2*n-1 {
		sum := take() + take()
		weights = append(weights, sum)
	}
	depths := weights
	depths[2*n-2] = 0
	for i := 2*n - 3; i >= 0; i-- {
		depths[i] = depths[parents[i]] + 1
	}
	for i := range leaves {
		leaves[i].word.Length = depths[i]
	}
	return depths[0] <= maxLength
}

// writeTree stores the number of lengths in use, then the symbols of each.
func writeTree(w *bitio.Writer, leaves []leaf) {
	if len(leaves) == 0 {
		w.Number(0)
		return
	}
	longest := leaves[len(leaves)-1].word.Length
	w.Number(longest + 1)
	var symbols []uint32
	for length := min(longest, 1); length <= longest; length++ {
		for symbols = symbols[:0]; len(leaves) > 0 && leaves[0].word.Length == length; leaves = leaves[1:] {
			symbols = append(symbols, leaves[0].symbol)
		}
		w.Set(symbols)
	}
}
