package dialect

import (
	"bytes"
	"fmt"
	"slices"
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

	fields    int  // how many nearly every row has, or 0 if they vary
	endsEmpty bool // the last of those is sometimes empty
	surplus   surplus

	lastBackslash int64 // the latest line that ends in one, or 0

	toldEscapes, toldRepeat bool
}

// surplus is the latest run of rows that have more fields than usual, all of them empty.
type surplus struct {
	rows   int
	line   int64 // of the first
	fields int
}

// NewWatch returns a Watch over the rows of table, which was found under d.
func NewWatch(d delimited.Dialect, table *grid.Table) *Watch {
	w := &Watch{dialect: d, table: table, fields: usualFields(table)}
	if len(table.Header) > 0 && table.Width() > 1 {
		w.header = table.Header[0].Raw
	}
	w.endsEmpty = slices.ContainsFunc(table.Body, func(row grid.Row) bool {
		return len(row.Cells) == w.fields && row.Reach() < w.fields
	})
	return w
}

// usualFields returns how many fields a row of table should have, or 0 if that varies.
func usualFields(table *grid.Table) int {
	fields := grid.UsualFields(table.Body)
	if len(table.Header) == 0 {
		return fields
	}
	if fields > 0 {
		return max(fields, len(table.Header[0].Cells))
	}
	// In a short table, one odd row is a large share.
	return grid.UsualFields(slices.Concat(table.Header[:1], table.Header[:1], table.Body))
}

// Start returns the doubt that the sample raises, or nil.
func (w *Watch) Start() *Doubt {
	quote := w.quoteOfSample()
	if quote != "" {
		return &Doubt{Text: "values are wrapped in quotes, which are kept as text; if they only mark the fields, pass " + quote}
	}
	sample := slices.Concat(w.table.Header, w.table.Body)
	if len(w.table.Body) > 0 && !slices.ContainsFunc(sample, lacksSpaces) {
		return &Doubt{Text: fmt.Sprintf("a space follows every delimiter, and is kept as text; to drop it, pass --delimiter '%s'",
			SpellDelimiter(w.dialect.Delimiter+" "))}
	}
	return nil
}

// lacksSpaces reports whether the row has no delimiter, or one that no space follows.
func lacksSpaces(row grid.Row) bool {
	return len(row.Cells) < 2 || slices.ContainsFunc(row.Cells[1:], func(cell rows.Value) bool {
		return !bytes.HasPrefix(cell.Data, []byte(" "))
	})
}

