package format

import (
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/partition"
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

func readColumn(r *bitio.Reader, maxValueBytes int) Column {
	c := Column{Method: Method(r.Number(int(Partitioned)))}
	length := r.Number(rows.MaxCellBytes-1) + 1
	c.Usual = rows.Kind(r.Number(int(rows.Blob)))
	c.Longest = r.Number(maxValueBytes + 1)
	if c.Usual == rows.Null || length > max(MaxLength, c.Longest) {
		r.Fail()
	}
	if c.Method == Partitioned {
		c.Coding = readSegments(r, length)
	} else {
		c.Coding = readPhrases(r, length)
	}
	return c
}

// Phrases is the coding in which a value is L codes, each of which names a phrase.
type Phrases struct {
	Length int
	Layout codetable.Layout
	Tables []Table // by position; the last serves all further ones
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
func (p *Phrases) Bits() int {
	bits := (p.Length - len(p.Tables)) * p.Tables[len(p.Tables)-1].Width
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
	w.Number(int(p.Layout))
	w.Number(len(p.Tables) - 1)
	for _, t := range p.Tables {
		w.Number(t.Phrases)
		w.Number(t.Width)
	}
}

func readPhrases(r *bitio.Reader, length int) *Phrases {
	p := &Phrases{Length: length, Layout: codetable.Layout(r.Number(int(codetable.Plain)))}
	p.Tables = make([]Table, r.Count(min(length, maxTables)-1)+1)
	for i := range p.Tables {
		p.Tables[i] = Table{Phrases: r.Number(1 << 32), Width: r.Number(32)}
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
