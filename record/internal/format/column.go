package format

import (
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/partition"
	"github.com/zizu-records/zizu/record/internal/rule"
	"github.com/zizu-records/zizu/record/rows"
)

// Method is the way in which a column's values were cut. The numbers are stored.
type Method uint8

// The methods. The first two give [Phrases], and the last [Segments].
const (
	Learned Method = iota
	Even
	Partitioned
)

const (
	// MaxLength bounds L, unless a value has more bytes than that.
	MaxLength = 4096

	maxTables = 16 // of a column
)

// Column says how a column is stored.
type Column struct {
	Method  Method
	Usual   rows.Kind // of the values that have no tag
	Longest int       // bytes of a stored value, the tag included
	Coding  Coding
}

// Coding is how a record stands for a column's value: [*Phrases] or [Segments].
type Coding interface {
	// L returns the codes, or cells, that a value has in its record.
	L() int
	// Bits returns the column's size in a record.
	Bits() int
	// Widest returns the bits of the widest code or cell.
	Widest() int

	marshal(w *bitio.Writer)
}

func (c Column) marshal(w *bitio.Writer) {
	w.Number(int(c.Method))
	w.Number(c.Coding.L() - 1)
	w.Number(int(c.Usual))
	w.Number(c.Longest)
	c.Coding.marshal(w)
}

// readColumn reads the column that follows those in a catalog.
func readColumn(r *bitio.Reader, version int, catalog *Catalog, maxValueBytes int) Column {
	c := Column{Method: Method(r.Number(int(Partitioned)))}
	length := r.Number(rows.MaxCellBytes-1) + 1
	c.Usual = rows.Kind(r.Number(int(rows.Blob)))
	c.Longest = r.Number(maxValueBytes + 1)
	if c.Usual == rows.Null || length > max(MaxLength, c.Longest) || version > 1 && c.Method != Learned {
		r.Fail()
	}
	switch {
	case version > 1:
		c.Coding = readRuledPhrases(r, length, catalog)
	case c.Method == Partitioned:
		c.Coding = readSegments(r, length)
	default:
		c.Coding = readTables(r, length, version)
	}
	return c
}

// Phrases is the coding in which a value is L codes, each of which names a phrase.
type Phrases struct {
	Length int
	Layout codetable.Layout
	Tables []Table // by position; the last serves all further ones

	// These are for format 2. A column that is Shared has the alphabet and the tables of its
	// Owner, an earlier column that is not.
	Fields []rule.Field // one for each position
	Shared bool
	Owner  int
}

// Table is what the catalog says of a code table.
type Table struct {
	Phrases int
	Width   int // of a code
}

// TableAt returns the number of the table that serves a position.
func (p *Phrases) TableAt(position int) int { return min(position, len(p.Tables)-1) }

// L implements [Coding].
func (p *Phrases) L() int { return p.Length }

// Bits implements [Coding].
func (p *Phrases) Bits() (bits int) {
	if p.Fields != nil {
		for _, f := range p.Fields {
			bits += f.Width
		}
		return bits
	}
	bits = (p.Length - len(p.Tables)) * p.Tables[len(p.Tables)-1].Width
	for _, t := range p.Tables {
		bits += t.Width
	}
	return bits
}

// Widest implements [Coding].
func (p *Phrases) Widest() int {
	widest := 0
	for _, t := range p.Tables {
		widest = max(widest, t.Width)
	}
	return widest
}

func (p *Phrases) marshal(w *bitio.Writer) {
	if p.Fields == nil {
		p.marshalTables(w, 1)
		return
	}
	if p.Shared {
		w.Number(p.Owner + 1)
	} else {
		w.Number(0)
		p.marshalTables(w, 2)
	}
	for i := range p.Fields {
		p.Fields[i].Marshal(w)
	}
}

func (p *Phrases) marshalTables(w *bitio.Writer, version int) {
	w.Number(int(p.Layout))
	w.Number(len(p.Tables) - 1)
	for _, t := range p.Tables {
		w.Number(t.Phrases)
		if version == 1 {
			w.Number(t.Width)
		}
	}
}

func readTables(r *bitio.Reader, length, version int) *Phrases {
	p := &Phrases{Length: length, Layout: codetable.Layout(r.Number(int(codetable.Plain)))}
	p.Tables = make([]Table, r.Count(min(length, maxTables)-1)+1)
	for i := range p.Tables {
		t := &p.Tables[i]
		t.Phrases = r.Number(1 << 32)
		t.Width = bitio.Width(t.Phrases)
		if version == 1 {
			t.Width = r.Number(32)
		}
	}
	return p
}

// readRuledPhrases reads the coding of format 2, for the column that follows those in c.
func readRuledPhrases(r *bitio.Reader, length int, c *Catalog) (p *Phrases) {
	if owner := r.Number(len(c.Columns)) - 1; owner < 0 {
		p = readTables(r, length, 2)
	} else {
		own := c.Columns[owner].Coding.(*Phrases)
		p = &Phrases{Length: length, Layout: own.Layout, Tables: own.Tables, Shared: true, Owner: owner}
		if own.Shared || length < len(own.Tables) {
			r.Fail()
		}
	}
	for len(p.Fields) < length && r.OK() {
		p.Fields = append(p.Fields, rule.ReadField(r, c.Rows, MaxSectionBytes))
	}
	return p
}

// Segments is the coding in which a value is its letters, L to a segment.
type Segments struct{ partition.Geometry }

// L implements [Coding].
func (s Segments) L() int { return s.Length }

// Bits implements [Coding].
func (s Segments) Bits() int { return s.SegmentBits() }

// Widest implements [Coding].
func (s Segments) Widest() int { return s.Width }

func (s Segments) marshal(w *bitio.Writer) {
	w.Number(int(s.Link))
	w.Number(s.Width)
	w.Number(s.Segments)
}

func readSegments(r *bitio.Reader, length int) Segments {
	s := Segments{partition.Geometry{
		Length:   length,
		Link:     partition.Link(r.Number(int(partition.None))),
		Width:    r.Number(bitio.MaxWidth),
		Segments: r.Number(MaxSectionBytes),
	}}
	if length < s.Link.MinLength() || s.Segments > 8*MaxSectionBytes/max(s.Bits(), 1) {
		r.Fail()
	}
	return s
}
