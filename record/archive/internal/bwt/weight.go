package bwt

import (
	"sync"

	"github.com/zizu-records/zizu/record/archive/internal/arith"
)

// A weight is evidence that a bit is 1, as a logarithm of odds. The weights of a
// bit's contexts are added to predict it, and each then moves by a share of the
// error: logistic regression, in integers so that all machines agree.
type weight int32

const (
	stepBits = 12   // a step of the curve is this many bits of a weight
	steps    = 2048 // on either side of even odds
)

// A curve turns weights into probabilities. Each step raises the odds by 1/192.
type curve [2 * steps]uint16

var logistic = sync.OnceValue(func() *curve {
	const even = 1 << 32
	var c curve
	odds := uint64(even)
	for i := range steps {
		p := uint16(arith.One * even / (odds + even))
		c[steps-1-i], c[steps+i] = p, -p
		odds += odds / 192
	}
	return &c
})

func (c *curve) probability(w weight) int {
	step := uint32(w>>stepBits + steps)
	if step >= 2*steps {
		step = uint32(^w>>31) & (2*steps - 1) // the nearer end
	}
	return int(c[step])
}

// miss returns the error of having given bit the probability p of being 1.
func miss(bit, p int) weight { return weight(bit*arith.One - p) }

// code codes a bit that has w as its only context.
func (w *weight) code(c *arith.Coder, bit bool) bool {
	p := logistic().probability(*w)
	bit = c.Bit(bit, p)
	*w += miss(one(bit), p)
	return bit
}
