// Package parts lays out a structure within a section: a head, which is a stream of
// bits, and then the parts of a body, each a whole number of bytes. The head tells
// their sizes, so that opening the structure reads nothing else.
package parts

import (
	"encoding/binary"
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/page"
)

// Join returns a section of one structure: the size of the head in four bytes, the
// head, and the parts of the body.
func Join(head *bitio.Writer, body ...[]byte) []byte {
	size := binary.LittleEndian.AppendUint32(nil, uint32(len(head.Bytes())))
	return slices.Concat(append([][]byte{size, head.Bytes()}, body...)...)
}

// Head reads a head, and lays out the parts of the body in turn.
type Head struct {
	*bitio.Reader
	Section *page.Section
	next    int // where the next part starts
}

// Open reads the head of a section that [Join] made.
func Open(s *page.Section) (*Head, error) {
	size, err := s.Bits(0, 32)
	if err != nil {
		return nil, err
	}
	return OpenAt(s, 4, size)
}

// OpenAt reads a head whose place in a section is known.
func OpenAt(s *page.Section, start, size int) (*Head, error) {
	data, err := s.Bytes(start, start+size)
	return &Head{bitio.NewReader(data), s, start + size}, err
}

// Next returns where the next part starts.
func (h *Head) Next() int { return h.next }

// Array is a part that holds numbers of one width.
type Array struct {
	Section      *page.Section
	Start, Width int // in bits
}

// Array lays out an array of n numbers.
func (h *Head) Array(n, width int) Array {
	a := Array{h.Section, 8 * h.next, width}
	h.next += (n*width + 7) / 8
	if h.next > h.Section.Size {
		h.Fail()
	}
	return a
}

// At returns number i.
func (a Array) At(i int) (int, error) { return a.Section.Bits(a.Start+i*a.Width, a.Width) }

// Span returns numbers i − 1 and i, where the one before the first is 0.
func (a Array) Span(i int) (from, to int, err error) {
	if i > 0 {
		if from, err = a.At(i - 1); err != nil {
			return 0, 0, err
		}
	}
	to, err = a.At(i)
	return from, to, err
}

// Pack returns an array of ascending numbers, and writes its width to head.
func Pack(head *bitio.Writer, ascending []int) []byte {
	width := 1
	if len(ascending) > 0 {
		width = max(width, bitio.Width(ascending[len(ascending)-1]+1))
	}
	head.Number(width - 1)
	var w bitio.Writer
	for _, v := range ascending {
		w.Write(uint64(v), width)
	}
	return w.Bytes()
}

// Packed lays out an array that [Pack] made.
func (h *Head) Packed(n int) Array { return h.Array(n, h.Number(47)+1) }

// Pieces is two parts: a packed array of where each piece ends, and the pieces.
type Pieces struct {
	ends  Array
	start int
}

// Pieces lays out n pieces, which are the last of the body.
func (h *Head) Pieces(n int) Pieces {
	ends := h.Packed(n)
	return Pieces{ends, h.next}
}

// At returns piece i.
func (p Pieces) At(i int) ([]byte, error) {
	from, to, err := p.ends.Span(i)
	if err != nil {
		return nil, err
	}
	return p.ends.Section.Bytes(p.start+from, p.start+to)
}

// Section returns the section in which the pieces lie.
func (p Pieces) Section() *page.Section { return p.ends.Section }
