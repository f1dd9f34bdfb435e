package reader

import (
	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/internal/codes"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/partition"
)

// A segmentDecoder reads a value letter by letter, from its record and the overflow.
type segmentDecoder struct{ partition.Reader }

func openSegments(c *Column, coding format.Segments) (decoder, error) {
	letters, err := c.readAlphabet()
	if err != nil {
		return nil, err
	}
	records := &c.table.Records
	d := &segmentDecoder{partition.Reader{
		Geometry: coding.Geometry, Alphabet: letters, Longest: c.Longest,
		Records: records.Section, RecordBits: records.Stride, Offset: c.offset,
	}}
	if d.Overflow, err = c.section(format.OverflowName); err != nil {
		return nil, err
	}
	if coding.Link == partition.None {
		d.RowIndex, err = c.section(format.RowIndexName)
	}
	return d, err
}

func (d *segmentDecoder) appendValue(dst []byte, row int) ([]byte, error) { return d.Append(dst, row) }

func (d *segmentDecoder) appendRun(*values, *codes.Run) (ok bool) { return false }

func (d *segmentDecoder) pieces(row int) ([][]byte, error) {
	stored, err := d.Append(nil, row)
	return d.Split(stored), err
}

// firstCodes takes a value's first cell for its code: a letter plus one, or 0 if it is empty.
func (d *segmentDecoder) firstCodes(wanted [][]byte, prefix bool) (codes.Field, codeSet, error) {
	cells := d.Alphabet.Len() + 1
	set := newCodeSet(cells)
	letters := d.Alphabet.Letters()
	for _, stored := range wanted {
		switch {
		case len(stored) > 0:
			c, _ := chars.Next(stored)
			if letter := letters.Of(c); letter >= 0 {
				set.add(letter+1, letter+2)
			}
		case prefix:
			set.add(0, cells)
		default:
			set.add(0, 1)
		}
	}
	return codes.Field{Offset: d.Offset, Width: d.Width}, set, nil
}

func (d *segmentDecoder) expand() (bytes int, err error) { return 0, nil }
