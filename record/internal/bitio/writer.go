// Package bitio reads and writes numbers of any width, lowest bit first.
package bitio

import (
	"encoding/binary"
	"io"
	"math/bits"
)

// MaxWidth is the most bits that one call moves.
const MaxWidth = 56

// Width returns the bits needed to tell n things apart: none for one.
func Width(n int) int { return bits.Len(uint(max(n, 1) - 1)) }

// Writer collects bits in memory. The zero Writer is ready.
type Writer struct {
	data []byte
	held uint64
	n    int // bits held, below 64
}

// Len returns the number of bits written.
func (w *Writer) Len() int { return 8*len(w.data) + w.n }

// Write adds v, which must fit in width bits.
func (w *Writer) Write(v uint64, width int) {
	w.held |= v << (w.n & 63)
	w.n += width
	if w.n >= 64 {
		w.data = binary.LittleEndian.AppendUint64(w.data, w.held)
		w.n -= 64
		w.held = v >> ((width - w.n) & 63)
	}
}

// Align pads with zeros to a whole byte.
func (w *Writer) Align() {
	for ; w.n > 0; w.n -= 8 {
		w.data = append(w.data, byte(w.held))
		w.held >>= 8
	}
	w.n = 0
}

// Bytes aligns the bits and returns them all.
func (w *Writer) Bytes() []byte {
	w.Align()
	return w.data
}

// Drain moves the whole words written so far to out, and keeps the odd bits.
func (w *Writer) Drain(out io.Writer) error {
	_, err := out.Write(w.data)
	w.data = w.data[:0]
	return err
}

// Number adds v in Elias's gamma code of v+1: small numbers take few bits.
func (w *Writer) Number(v int) {
	n := bits.Len(uint(v+1)) - 1
	w.Write(1<<n, n+1)
	w.Write(uint64(v+1)&^(1<<n), n)
}

// String adds the length and the bytes of s.
func (w *Writer) String(s string) {
	w.Number(len(s))
	w.Align()
	w.data = append(w.data, s...)
}

// Set adds ascending numbers: how many, then the gaps between them, each as its
// high part in [Writer.Number] and the low bits that make the whole shortest.
func (w *Writer) Set(ascending []uint32) {
	w.Number(len(ascending))
	if len(ascending) == 0 {
		return
	}
	low, least := 0, 0
	for k := range bits.Len32(ascending[len(ascending)-1]) + 1 {
		size, next := 0, uint32(0)
		for _, v := range ascending {
			size, next = size+2*bits.Len32((v-next)>>k+1)+k, v+1
		}
		if k == 0 || size < least {
			low, least = k, size
		}
	}
	w.Number(low)
	next := uint32(0)
	for _, v := range ascending {
		w.Number(int(v-next) >> low)
		w.Write(uint64(v-next)&(1<<low-1), low)
		next = v + 1
	}
}

// Put sets the bits of v in data, from bit pos on. They must be zero before,
// and data must reach 8 bytes beyond pos.
func Put(data []byte, pos int, v uint64) {
	at := data[pos>>3:]
	binary.LittleEndian.PutUint64(at, binary.LittleEndian.Uint64(at)|v<<(pos&7))
}
