// Package arith is a binary arithmetic coder.
//
// One type serves both directions, so that a model is written once and its
// encoder and decoder cannot drift apart: every method takes the value to
// encode, which a decoder ignores, and returns the value coded.
package arith

import (
	"encoding/binary"
	"math"
)

// One is certainty. A probability lies strictly between 0 and One.
const One = 1 << 16

// A Coder narrows the interval [low, high] and moves a 32-bit word as soon as
// both ends agree on it, so there is never a carry.
type Coder struct {
	low, high uint64
	decoding  bool
	point     uint64 // the decoder's window on data
	data      []byte // written so far, or left to read
}

// NewEncoder returns a Coder that appends to data.
func NewEncoder(data []byte) *Coder { return &Coder{high: math.MaxUint64, data: data} }

// NewDecoder returns a Coder that reads data, and zeros after it.
func NewDecoder(data []byte) *Coder {
	c := &Coder{high: math.MaxUint64, decoding: true, data: data}
	c.read()
	c.read()
	return c
}

// Decoding reports whether c reads.
func (c *Coder) Decoding() bool { return c.decoding }

// Finish ends the encoding and returns it.
func (c *Coder) Finish() []byte {
	return binary.BigEndian.AppendUint32(c.data, uint32(c.high>>32))
}

// Bit codes a bit that is set with probability p.
func (c *Coder) Bit(bit bool, p int) bool {
	bit = c.Narrow(bit, p)
	c.Settle()
	return bit
}

// Narrow and then Settle are Bit, in halves small enough for a hot loop to inline.
func (c *Coder) Narrow(bit bool, p int) bool {
	mid := c.low + (c.high-c.low)>>16*uint64(p)
	if c.decoding && c.point <= mid || !c.decoding && bit {
		c.high = mid
		return true
	}
	c.low = mid + 1
	return false
}

// Settle moves any word that is decided.
func (c *Coder) Settle() {
	if c.low^c.high < 1<<32 {
		c.shift()
	}
}

// Number codes v, which is below n, by halving the range with even odds.
func (c *Coder) Number(v, n int) int {
	low, high := 0, n
	for high-low > 1 {
		if mid := (low + high) / 2; c.Bit(v >= mid, One/2) {
			low = mid
		} else {
			high = mid
		}
	}
	return low
}

func (c *Coder) shift() {
	for c.low^c.high < 1<<32 {
		if c.decoding {
			c.read()
		} else {
			c.data = binary.BigEndian.AppendUint32(c.data, uint32(c.high>>32))
		}
		c.low <<= 32
		c.high = c.high<<32 | math.MaxUint32
	}
}

func (c *Coder) read() {
	var word [4]byte
	c.data = c.data[copy(word[:], c.data):]
	c.point = c.point<<32 | uint64(binary.BigEndian.Uint32(word[:]))
}
