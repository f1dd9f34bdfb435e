package writer

import (
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/ingest"
	"github.com/zizu-records/zizu/record/internal/partition"
	"github.com/zizu-records/zizu/record/internal/spool"
)

// Draft is a way to store a column that has been built, and waits only for the rows.
type Draft struct {
	format.Column
	Bytes    int // outside the records
	Alphabet *alphabet.Alphabet
	Places   []uint32 // among the coder's values, by a value's number
	Coder    Coder
}

// Coder writes one coding: [*PhraseCoder] or [*SegmentCoder].
type Coder interface {
	// write passes a function that gives a value's bits to eachRow, and returns the
	// sections that those bits refer to.
	write(store *spool.Store, column int, eachRow func(valueWriter) error) ([]*Section, error)
}

// A valueWriter adds a value's part of a record to w.
type valueWriter func(w *bitio.Writer, value int) error

// Column is a column that has been written, and waits for its place in a file.
type Column struct {
	format.Column
	Sections []*Section
	Strip    Strip
}

// SectionBytes returns the size of the column's sections.
func (c *Column) SectionBytes() (size int) {
	for _, s := range c.Sections {
		size += s.data.Len()
	}
	return size
}

// SharingWith returns the column without its alphabet and tables, since an earlier one has the same.
func (c *Column) SharingWith(owner int) *Column {
	coding := *c.Coding.(*format.Phrases)
	coding.Shared = true
	coding.Owner = owner
	sharing := &Column{Column: c.Column, Strip: c.Strip}
	sharing.Coding = &coding
	return sharing
}

// Write codes the rows of the column with the given number.
func (d *Draft) Write(store *spool.Store, column int, rows ingest.Rows) (*Column, error) {
	letters, err := SectionOf(store, format.SectionName(format.AlphabetName, column), d.Alphabet.Marshal())
	if err != nil {
		return nil, err
	}
	strip := NewStripWriter(store, d.Coding.Bits())
	sections, err := d.Coder.write(store, column, func(write valueWriter) error {
		return rows.EachRun(d.Places, func(run []uint32) error {
			for _, value := range run {
				if err := write(&strip.Writer, int(value)); err != nil {
					return err
				}
				if err := strip.Spill(); err != nil {
					return err
				}
			}
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	c := &Column{Column: d.Column, Sections: append([]*Section{letters}, sections...)}
	c.Strip, err = strip.Finish()
	return c, err
}

// PhraseCoder writes values as codes.
type PhraseCoder struct {
	Coding *format.Phrases
	Tables [][]byte // their sections
	Codes  []uint32 // for each value, those of its first few positions
	Used   int      // how many those are; the others hold code 0
}

func (c *PhraseCoder) write(store *spool.Store, column int, eachRow func(valueWriter) error) ([]*Section, error) {
	var sections []*Section
	for t, table := range c.Tables {
		s, err := SectionOf(store, format.SectionName(format.TableName, column, t), table)
		if err != nil {
			return nil, err
		}
		sections = append(sections, s)
	}
	tables := c.Coding.Tables
	unusedWidth := tables[len(tables)-1].Width
	return sections, eachRow(func(w *bitio.Writer, value int) error {
		for position, code := range c.Codes[value*c.Used:][:c.Used] {
			w.Write(uint64(code), tables[c.Coding.TableAt(position)].Width)
		}
		for position := c.Used; position < c.Coding.Length && unusedWidth > 0; position++ {
			w.Write(0, unusedWidth)
		}
		return nil
	})
}

// SegmentCoder writes values letter by letter.
type SegmentCoder struct {
	Geometry partition.Geometry
	Letters  int
	Values   *textlist.List // spelled
}

func (c *SegmentCoder) write(store *spool.Store, column int, eachRow func(valueWriter) error) ([]*Section, error) {
	segments := partition.Writer{Geometry: c.Geometry, Letters: c.Letters}
	overflow := NewSection(store, format.SectionName(format.OverflowName, column))
	err := eachRow(func(w *bitio.Writer, value int) error {
		segments.Add(w, c.Values.At(value))
		return spill(&segments.Overflow, overflow)
	})
	if err != nil {
		return nil, err
	}
	if _, err := overflow.Write(segments.Overflow.Bytes()); err != nil {
		return nil, err
	}
	if c.Geometry.Link != partition.None {
		return []*Section{overflow}, nil
	}
	rowIndex, err := SectionOf(store, format.SectionName(format.RowIndexName, column), segments.RowIndex.Bytes())
	return []*Section{overflow, rowIndex}, err
}
