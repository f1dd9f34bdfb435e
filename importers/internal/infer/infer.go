// Package infer works out the layout of fixed-width records from the records alone.
//
// It does what a reader would. It finds the length at which the text lines up
// (framing.go, period.go) and sets aside records of another shape (kinds.go). It looks
// down the columns of a sample for packed numbers (packed.go) and for places where fields
// begin (boundaries.go, digits.go). Then it tries the result on every record (check.go).
package infer

import (
	"fmt"
	"io"

	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// MaxLength is the size of the longest record, in bytes.
const MaxLength = 32 << 10

// Options says what is known of a text. Only Encoding is required.
type Options struct {
	Encoding *charset.Encoding
	Unit     string // "bytes" or "chars"
	Length   int    // of a record, without its line end
	Skip     int    // the records above the first row
}

// Result is a layout, and how to read a text by it.
type Result struct {
	Chars    bool // places count characters, and not bytes
	Length   int  // of the longest record, without its line end
	HasLines bool

	Code     string // if not empty, the layout is for the records that begin with it, and it is the first field
	Records  int64  // that the layout is for
	Fields   []Field
	Shown    []Shown
	Warnings []string
}

// Field is a stretch of each record. Fields lie end to end, and cover the whole of it.
type Field struct {
	Start, Width int    // from 0
	Holds        string // what it seems to
	Doubt        string // why it may not begin here
}

func (f Field) end() int { return f.Start + f.Width }

// Packed is the [Field.Holds] of COMP-3 numbers, and also their type in a layout.
const Packed = "packed"

// An inference is the state of one run.
type inference struct {
	Result
	text    *io.SectionReader
	skip    int64
	decoder *decoder
	ruler   *flat.Ruler
	framing framing
	cr      []byte

	code   []byte   // Code, encoded
	sample []record // in order
}

// Layout infers the layout of text, which has no byte order mark. It reads it three times.
func Layout(text *io.SectionReader, o Options) (*Result, error) {
	n := &inference{text: text, skip: int64(o.Skip), decoder: newDecoder(o.Encoding)}
	if err := n.frame(o); err != nil {
		return nil, err
	}
	if err := n.takeSample(); err != nil {
		return nil, err
	}
	if len(n.sample) == 0 {
		return nil, rows.Errorf(rows.ErrData, "there are no records")
	}
	n.chooseRecords()
	n.findFields()
	if err := n.check(); err != nil {
		return nil, err
	}
	n.describe()
	n.show()
	return &n.Result, nil
}

func (n *inference) warn(format string, args ...any) {
	n.Warnings = append(n.Warnings, fmt.Sprintf(format, args...))
}

// findFields sets n.Fields from the sample.
func (n *inference) findFields() {
	var numbers []Field
	if !n.Chars && n.decoder.enc.Unit() == 1 {
		numbers = findPacked(n.sample, n.decoder.host)
	}
	g := n.newGrid(n.sample, numbers)
	starts := findStarts(g)
	if n.Code != "" {
		starts.isolate(0, n.ruler.Width(n.code), "")
	}
	packedWidths := map[int]int{}
	for _, f := range numbers {
		starts.isolate(f.Start, f.end(), "")
		packedWidths[f.Start] = f.Width
	}
	n.Fields = starts.fields(g.width)
	for i, f := range n.Fields {
		if packedWidths[f.Start] == f.Width {
			n.Fields[i].Holds = Packed
		}
	}
}

// cut returns the bytes of a field.
func (n *inference) cut(raw []byte, f Field) []byte {
	_, rest := n.ruler.Cut(raw, f.Start)
	field, _ := n.ruler.Cut(rest, f.Width)
	return field
}
