package dialect

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/record/rows"
)

// A Doubt is a sign that the text is not what it is read as.
type Doubt struct {
	Kind string // of warning, such as "shifted rows"; empty for what deserves only a note
	Line int64  // 0 if it is about the whole text
	Text string
}

// IsWarning reports whether there is a doubt, and it deserves a warning.
func (d *Doubt) IsWarning() bool { return d != nil && d.Kind != "" }

const byteOrderMark = "\uFEFF"

// A Watch tests each row below the header against what was assumed from the top of the text.
type Watch struct {
	dialect delimited.Dialect
	table   *grid.Table
	header  []byte // the text of its first row, if it has several columns
	shifts  shifts

	lastBackslash int64 // the latest line that ends in one, or 0
	seeksHeader   bool  // the row that was taken for it may be the first of a long title

	toldEscapes, toldRepeat bool
}

// NewWatch returns a Watch over the rows of table, which was found under d.
func NewWatch(d delimited.Dialect, table *grid.Table) *Watch {
	w := &Watch{dialect: d, table: table, shifts: newShifts(d.Delimiter, table)}
	if len(table.Header) == 0 {
		return w
	}
	header := &table.Header[0]
	if table.Width() > 1 {
		w.header = header.Raw
	}
	w.seeksHeader = header.Reach() <= 1 && header.UsualNames() == 0 && header.Line == 1
	return w
}

// Start returns the doubt that the sample raises, or nil.
func (w *Watch) Start() *Doubt {
	return cmp.Or(w.doubtQuotes(), w.doubtWrapping(), w.doubtLongerDelimiter())
}

// Row returns the doubt that a row raises, or settles about the rows before it, or nil.
func (w *Watch) Row(row *grid.Row) *Doubt {
	if bytes.HasSuffix(row.Raw, []byte(`\`)) {
		w.lastBackslash = row.Line
	}
	doubt := w.shifts.add(row)
	switch {
	case doubt != nil:
		return doubt
	case bytes.HasPrefix(row.Raw, []byte(byteOrderMark)):
		return w.joint(row)
	case !w.toldRepeat && w.header != nil && bytes.Equal(row.Raw, w.header):
		w.toldRepeat = true
		return &Doubt{Line: row.Line, Text: "the header comes again, and is kept as a row"}
	case !w.toldEscapes && bytes.IndexByte(row.Raw, '\\') >= 0 && w.dialect.Escape == 0:
		doubt = doubtEscapes(row)
		w.toldEscapes = doubt != nil
		return doubt
	case w.seeksHeader:
		return w.doubtLateHeader(row)
	}
	return nil
}

// End returns the doubt about the last rows, or nil.
func (w *Watch) End() *Doubt { return w.shifts.endRun() }

// joint describes a row that begins with a byte order mark, as where cat has joined files.
func (w *Watch) joint(row *grid.Row) *Doubt {
	const kind, advice = "joints between files", "; if files were joined here, name them one by one instead"
	doubt := &Doubt{Kind: kind, Line: row.Line, Text: "a byte order mark begins the line, and is kept in its first cell" + advice}
	rest := bytes.TrimLeft(row.Raw, byteOrderMark)
	if len(w.table.Header) > 0 && bytes.Equal(rest, w.table.Header[0].Raw) {
		doubt.Text = "a byte order mark and the header come again, and are kept as a row" + advice
	}
	return doubt
}

// doubtLateHeader looks for the header under a title that is longer than the sample.
// That may have hidden the delimiter too, so any common one parts the names.
func (w *Watch) doubtLateHeader(row *grid.Row) *Doubt {
	const longestTitle = 2000
	w.seeksHeader = row.Line <= longestTitle
	if row.Reach() > w.table.Width() || w.table.Width() == 1 && bytes.HasPrefix(row.Raw, []byte(`"`)) {
		return nil // a broken row, which gets its own advice, or a value
	}
	var names grid.Row
	for name := range bytes.FieldsFuncSeq(row.Raw, func(c rune) bool { return strings.ContainsRune(delimited.Common+`"`, c) }) {
		names.Cells = append(names.Cells, rows.Value{Data: name})
	}
	if names.UsualNames() < 2 {
		return nil
	}
	w.seeksHeader = false
	return &Doubt{Kind: "doubtful headers", Line: row.Line,
		Text: fmt.Sprintf("it looks like the header, and the lines above it like a title; if so, pass --skip-rows %d", row.Line-1)}
}
