package bwt

import (
	"math/bits"

	"github.com/zizu-records/zizu/record/archive/internal/arith"
)

// Lengths fall into classes: one each up to exactLengths, then one for each
// doubling, up to MaxBlock.
const (
	exactBits    = 2
	exactLengths = 1 << exactBits
	classes      = exactLengths + rowBits - exactBits
)

// A runModel codes the length of a run: its class, by asking of each in turn
// whether the run is longer, and then its place in the class.
type runModel struct {
	coder   *arith.Coder
	curve   *curve
	symbols []runHistory
	answers uint   // the latest ones
	clock   uint32 // counts the runs

	byAnswers [1 << 10]weight
	byPast    [pastClasses][pastAges][classes]weight // the symbol's last class and its age
}

const pastClasses, pastAges = 9, 13

// A runHistory is what is known of one symbol's runs.
type runHistory struct {
	byClass [3]weight
	class   uint8  // of the latest, plus 1; 0 if none
	seen    uint32 // the clock at the latest
}

func newRunModel(c *arith.Coder, symbols int) *runModel {
	return &runModel{coder: c, curve: logistic(), symbols: make([]runHistory, symbols)}
}

func (m *runModel) code(symbol int32, length int) int {
	m.clock++
	h := &m.symbols[symbol]
	past := &m.byPast[h.class][min(bits.Len32(m.clock-h.seen), pastAges-1)]
	class, shortest, longest := 0, 1, 1
	for ; class < classes-1; class++ {
		byAnswers := &m.byAnswers[m.answers%uint(len(m.byAnswers))]
		bySymbol := &h.byClass[min(class, len(h.byClass)-1)]
		p := m.curve.probability(*byAnswers + *bySymbol + past[class])
		longer := one(m.coder.Narrow(length > longest, p))
		m.coder.Settle()
		e := miss(longer, p)
		*byAnswers += e >> 3
		*bySymbol += e
		past[class] += e
		m.answers = m.answers<<1 | uint(longer)
		if longer == 0 {
			break
		}
		if shortest = longest + 1; longest < exactLengths {
			longest++
		} else {
			longest *= 2
		}
	}
	h.class, h.seen = uint8(min(class+1, pastClasses-1)), m.clock
	return shortest + m.coder.Number(length-shortest, longest-shortest+1)
}
