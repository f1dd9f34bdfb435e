// Package info measures information in fixed point. Floating point rounds
// differently on different processors, and the encoder's choices must not.
package info

import "math/bits"

// Bits is an amount of information.
type Bits int64

// Bit is one bit.
const Bit Bits = 1 << 8

// Log2 returns the binary logarithm of n ≥ 1, to about a hundredth of a bit.
func Log2(n int) Bits {
	whole := bits.Len(uint(n)|1) - 1
	x := Bits(uint64(n) << (63 - whole) >> 55 & 0xFF) // the mantissa's fraction
	return Bits(whole)*Bit + x + x*(Bit-x)*89>>16     // log2(1+x) ≈ x + 0.347·x·(1−x)
}

// Of returns the information in an event that happens n times out of total.
func Of(n, total int) Bits { return Log2(total) - Log2(n) }
