package bwt

import (
	"sort"

	"github.com/zizu-records/zizu/record/archive/internal/arith"
)

// Node number s asks whether a symbol is at least s. It also holds what the
// model has learned about the answer.
type node struct {
	child [2]uint16 // the next node after no and yes; 0 once the symbol is known

	answers   uint32    // the latest ones
	answered  [2]uint32 // the clock at the latest no and yes
	byAnswers [4]weight
}

// From this depth on a tree is balanced, so that no input can make a walk long.
const freeDepth = 24

// codeTree codes a search tree over the symbols, built to halve at each node
// the runs that the encoder has in column. Frequent symbols thus take few steps,
// and neighbours, such as the digits, share their first ones. It returns the
// nodes and the root, which is 0 if there is one symbol.
func codeTree(c *arith.Coder, column []int32, symbols int) (nodes []node, root uint16) {
	below := make([]int, symbols+1)
	if !c.Decoding() {
		countRuns(below, column)
	}
	nodes = make([]node, symbols)
	var grow func(low, high, depth int) uint16
	grow = func(low, high, depth int) uint16 {
		if high-low == 1 {
			return 0
		}
		split := (low + high) / 2
		if depth < freeDepth {
			split = low + 1 + c.Number(middle(below[low:high+1])-1, high-low-1)
		}
		nodes[split].child = [2]uint16{grow(low, split, depth+1), grow(split, high, depth+1)}
		return uint16(split)
	}
	return nodes, grow(0, symbols, 0)
}

// countRuns sets below[s] to the number of runs in column of symbols below s.
func countRuns(below []int, column []int32) {
	previous := int32(-1)
	for _, s := range column {
		below[s+1] += one(s != previous)
		previous = s
	}
	for s := range below[1:] {
		below[s+1] += below[s]
	}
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
