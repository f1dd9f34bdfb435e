// Package bwt compresses a block by sorting its characters by what follows them.
//
// The block is parsed into an alphabet in which a Chinese character is one
// symbol (alphabet.go). The Burrows-Wheeler transform (transform.go, suffix.go)
// turns the symbols into a column where those of like context lie together, and
// a model (model.go, runs.go) drives an arithmetic coder down that column.
package bwt

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/record/archive/internal/arith"
)

// Codec packs blocks. The zero value is the codec of archives; the fields are
// for comparisons, and a block must be decoded with the Stage that encoded it.
type Codec struct {
	Bytes bool  // parse into bytes, whatever the text
	Stage Stage // codes the whole column, in place of the model
}

// A Stage codes a column of numbers below symbols with c: it reads the column if
// c encodes, and fills it if c decodes.
type Stage func(c *arith.Coder, column []int32, symbols int)

// Encode packs a block of 1 to MaxBlock bytes.
func (z Codec) Encode(block []byte) []byte {
	s := singleBytes
	if !z.Bytes {
		s = detect(block)
	}
	a, text := parse(block, s)
	column, starts := transform(text, len(a.chars))
	h := header{alphabet: a, length: len(column), starts: starts, cut: len(column)}
	if z.Stage == nil {
		h.cut = balance(column)
	}
	// Growing buffers would fault in several times the memory that they end with.
	room := bulk.Make[byte](len(block))
	half := len(room) / 2
	first, second := arith.NewEncoder(room[:0:half]), arith.NewEncoder(room[half:half])
	h.code(first, len(block))
	z.codeColumn(first, second, &h, column)
	head, tail := first.Finish(), []byte(nil)
	if h.cut < h.length {
		tail = second.Finish()
	}
	return slices.Concat(binary.AppendUvarint(nil, uint64(len(head))), head, tail)
}

// Decode unpacks a block of the given size. Damage may go unnoticed, but it
// costs no more time or memory than a sound block of that size.
func (z Codec) Decode(packed []byte, size int) (block []byte, ok bool) {
	headSize, n := binary.Uvarint(packed)
	if n <= 0 || headSize > uint64(len(packed)-n) {
		return nil, false
	}
	first, second := arith.NewDecoder(packed[n:][:headSize]), arith.NewDecoder(packed[n:][headSize:])
	var h header
	if !h.code(first, size) {
		return nil, false
	}
	column := bulk.Make[int32](h.length)
	z.codeColumn(first, second, &h, column)
	return h.spell(invert(column, h.starts, len(h.chars)), size)
}

// codeColumn codes the two parts of the column at once, so that even a file of
// one block has work for two cores.
func (z Codec) codeColumn(first, second *arith.Coder, h *header, column []int32) {
	stage := z.Stage
	if stage == nil {
		stage = codePart
	}
	var wg sync.WaitGroup
	if h.cut < h.length {
		wg.Go(func() { stage(second, column[h.cut:], len(h.chars)) })
	}
	stage(first, column[:h.cut], len(h.chars))
	wg.Wait()
}

// balance returns the cut that leaves as many runs in either part of column, or
// its end if there are too few to pay for a second model's learning.
func balance(column []int32) int {
	const minRuns = 1 << 16
	runs := 0
	for i := 1; i < len(column); i++ {
		runs += one(column[i] != column[i-1])
	}
	if runs < minRuns {
		return len(column)
	}
	cut := 0
	for left := runs / 2; left > 0; cut++ {
		left -= one(column[cut] != column[cut+1])
	}
	return cut
}

// A header is what a decoder needs beside the column.
type header struct {
	alphabet
	length int   // of the column
	cut    int   // the length of its first part
	starts []int // the row of each lane
}

// code writes or reads h for a block of the given size, and reports whether it is sound.
func (h *header) code(c *arith.Coder, size int) bool {
	h.script = script(c.Number(int(h.script), int(scripts)))
	h.length = 1 + c.Number(h.length-1, size)
	h.cut = 1 + c.Number(h.cut-1, h.length)
	h.starts = resize(h.starts, laneCount(h.length))
	for i, row := range h.starts {
		h.starts[i] = c.Number(row, h.length)
	}
	h.chars = resize(h.chars, 1+c.Number(len(h.chars)-1, min(h.length, maxSymbols)))
	var gaps numberModel
	previous := -1
	for i, char := range h.chars {
		previous += gaps.code(c, int(char)-previous)
		if previous >= h.script.limit() {
			return false
		}
		h.chars[i] = rune(previous)
	}
	return true
}

// resize makes room for a decoder, and leaves an encoder's list as it is.
func resize[T any](list []T, n int) []T {
	return append(list, make([]T, n-len(list))...)
}

// A numberModel codes numbers from 1 to below 2²¹, and learns their sizes.
type numberModel [20]weight

func (m *numberModel) code(c *arith.Coder, v int) int {
	size := 0
	for size < len(m) && m[size].code(c, bits.Len(uint(v)) > size+1) {
		size++
	}
	return 1<<size + c.Number(v-1<<size, 1<<size)
}
