package bwt

import (
	"sort"

	"github.com/zizu-records/zizu/record/archive/internal/arith"
)

// A node asks whether a symbol is at least split. It also holds what the model
// has learned about the answer, so that a step touches one cache line.
type node struct {
	child   [2]int32 // the next node, or the complement of a symbol
	split   uint16
	history uint16 // the latest answers
	visited int32  // when it was last asked
	bias    weight
	fast    weight
	before  int32
	count   int32
}

// codeTree codes a search tree over the symbols, built to halve at each node
// the runs that the encoder has in column. Frequent symbols thus take few steps,
// and neighbours, such as the digits, share their first ones. It returns the
// nodes and the root, which is a leaf if there is one symbol.
func codeTree(c *arith.Coder, column []uint16, symbols int) (nodes []node, root int32) {
	below := make([]int, symbols+1) // runs of smaller symbols
	previous := uint16(0)
	for _, s := range column {
		below[int(s)+1] += arith.Is(s != previous)
		previous = s
	}
	for s := range symbols {
		below[s+1] += below[s]
	}
	nodes = make([]node, 0, symbols-1)
	var grow func(low, high int) int32
	grow = func(low, high int) int32 {
		if high-low == 1 {
			return ^int32(low)
		}
		split := low + 1 + c.Number(middle(below[low:high+1])-1, high-low-1)
		i := len(nodes)
		nodes = append(nodes, node{split: uint16(split)})
		nodes[i].child = [2]int32{grow(low, split), grow(split, high)}
		return int32(i)
	}
	root = grow(0, symbols)
	return nodes, root
}

// middle returns the inner place of a rising list that is nearest to halfway up.
func middle(sums []int) int {
	last := len(sums) - 1
	if sums[0] == sums[last] {
		return last / 2
	}
	twice := sums[0] + sums[last]
	i := sort.Search(last, func(i int) bool { return 2*sums[i] >= twice })
	if sums[i]+sums[i-1] > twice {
		i--
	}
	return min(max(i, 1), last-1)
}
