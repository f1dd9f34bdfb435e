package grid

import (
	"bytes"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/record/rows"
)

// Row is a row as the file has it. A sheet needs to set only Cells and Line.
type Row struct {
	Cells []rows.Value // none for a blank row
	Line  int64        // the line or sheet row where it begins, from 1

	// Written is how many cells the file spells out, even if they are empty.
	// Such a cell of the header is a column, although it may hold nothing.
	Written int

	Raw    []byte // its text, for the rejects file
	Broken error  // why it has no cells to trust
	Mended bool   // it has a quote that should have been doubled

	afterBlank bool // in a sample: a blank row comes just before it
}

// Reach returns the number of cells up to the last that is not empty.
func (r *Row) Reach() int {
	n := len(r.Cells)
	for n > 0 && len(r.Cells[n-1].Data) == 0 {
		n--
	}
	return n
}

// Text returns the row as the rejects file shows it.
func (r *Row) Text() []byte {
	if r.Raw != nil {
		return r.Raw
	}
	var text []byte
	for _, cell := range r.Cells[:r.Reach()] {
		text = delimited.AppendField(text, cell.Data, ',')
		text = append(text, ',')
	}
	return bytes.TrimSuffix(text, []byte(","))
}

// Title returns what a skipped row says, short and printable. It is empty for a blank row.
func (r *Row) Title() string {
	const shown = 200
	if r.Broken != nil {
		return wording.Shorten(r.Raw, shown)
	}
	return wording.Shorten([]byte(strings.Join(slices.Compact(r.texts()), "  ")), shown)
}

// texts returns the row's cells that are not blank, trimmed.
func (r *Row) texts() []string {
	var texts []string
	for _, cell := range r.Cells {
		text := bytes.TrimSpace(cell.Data)
		if len(text) > 0 {
			texts = append(texts, string(text))
		}
	}
	return texts
}

// spellsBlanks reports whether the row's blank cells were written on purpose,
// as package exporters writes empty names, and are not the padding of a title.
func (r *Row) spellsBlanks() bool {
	hasBlanks := len(r.texts()) < len(r.Cells)
	return hasBlanks && r.Written == len(r.Cells) && (r.Raw == nil || bytes.IndexByte(r.Raw, '"') >= 0)
}

func (r *Row) clone() Row {
	c := *r
	c.Cells = rows.Row{Values: r.Cells}.Clone().Values
	c.Raw = bytes.Clone(r.Raw)
	return c
}
