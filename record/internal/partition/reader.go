package partition

import (
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/page"
)

// Reader reads a partitioned column. It is safe for concurrent use.
type Reader struct {
	Geometry
	Alphabet *alphabet.Alphabet
	Longest  int // no value has more bytes

	Records, Overflow, RowIndex *page.Section
	RecordBits, Offset          int // the size of a record, and the column's place in it
}

// Append adds the text of a row's value to dst.
func (r *Reader) Append(dst []byte, row int) ([]byte, error) {
	start, letters := len(dst), r.Alphabet.Len()
	section, pos := r.Records, row*r.RecordBits+r.Offset
	for segment := -1; ; section, pos = r.Overflow, segment*r.SegmentBits() {
		data, err := section.Span(pos, pos+r.SegmentBits())
		if err != nil {
			return dst, err
		}
		cells, goesOn := r.Length, false
		last := int(bitio.Get(data, pos+(r.Length-1)*r.Width, r.Width))
		switch {
		case r.Link == Floating && last > letters:
			cells, goesOn, segment = cells-1, true, last-letters-1
		case r.Link == Fixed:
			cells, goesOn, segment = cells-1, last > 0, last-1
		case r.Link == None && bitio.Get(data, pos+r.Length*r.Width, 1) == 1:
			if goesOn = true; segment >= 0 {
				segment++
			} else if segment, err = r.firstOverflow(row); err != nil {
				return dst, err
			}
		}
		for i := range cells {
			cell := int(bitio.Get(data, pos+i*r.Width, r.Width))
			if cell > letters || cell == 0 && goesOn {
				return dst, section.Malformed()
			}
			if cell == 0 {
				break
			}
			dst = r.Alphabet.Append(dst, uint32(cell-1))
		}
		if len(dst)-start > r.Longest || segment >= r.Segments { // the first ends a loop of pointers
			return dst, section.Malformed()
		}
		if !goesOn {
			return dst, nil
		}
	}
}

// firstOverflow finds a row's second segment where there are no pointers: it
// passes the segments of the rows between the last indexed one and this.
func (r *Reader) firstOverflow(row int) (int, error) {
	segment, err := r.RowIndex.Bits(row/indexStride*r.indexWidth(), r.indexWidth())
	flag := r.SegmentBits() - 1
	for before := row - row%indexStride; before < row && err == nil; before++ {
		var goesOn int
		goesOn, err = r.Records.Bits(before*r.RecordBits+r.Offset+flag, 1)
		for ; goesOn == 1; segment++ {
			goesOn, err = r.Overflow.Bits(segment*r.SegmentBits()+flag, 1)
		}
	}
	return segment, err
}
