package bitio

import (
	"encoding/binary"
	"math/bits"
)

// Get returns the width bits of data from bit pos on. Bits beyond data are zero.
func Get(data []byte, pos, width int) uint64 { return peek(data, pos) & (1<<(width&63) - 1) }

// GetAll is [Get] for numbers of up to 32 bits, of which each lies stride bits after the last.
func GetAll(dst []uint32, data []byte, pos, stride, width int) {
	if width == 0 {
		clear(dst)
		return
	}
	mask := uint64(1)<<(width&63) - 1
	for i := range dst {
		if at := pos >> 3; at+8 <= len(data) {
			dst[i] = uint32(binary.LittleEndian.Uint64(data[at:]) >> (pos & 7) & mask)
		} else {
			dst[i] = uint32(peekEnd(data, pos) & mask)
		}
		pos += stride
	}
}

func peek(data []byte, pos int) uint64 {
	if i := pos >> 3; i+8 <= len(data) {
		return binary.LittleEndian.Uint64(data[i:]) >> (pos & 7)
	}
	return peekEnd(data, pos)
}

func peekEnd(data []byte, pos int) uint64 {
	var word [8]byte
	copy(word[:], data[min(pos>>3, len(data)):])
	return binary.LittleEndian.Uint64(word[:]) >> (pos & 7)
}

// Reader reads what a [Writer] wrote, from data that may be damaged. It holds
// its failure for one later call of OK, and until then returns numbers that
// are within the limits asked for.
type Reader struct {
	data []byte
	pos  int
}

// NewReader returns a Reader of data.
func NewReader(data []byte) *Reader { return &Reader{data: data} }

// OK reports whether all that was read lay within the data and its limits.
func (r *Reader) OK() bool { return r.Left() >= 0 }

// Left returns the number of unread bits.
func (r *Reader) Left() int { return 8*len(r.data) - r.pos }

// Fail makes OK false.
func (r *Reader) Fail() { r.pos = 8*len(r.data) + 1 }

// Peek returns at least the next [MaxWidth] bits, and leaves them unread.
func (r *Reader) Peek() uint64 { return peek(r.data, r.pos) }

// Skip passes over n bits.
func (r *Reader) Skip(n int) { r.pos += n }

// Read returns the next width bits.
func (r *Reader) Read(width int) uint64 {
	v := Get(r.data, r.pos, width)
	r.pos += width
	return v
}

// Number reads a number that must be at most limit.
func (r *Reader) Number(limit int) int {
	if n := bits.TrailingZeros64(r.Peek()); n < MaxWidth {
		r.pos += n + 1
		if v := int(r.Read(n)|1<<n) - 1; v <= limit {
			return v
		}
	}
	r.Fail()
	return 0
}

// Count reads how many things follow. Each takes a bit or more, so the caller
// may allocate that many.
func (r *Reader) Count(limit int) int { return r.Number(min(limit, r.Left())) }

// String reads a string.
func (r *Reader) String() string {
	n := r.Number(r.Left() / 8)
	start := (r.pos + 7) / 8
	if r.pos = 8 * (start + n); !r.OK() {
		return ""
	}
	return string(r.data[start : start+n])
}

// AppendSet reads ascending numbers that must be below limit, and adds them to dst.
func (r *Reader) AppendSet(dst []uint32, limit int) []uint32 {
	n := r.Count(limit)
	if n == 0 {
		return dst
	}
	low, next := r.Number(32), 0
	for range n {
		v := next + r.Number(limit>>low)<<low + int(r.Read(low))
		if v >= limit {
			r.Fail()
			break
		}
		dst, next = append(dst, uint32(v)), v+1
	}
	return dst
}