// Row returns the doubt that a row raises, or settles about the rows before it, or nil.
func (w *Watch) Row(row *grid.Row) *Doubt {
	if bytes.HasSuffix(row.Raw, []byte(`\`)) {
		w.lastBackslash = row.Line
	}
	if w.fields > 0 && len(row.Cells) > w.fields && row.Reach() <= w.table.Width() {
		if w.surplus.rows == 0 {
			w.surplus = surplus{line: row.Line, fields: len(row.Cells)}
		}
		w.surplus.rows++
	} else if w.surplus.rows > 0 {
		return w.End()
	}
	switch {
	case bytes.HasPrefix(row.Raw, []byte(byteOrderMark)):
		return w.joint(row)
	case !w.toldRepeat && w.header != nil && bytes.Equal(row.Raw, w.header):
		w.toldRepeat = true
		return &Doubt{Line: row.Line, Text: "the header comes again, and is kept as a row"}
	case !w.toldEscapes && w.hasNull(row):
		w.toldEscapes = true
		return &Doubt{Line: row.Line, Text: `\N is kept as text; if it means NULL, as it does in MySQL and PostgreSQL, pass --escape '\'`}
	}
	return nil
}

// End returns the doubt about the last rows, or nil.
//
// A delimiter that lacks its quotes shifts the later values, and goes unseen if it
// pushes only an empty one off the end. Spreadsheets pad rows too, but many in a run.
func (w *Watch) End() *Doubt {
	const longestRun = 3
	s := w.surplus
	w.surplus = surplus{}
	if s.rows == 0 || s.rows > longestRun {
		return nil
	}
	which := "only this row has"
	if s.rows > 1 {
		which = fmt.Sprintf("only %d rows from here have", s.rows)
	}
	doubt := &Doubt{Line: s.line, Text: fmt.Sprintf("%s %d fields, where the others have %d; if a value holds %q without quotes, the values after it are shifted",
		which, s.fields, w.fields, w.dialect.Delimiter)}
	// Where no row ends in an empty field, a stray delimiter at the end is likelier.
	if w.endsEmpty {
		doubt.Kind = "rows that may be shifted"
	}
	return doubt
}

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

func (w *Watch) hasNull(row *grid.Row) bool {
	if w.dialect.Escape != 0 || bytes.IndexByte(row.Raw, '\\') < 0 {
		return false
	}
	for _, cell := range row.Cells {
		if string(cell.Data) == `\N` {
			return true
		}
	}
	return false
}

// quoteOfSample returns the flag for a way of quoting that many rows of the sample show.
func (w *Watch) quoteOfSample() string {
	counts := map[string]int{}
	for _, row := range w.table.Body {
		counts[w.quoteOf(&row)]++
	}
	for _, flag := range []string{singleQuote, paddedQuote} {
		if counts[flag] > 0 && 3*counts[flag] >= len(w.table.Body) {
			return flag
		}
	}
	return ""
}

const (
	singleQuote = `--quote "'"`
	paddedQuote = `--quote '"'`
)

// quoteOf returns the flag for quotes that the dialect leaves in the row's values, if there are any.
func (w *Watch) quoteOf(row *grid.Row) string {
	if w.dialect.Padded || w.dialect.Quote != '"' { // --quote was given
		return ""
	}
	opened := ""
	for _, cell := range row.Cells {
		text := strings.Trim(cell.String(), " ")
		switch {
		case opened != "":
		case strings.HasPrefix(text, "'"):
			opened = "'"
			text = text[1:]
		case strings.HasPrefix(text, `"`) && cell.Data[0] == ' ':
			opened = `"`
			text = text[1:]
		}
		if opened != "" && strings.HasSuffix(text, opened) {
			return map[string]string{"'": singleQuote, `"`: paddedQuote}[opened]
		}
	}
	return ""
}

// Advice returns the flags under which a row that does not fit the table would
// fit it, as a sentence. It is empty if there are none.
func (w *Watch) Advice(row *grid.Row) string {
	type trial struct {
		flags, quote, escape string
		applies              bool
	}
	const escape = `--escape '\'`
	d := w.dialect
	canQuote := d.Quote == '"' && !d.Padded
	canEscape := d.Escape == 0 && bytes.IndexByte(row.Raw, '\\') >= 0 && !strings.Contains(d.Delimiter, `\`)
	canSingleQuote := canQuote && bytes.IndexByte(row.Raw, '\'') >= 0
	if d.Escape == 0 && w.lastBackslash > 0 && w.lastBackslash >= row.Line-1 && len(row.Cells) < w.table.Width() {
		return fmt.Sprintf("If the backslash at the end of line %d carries its row on, pass %s.", w.lastBackslash, escape)
	}
	for _, t := range []trial{
		{escape, "", `\`, canEscape},
		{paddedQuote, `"`, "", canQuote},
		{singleQuote, "'", "", canSingleQuote},
		{singleQuote + " " + escape, "'", `\`, canSingleQuote && canEscape},
		{"--quote none", NoQuote, "", canQuote && row.Broken != nil && !slices.ContainsFunc(w.table.Body, isSoundlyQuoted)},
	} {
		other, err := Given(d.Delimiter, t.quote, t.escape)
		if !t.applies || err != nil {
			continue
		}
		if t.quote == "" {
			other.Quote, other.Padded = d.Quote, d.Padded
		}
		other.Escape = max(other.Escape, d.Escape)
		record, err := delimited.NewReader(bytes.NewReader(row.Raw), other).Read()
		if err != nil || record.Broken != nil || record.Mended {
			continue
		}
		split := grid.Row{Cells: record.Fields}
		if len(split.Cells) >= w.table.Width() && split.Reach() <= w.table.Width() {
			return "The row fits the header with " + t.flags + "."
		}
	}
	return ""
}

// isSoundlyQuoted reports whether the row has quotes that did their job.
func isSoundlyQuoted(row grid.Row) bool {
	inCells := 0
	for _, cell := range row.Cells {
		inCells += bytes.Count(cell.Data, []byte(`"`))
	}
	return row.Broken == nil && !row.Mended && bytes.Count(row.Raw, []byte(`"`)) > inCells
}
