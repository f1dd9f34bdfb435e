package format

import (
	"crypto/sha256"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/internal/rule"
	"github.com/zizu-records/zizu/record/rows"
)

// MaxResidue bounds a row's residue, which may hold a run of deleted records.
const MaxResidue = 64 << 20

// Catalog is the content of the schema section.
type Catalog struct {
	Rows    int
	Digest  [sha256.Size]byte
	Schema  rows.Schema
	Columns []Column // one for each of the schema's, and one more if the rows have residue
}

// RecordBytes returns the size of a record.
func (c *Catalog) RecordBytes() int {
	bits := 0
	for _, column := range c.Columns {
		bits += column.Coding.Bits()
	}
	return (bits + 7) / 8
}

// Fields returns the fields of a file of format 2, and the phrases of each one's table.
func (c *Catalog) Fields() (fields []rule.Field, phrases []int) {
	for _, column := range c.Columns {
		coding := column.Coding.(*Phrases)
		fields = append(fields, coding.Fields...)
		for position := range coding.Fields {
			phrases = append(phrases, coding.Tables[coding.TableAt(position)].Phrases)
		}
	}
	return fields, phrases
}

// Marshal returns the schema section.
func (c *Catalog) Marshal() []byte {
	var w bitio.Writer
	source := c.Schema.Source
	w.Number(c.Rows)
	w.String(string(c.Digest[:]))
	w.String(c.Schema.Name)
	w.String(source.Format)
	w.String(source.Encoding)
	w.String(string(source.Options))
	w.String(string(source.Head))
	w.String(string(source.Tail))
	w.Number(len(c.Schema.Columns))
	for _, column := range c.Schema.Columns {
		w.String(column.Name)
		w.String(column.Type)
	}
	w.Number(len(c.Columns) - len(c.Schema.Columns))
	for _, column := range c.Columns {
		column.marshal(&w)
	}
	return w.Bytes()
}

// ReadCatalog reads what Marshal wrote.
func ReadCatalog(s *page.Section, version int) (*Catalog, error) {
	r, err := s.Reader()
	if err != nil {
		return nil, err
	}
	c := &Catalog{Rows: r.Number(rows.MaxRows)}
	if copy(c.Digest[:], r.String()) != len(c.Digest) {
		r.Fail()
	}
	c.Schema = readSchema(r)
	hasResidue := r.Number(1) == 1
	for range c.Schema.Columns {
		c.Columns = append(c.Columns, readColumn(r, version, c, rows.MaxCellBytes))
	}
	if hasResidue {
		c.Columns = append(c.Columns, readColumn(r, version, c, MaxResidue))
	}
	if !r.OK() {
		return nil, s.Malformed()
	}
	return c, nil
}

func readSchema(r *bitio.Reader) (s rows.Schema) {
	blob := func() []byte { return append([]byte(nil), r.String()...) }
	s.Name = r.String()
	s.Source = rows.Source{Format: r.String(), Encoding: r.String(), Options: blob(), Head: blob(), Tail: blob()}
	s.Columns = make([]rows.Column, r.Count(rows.MaxColumns))
	for i := range s.Columns {
		s.Columns[i] = rows.Column{Name: r.String(), Type: r.String()}
	}
	return s
}
