package partition

import (
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
)

// Writer lays out a column's rows in order.
type Writer struct {
	Geometry
	Letters            int
	Overflow, RowIndex bitio.Writer

	rows, segments int // so far
}

// Add writes the first segment of spelled text to record, and the rest to w.Overflow.
func (w *Writer) Add(record *bitio.Writer, text []byte) {
	if w.Link == None && w.rows%indexStride == 0 {
		w.RowIndex.Write(uint64(w.segments), w.indexWidth())
	}
	w.rows++
	out := record
	for n := alphabet.Count(text); n > w.lastHolds(); n -= w.holds() {
		text = w.writeCells(out, text, w.holds())
		switch w.Link {
		case Floating:
			out.Write(uint64(w.Letters+1+w.segments), w.Width)
		case Fixed:
			out.Write(uint64(1+w.segments), w.Width)
		default:
			out.Write(1, 1)
		}
		out = &w.Overflow
		w.segments++
	}
	if w.writeCells(out, text, w.Length); w.Link == None {
		out.Write(0, 1)
	}
}

func (w *Writer) writeCells(out *bitio.Writer, text []byte, n int) (rest []byte) {
	for range n {
		cell := uint64(0)
		if len(text) > 0 {
			letter, size := alphabet.Next(text)
			cell, text = uint64(letter)+1, text[size:]
		}
		out.Write(cell, w.Width)
	}
	return text
}
