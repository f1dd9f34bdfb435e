package record

import (
	"crypto/sha256"
	"slices"
	"strconv"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/internal/partition"
	"github.com/zizu-records/zizu/record/rows"
)

// The sections' names. Those of a column go on with its number, as in "table/2/1".
const (
	schemaName   = "schema"
	recordsName  = "records"
	alphabetName = "alphabet"
	tableName    = "table"
	overflowName = "overflow"
	rowIndexName = "rowindex"
	indexName    = "index"
)

func sectionName(kind string, places ...int) string {
	for _, i := range places {
		kind += "/" + strconv.Itoa(i+1)
	}
	return kind
}

const (
	// maxResidue bounds a row's residue, which may hold a run of deleted records.
	maxResidue = 64 << 20
	maxTables  = 16 // of a column
)

// A catalog is the content of the schema section.
type catalog struct {
	rows   int
	digest [sha256.Size]byte
	schema rows.Schema
	shapes []shape // one for each column, and one more if the rows have residue
}

// A shape says how a column is stored.
type shape struct {
	method  Method
	length  int
	usual   rows.Kind
	longest int // bytes, the tag included

	layout codetable.Layout
	tables []tableShape // by position; the last serves all further ones

	link            partition.Link
	width, segments int
}

type tableShape struct{ phrases, width int }

func (s *shape) partition() partition.Shape {
	return partition.Shape{Link: s.link, Length: s.length, Width: s.width, Segments: s.segments}
}

// table returns which table serves a position.
func (s *shape) table(position int) int { return min(position, len(s.tables)-1) }

// widest returns the bits of the column's widest code or cell.
func (s *shape) widest() int {
	widest := s.width
	for _, t := range s.tables {
		widest = max(widest, t.width)
	}
	return widest
}

// bits returns the column's size in a record.
func (s *shape) bits() int {
	if s.method == Partitioned {
		return s.partition().SegmentBits()
	}
	bits := (s.length - len(s.tables)) * s.tables[len(s.tables)-1].width
	for _, t := range s.tables {
		bits += t.width
	}
	return bits
}

func (c *catalog) recordBytes() int {
	bits := 0
	for i := range c.shapes {
		bits += c.shapes[i].bits()
	}
	return (bits + 7) / 8
}

func (c *catalog) marshal() []byte {
	var w bitio.Writer
	source := c.schema.Source
	w.Number(c.rows)
	for _, s := range []string{
		string(c.digest[:]), c.schema.Name,
		source.Format, source.Encoding, string(source.Options), string(source.Head), string(source.Tail),
	} {
		w.String(s)
	}
	w.Number(len(c.schema.Columns))
	for _, column := range c.schema.Columns {
		w.String(column.Name)
		w.String(column.Type)
	}
	w.Number(len(c.shapes) - len(c.schema.Columns))
	for i := range c.shapes {
		c.shapes[i].marshal(&w)
	}
	return w.Bytes()
}

func (s *shape) marshal(w *bitio.Writer) {
	numbers := []int{slices.Index(methods, s.method), s.length - 1, int(s.usual), s.longest}
	if s.method == Partitioned {
		numbers = append(numbers, int(s.link), s.width, s.segments)
	} else {
		numbers = append(numbers, int(s.layout), len(s.tables)-1)
		for _, t := range s.tables {
			numbers = append(numbers, t.phrases, t.width)
		}
	}
	for _, n := range numbers {
		w.Number(n)
	}
}

func readCatalog(s *page.Section) (*catalog, error) {
	r, err := s.Reader()
	if err != nil {
		return nil, err
	}
	c := &catalog{rows: r.Number(rows.MaxRows)}
	if copy(c.digest[:], r.String()) != len(c.digest) {
		r.Fail()
	}
	blob := func() []byte { return append([]byte(nil), r.String()...) }
	c.schema.Name = r.String()
	c.schema.Source = rows.Source{Format: r.String(), Encoding: r.String(), Options: blob(), Head: blob(), Tail: blob()}
	c.schema.Columns = make([]rows.Column, r.Count(rows.MaxColumns))
	for i := range c.schema.Columns {
		c.schema.Columns[i] = rows.Column{Name: r.String(), Type: r.String()}
	}
	c.shapes = make([]shape, len(c.schema.Columns)+r.Number(1))
	for i := range c.shapes {
		longest := rows.MaxCellBytes + 1
		if i == len(c.schema.Columns) {
			longest = maxResidue + 1
		}
		c.shapes[i] = readShape(r, longest)
	}
	if !r.OK() {
		return nil, s.Malformed()
	}
	return c, nil
}

func readShape(r *bitio.Reader, longest int) shape {
	s := shape{
		method:  methods[r.Number(len(methods)-1)],
		length:  r.Number(rows.MaxCellBytes-1) + 1,
		usual:   rows.Kind(r.Number(int(rows.Blob))),
		longest: r.Number(longest),
	}
	if s.usual == rows.Null || s.length > max(int(MaxLength), s.longest) { // only the min-worst point is longer
		r.Fail()
	}
	if s.method == Partitioned {
		s.link, s.width, s.segments = partition.Link(r.Number(len(links)-1)), r.Number(bitio.MaxWidth), r.Number(maxSectionBytes)
		if s.length < s.link.MinLength() || s.segments > 8*maxSectionBytes/max(s.bits(), 1) {
			r.Fail()
		}
		return s
	}
	s.layout = codetable.Layout(r.Number(len(layouts) - 1))
	s.tables = make([]tableShape, r.Count(min(s.length, maxTables)-1)+1)
	for i := range s.tables {
		s.tables[i] = tableShape{phrases: r.Number(1 << 32), width: r.Number(32)}
	}
	return s
}
