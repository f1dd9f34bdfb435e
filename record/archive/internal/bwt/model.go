package bwt

import (
	"math/bits"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/record/archive/internal/arith"
)

// codePart is the Stage of archives. It codes column as runs: for each its
// symbol, then its length.
func codePart(c *arith.Coder, column []int32, symbols int) {
	bySymbol, byLength := newSymbolModel(c, column, symbols), newRunModel(c, symbols)
	for len(column) > 0 {
		symbol, length := column[0], 1
		for !c.Decoding() && length < len(column) && column[length] == symbol {
			length++
		}
		symbol = int32(bySymbol.code(uint16(symbol)))
		length = min(byLength.code(symbol, length), len(column))
		for i := range column[:length] {
			column[i] = symbol
		}
		column = column[length:]
	}
}

// A symbolModel codes a symbol as the way to it down a tree.
//
// Move-to-front knows only how recently a symbol came. Among thousands of
// characters, how common it is says as much, so this model weighs both.
type symbolModel struct {
	coder *arith.Coder
	curve *curve
	nodes []node
	root  uint16

	previous uint16
	clock    uint32 // counts the walks

	byAges    [32 * 32 * 2]weight
	byAnswers [1 << 8]weight
	byPair    *[1 << pairBits]weight // hashed from the previous symbol and the way so far
}

const pairBits = 17

func newSymbolModel(c *arith.Coder, column []int32, symbols int) *symbolModel {
	m := &symbolModel{coder: c, curve: logistic(), byPair: (*[1 << pairBits]weight)(bulk.Make[weight](1 << pairBits))}
	m.nodes, m.root = codeTree(c, column, symbols)
	return m
}

func (m *symbolModel) code(symbol uint16) uint16 {
	m.clock++
	pairs := uint32(m.previous) * 0x9E3779B1 >> (32 - pairBits)
	m.previous = 0
	for at, way := m.root, uint32(1); at != 0; {
		n := &m.nodes[at]
		ages := bits.Len32(m.clock-n.answered[0])<<6 | bits.Len32(m.clock-n.answered[1])<<1
		byAges := &m.byAges[(uint32(ages)|n.answers&1)%uint32(len(m.byAges))]
		byAnswers := &m.byAnswers[uint8(n.answers)]
		byNode := &n.byAnswers[n.answers&3]
		byPair := &m.byPair[(pairs+way)%(1<<pairBits)]

		// One branch on the answer lets the processor run ahead into the next node.
		p := m.curve.probability(*byAges + *byAnswers + *byNode + *byPair)
		var e weight
		if m.coder.Narrow(symbol >= at, p) {
			n.answers, n.answered[1], m.previous = n.answers<<1|1, m.clock, at
			e, way, at = miss(1, p), way<<1|1, n.child[1]
		} else {
			n.answers, n.answered[0] = n.answers<<1, m.clock
			e, way, at = miss(0, p), way<<1, n.child[0]
		}
		*byAges += e >> 2
		*byAnswers += e >> 3
		*byNode += e
		*byPair += e
		m.coder.Settle()
	}
	return m.previous
}
