package flat

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Hidden counts the data of a source that is in no cell, and yet is kept with the
// table so that the source can be restored. Padding, line ends and end marks are
// not data. The zero value means that nothing is hidden.
type Hidden struct {
	DeletedRecords int64 // of a DBF table
	Leftovers      int64 // DBF fields that hold more than their value, or a NULL's old value
	MemoBytes      int64 // in a memo file, and in no row's memo
	SkippedLines   int64 // of fixed-width text, such as a title
	SkippedRecords int64 // of another type than the table's, or broken
	Outside        int64 // records with text in no column
	TrailingBytes  int64 // after the last record

	// Where gives the places of the text in no column, as in "bytes 3 to 12".
	Where string
}

// Phrases names each kind of hidden data that there is, as in "2 deleted records".
// It quotes none of the data.
func (h Hidden) Phrases() []string {
	var phrases []string
	add := func(n int64, one, many string) {
		switch {
		case n == 1:
			phrases = append(phrases, one)
		case n > 1:
			phrases = append(phrases, fmt.Sprintf(many, n))
		}
	}
	outside := "text that is in no column (" + h.Where + ") in "
	add(h.DeletedRecords, "1 deleted record", "%d deleted records")
	add(h.Leftovers, "leftover data in 1 field, past its value or under a NULL", "leftover data in %d fields, past their values or under NULLs")
	add(h.MemoBytes, "1 byte of the memo file that is in no row's memo", "%d bytes of the memo file that are in no row's memo")
	add(h.SkippedLines, "1 skipped line", "%d skipped lines")
	add(h.SkippedRecords, "1 skipped record", "%d skipped records")
	add(h.Outside, outside+"1 record", outside+"%d records")
	add(h.TrailingBytes, "1 byte after the last record", "%d bytes after the last record")
	return phrases
}

// HiddenCounter counts the hidden data of a table. It needs only the table's source and
// its rows' residues, so it serves a stored file as well as an input that is being read.
type HiddenCounter struct {
	format hiddenFinder // nil if the source keeps nothing but cells
	parts  []Part
	kept   [][]byte // for each part, what the current row keeps of it verbatim
	plain  int64    // rows with no residue, which are all alike and yet to be counted
}

// hiddenFinder knows where one format can hide data.
type hiddenFinder interface {
	// add takes a row's kept bytes by part: all of a gap, all of a field whose
	// value does not give its bytes, and what follows a value if that is no padding.
	// It counts as many rows as are alike.
	add(kept [][]byte, alike int64)
	total(tail []byte) Hidden
}

// NewHiddenCounter returns a counter for the rows of a table with any source.
func NewHiddenCounter(schema *rows.Schema) (*HiddenCounter, error) {
	source := schema.Source
	if len(source.Head) == 0 || source.Format != formats.Fixed && source.Format != formats.DBF {
		return &HiddenCounter{}, nil
	}
	shape, err := Unmarshal(source.Head, len(schema.Columns))
	if err != nil {
		return nil, err
	}
	enc, err := charset.Lookup(source.Encoding)
	if err != nil {
		return nil, rows.Errorf(rows.ErrDamaged, "the stored encoding %q is not known", source.Encoding).WithHint("Upgrade zizu.")
	}
	c := &HiddenCounter{parts: shape.Parts, kept: make([][]byte, len(shape.Parts))}
	if source.Format == formats.DBF {
		c.format, err = newHiddenInDBF(shape, enc)
	} else {
		c.format = newHiddenInText(shape, enc)
	}
	if err != nil {
		return nil, err
	}
	return c, nil
}

// Add counts a row by its residue. Every row must be added, also one with none.
func (c *HiddenCounter) Add(residue []byte) {
	if len(residue) == 0 {
		c.plain++
		return
	}
	c.add(residue, 1)
}

// AddPlain counts n rows that have no residue, at once.
func (c *HiddenCounter) AddPlain(n int64) { c.plain += n }

func (c *HiddenCounter) add(residue []byte, alike int64) {
	if c.format == nil || alike == 0 {
		return
	}
	for i := range c.parts {
		c.kept[i] = c.parts[i].Usual
	}
	w := wire{rest: residue}
	var e edit
	for w.edit(&e); e.part != noPart && e.part < len(c.parts); w.edit(&e) {
		switch e.kind {
		case editBytes:
			c.kept[e.part] = e.raw
		case editMargins:
			c.kept[e.part] = e.after // only spaces ever stand before a value
		}
	}
	c.format.add(c.kept, alike)
}

// Total returns the counts, given the source's Tail.
func (c *HiddenCounter) Total(tail []byte) Hidden {
	if c.format == nil {
		return Hidden{}
	}
	c.add(nil, c.plain)
	c.plain = 0
	return c.format.total(tail)
}

// blanks tells data from padding, line ends and marks, in one encoding.
type blanks struct {
	enc  *charset.Encoding
	text []byte
}

// isBlank reports whether c carries no data.
func isBlank(c rune) bool {
	return c == ' ' || strings.ContainsRune("\x00\t\n\f\r\x1A\u3000\uFEFF", c)
}

func (b *blanks) hasData(raw []byte) bool {
	if len(raw) == 0 {
		return false
	}
	if IsHost(b.enc) {
		return slices.ContainsFunc(raw, func(c byte) bool { return !isHostBlank(c) })
	}
	b.text = b.enc.Decode(b.text[:0], raw)
	return len(bytes.TrimLeftFunc(b.text, isBlank)) > 0
}
