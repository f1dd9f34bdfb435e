// Package partition is the baseline that phrase coding is measured against. A
// value is stored letter by letter in segments of L cells: the first in its
// record, and the others, in row order, in an overflow section.
//
// A cell holds a letter plus one, or 0 where the value has ended.
package partition

import (
	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/internal/bitio"
)

// Link is the way from a segment to the next. The numbers are stored in files.
type Link uint8

const (
	// Floating gives a segment's last cell to a pointer only if the value goes on.
	// The pointer to overflow segment s is s plus the number of letters plus one.
	Floating Link = iota
	// Fixed always gives it to a pointer: s plus one, or 0 for none.
	Fixed
	// None has no pointers. A bit after the cells says that the value goes on, and
	// a row index gives the first overflow segment of every indexStride rows.
	None
)

const indexStride = 32

// MinLength returns the least L that leaves room for a letter beside the link.
func (l Link) MinLength() int {
	if l == None {
		return 1
	}
	return 2
}

// Shape is what the schema says of a partitioned column.
type Shape struct {
	Link     Link
	Length   int
	Width    int // of a cell
	Segments int // in the overflow
}

// Plan returns the shape, with the narrowest cells, for a column in which
// lengths[n] rows have n letters.
func Plan(link Link, length int, lengths map[int]int, letters int) Shape {
	s := Shape{Link: link, Length: length}
	for n, rows := range lengths {
		if n > s.lastHolds() {
			s.Segments += rows * ((n - s.lastHolds() + s.holds() - 1) / s.holds())
		}
	}
	switch link {
	case Floating:
		s.Width = bitio.Width(letters + 1 + s.Segments)
	case Fixed:
		s.Width = bitio.Width(max(letters, s.Segments) + 1)
	default:
		s.Width = bitio.Width(letters + 1)
	}
	return s
}

// holds returns the letters in a segment that goes on.
func (s Shape) holds() int {
	if s.Link == None {
		return s.Length
	}
	return s.Length - 1
}

// lastHolds returns the most letters in a value's last segment.
func (s Shape) lastHolds() int {
	if s.Link == Fixed {
		return s.Length - 1
	}
	return s.Length
}

// SegmentBits returns the size of a segment, and so of the column in a record.
func (s Shape) SegmentBits() int {
	if s.Link == None {
		return s.Length*s.Width + 1
	}
	return s.Length * s.Width
}

// Split returns the text of each of a value's segments.
func (s Shape) Split(text []byte) (segments [][]byte) {
	for n := chars.Count(text); n > s.lastHolds(); n -= s.holds() {
		end := chars.Skip(text, s.holds())
		segments, text = append(segments, text[:end:end]), text[end:]
	}
	return append(segments, text)
}

func (s Shape) indexWidth() int { return bitio.Width(s.Segments + 1) }

// OutsideBytes returns the size of the overflow and the row index.
func (s Shape) OutsideBytes(rows int) int {
	size := s.Segments * s.SegmentBits()
	if s.Link == None {
		size += (rows + indexStride - 1) / indexStride * s.indexWidth()
	}
	return (size + 7) / 8
}
