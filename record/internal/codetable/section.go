package codetable

import (
	"encoding/binary"
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/page"
)

// withHead returns a section: the size of the head in four bytes, the head, and
// the parts of the body, each a whole number of bytes.
func withHead(head *bitio.Writer, body ...[]byte) []byte {
	size := binary.LittleEndian.AppendUint32(nil, uint32(len(head.Bytes())))
	return slices.Concat(append([][]byte{size, head.Bytes()}, body...)...)
}

// head reads a section's head, and lays out the parts of the body in turn.
type head struct {
	*bitio.Reader
	section *page.Section
	next    int // where the next part starts
}

func readHead(s *page.Section) (*head, error) {
	size, err := s.Bits(0, 32)
	if err != nil {
		return nil, err
	}
	data, err := s.Bytes(4, 4+size)
	return &head{bitio.NewReader(data), s, 4 + size}, err
}

// array is a part that holds numbers of one width.
type array struct {
	section      *page.Section
	start, width int // in bits
}

func (h *head) array(n, width int) array {
	a := array{h.section, 8 * h.next, width}
	if h.next += (n*width + 7) / 8; h.next > h.section.Size {
		h.Fail()
	}
	return a
}

func (a array) at(i int) (int, error) { return a.section.Bits(a.start+i*a.width, a.width) }

// pack returns an array of ascending numbers, and writes its width to head.
func pack(head *bitio.Writer, ascending []int) []byte {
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

// packed lays out an array that pack made.
func (h *head) packed(n int) array { return h.array(n, h.Number(47)+1) }

// pieces is the last two parts of a body: where each piece ends, and the pieces.
type pieces struct {
	ends  array
	start int
}

func (h *head) pieces(n int) pieces {
	ends := h.packed(n)
	return pieces{ends, h.next}
}

func (p pieces) at(i int) (data []byte, err error) {
	from := 0
	if i > 0 {
		if from, err = p.ends.at(i - 1); err != nil {
			return nil, err
		}
	}
	to, err := p.ends.at(i)
	if err != nil {
		return nil, err
	}
	return p.ends.section.Bytes(p.start+from, p.start+to)
}
