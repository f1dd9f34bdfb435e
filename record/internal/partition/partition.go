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

// Geometry is what the schema says of a partitioned column.
type Geometry struct {
	Link     Link
	Length   int
	Width    int // of a cell
	Segments int // in the overflow
}

// Plan returns the geometry, with the narrowest cells, for a column in which
// lengths[n] rows have n letters.
func Plan(link Link, length int, lengths map[int]int, letters int) Geometry {
	g := Geometry{Link: link, Length: length}
	for n, rows := range lengths {
		if n > g.lastHolds() {
			g.Segments += rows * ((n - g.lastHolds() + g.holds() - 1) / g.holds())
		}
	}
	switch link {
	case Floating:
		g.Width = bitio.Width(letters + 1 + g.Segments)
	case Fixed:
		g.Width = bitio.Width(max(letters, g.Segments) + 1)
	default:
		g.Width = bitio.Width(letters + 1)
	}
	return g
}

// holds returns the letters in a segment that goes on.
func (g Geometry) holds() int {
	if g.Link == None {
		return g.Length
	}
	return g.Length - 1
}

// lastHolds returns the most letters in a value's last segment.
func (g Geometry) lastHolds() int {
	if g.Link == Fixed {
		return g.Length - 1
	}
	return g.Length
}

// SegmentBits returns the size of a segment, and so of the column in a record.
func (g Geometry) SegmentBits() int {
	if g.Link == None {
		return g.Length*g.Width + 1
	}
	return g.Length * g.Width
}

// Split returns the text of each of a value's segments.
func (g Geometry) Split(text []byte) (segments [][]byte) {
	for n := chars.Count(text); n > g.lastHolds(); n -= g.holds() {
		end := chars.Skip(text, g.holds())
		segments, text = append(segments, text[:end:end]), text[end:]
	}
	return append(segments, text)
}

func (g Geometry) indexWidth() int { return bitio.Width(g.Segments + 1) }

// OutsideBytes returns the size of the overflow and the row index.
func (g Geometry) OutsideBytes(rows int) int {
	size := g.Segments * g.SegmentBits()
	if g.Link == None {
		size += (rows + indexStride - 1) / indexStride * g.indexWidth()
	}
	return (size + 7) / 8
}
