package rule

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/parts"
)

// Chain is a field whose rules have been fitted to its rows.
type Chain struct {
	Rules   []Fitted
	Offsets []uint32 // of each row, under the rule that reaches it
}

// Fitted is a rule with its content.
type Fitted struct {
	Form          Form
	Width, Parent int
	ParentValues  int // how many the parent can have
	Map           Map
	Exceptions    []uint32 // their places among the rows that reach the rule
}

// Stored is a field's share of the rules section. That is a head, and then for each rule
// its further bits of the offsets, and its arrays of marks; and last all the pieces.
type Stored struct {
	Field      Field // as if the record held all bits of the first rule's offsets
	Head, Body []byte
}

// output gathers a field's parts, of which the pieces come last.
type output struct {
	head      bitio.Writer
	arrays    []byte
	pieces    bitio.Writer
	pieceEnds []int
}

func (o *output) endPiece() { o.pieceEnds = append(o.pieceEnds, len(o.pieces.Bytes())) }

// Store writes all of the field but the first rule's bits of the offsets.
func (c *Chain) Store() Stored {
	var out output
	field := Field{Width: c.Rules[0].Width}
	offsets, width := c.Offsets, field.Width
	for _, r := range c.Rules {
		field.Rules = append(field.Rules, Rule{
			Form: r.Form, Width: r.Width, Parent: r.Parent, Ranges: len(r.Map.Starts), Exceptions: len(r.Exceptions),
		})
		out.arrays = append(out.arrays, PackBits(offsets, width, r.Width)...)
		width = r.Width
		if len(r.Exceptions) > 0 {
			writeMarks(&out, r.Exceptions, len(offsets))
		}
		if r.Form != Whole {
			r.Map.write(&out, r.ParentValues)
		}
		offsets = pick(offsets, r.Exceptions)
	}
	if len(out.pieceEnds) > 0 {
		out.arrays = append(out.arrays, parts.Pack(&out.head, out.pieceEnds)...)
	}
	s := Stored{Field: field, Head: out.head.Bytes(), Body: slices.Concat(out.arrays, out.pieces.Bytes())}
	s.Field.HeadBytes = len(s.Head)
	s.Field.Bytes = len(s.Head) + len(s.Body)
	return s
}

// PackBits returns an array of each offset's bits from one place up to another.
func PackBits(offsets []uint32, from, to int) []byte {
	if from == to {
		return nil
	}
	var w bitio.Writer
	for _, offset := range offsets {
		w.Write(uint64(offset)&(1<<to-1)>>from, to-from)
	}
	return w.Bytes()
}

func pick(values, places []uint32) []uint32 {
	picked := make([]uint32, len(places))
	for i, place := range places {
		picked[i] = values[place]
	}
	return picked
}
