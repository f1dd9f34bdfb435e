package dialect

import (
	"bytes"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/internal/delimited"
)

// This file looks for quotes and escapes that the dialect leaves in the values.

const (
	singleQuote     = `--quote "'"`
	paddedQuote     = `--quote '"'`
	backslashEscape = `--escape '\'`
)

// NeedsEscapes reports whether the text is plainly a database's dump with backslash escapes:
// it has \N for a value, and rows that are broken under d, but none once escapes are read.
func (t Text) NeedsEscapes(ctx context.Context, d delimited.Dialect) bool {
	if !bytes.Contains(t.Head, []byte(`\N`)) || strings.Contains(d.Delimiter, `\`) {
		return false
	}
	plain, err := t.Grid(d).Sample(ctx, t.Options)
	if err != nil || !slices.ContainsFunc(plain, func(row grid.Row) bool { return hasNull(&row) }) {
		return false // the reading will meet the error again
	}
	width := len(plain[0].Cells)
	isBroken := func(row grid.Row) bool { return row.Broken != nil || row.Reach() > width }
	isIrregular := func(row grid.Row) bool { return row.Broken != nil || row.Mended || len(row.Cells) != width }
	d.Escape = '\\'
	escaped, err := t.Grid(d).Sample(ctx, t.Options)
	return err == nil && slices.ContainsFunc(plain, isBroken) && !slices.ContainsFunc(escaped, isIrregular)
}

func hasNull(row *grid.Row) bool {
	for _, cell := range row.Cells {
		if string(cell.Data) == `\N` {
			return true
		}
	}
	return false
}

// tellingEscape matches those that a path seldom has: of a quote, or of a line end or tab before no letter.
var tellingEscape = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\\(['"]|[nt]([^[:alpha:]]|$))`) })

// doubtEscapes returns a note if the row, which has a backslash, seems to use it for escapes.
func doubtEscapes(row *grid.Row) *Doubt {
	if hasNull(row) {
		return &Doubt{Line: row.Line, Text: `\N is kept as text; if it means NULL, as it does in MySQL and PostgreSQL, pass ` + backslashEscape}
	}
	const searched = 1000 // lines; a column of paths would make all of them slow
	if row.Line > searched || row.Mended {
		return nil
	}
	for _, cell := range row.Cells {
		isJSON := bytes.Count(cell.Data, []byte(`"`)) > bytes.Count(cell.Data, []byte(`\"`))
		isPath := bytes.Contains(cell.Data, []byte(`:\`)) || bytes.HasPrefix(cell.Data, []byte(`\\`))
		escape := tellingEscape().Find(cell.Data)
		if escape != nil && !isJSON && !isPath {
			return &Doubt{Line: row.Line, Text: fmt.Sprintf("%s is kept as text; if the backslash is an escape, pass %s", escape[:2], backslashEscape)}
		}
	}
	return nil
}

// doubtQuotes returns a note on a way of quoting that many rows of the sample show, or nil.
func (w *Watch) doubtQuotes() *Doubt {
	if !w.hasDefaultQuote() {
		return nil
	}
	counts := map[string]int{}
	for _, row := range w.table.Body {
		counts[quoteFlagFor(&row)]++
	}
	for _, flag := range []string{singleQuote, paddedQuote} {
		if counts[flag] > 0 && 3*counts[flag] >= len(w.table.Body) {
			return &Doubt{Text: "values are wrapped in quotes, which are kept as text; if they only mark the fields, pass " + flag}
		}
	}
	return nil
}

func (w *Watch) hasDefaultQuote() bool { return w.dialect.Quote == '"' && !w.dialect.Padded }

// quoteFlagFor returns the flag for quotes that are left in the row's values, if there are any.
// They may open in one cell and close in a later one.
func quoteFlagFor(row *grid.Row) string {
	var quote, flag string
	for _, cell := range row.Cells {
		text := strings.Trim(cell.String(), " ")
		switch {
		case quote != "":
		case strings.HasPrefix(text, "'"):
			quote = "'"
			flag = singleQuote
			text = text[1:]
		case strings.HasPrefix(text, `"`) && cell.Data[0] == ' ':
			quote = `"`
			flag = paddedQuote
			text = text[1:]
		}
		if quote != "" && strings.HasSuffix(text, quote) {
			return flag
		}
	}
	return ""
}

// Advice returns the flags under which a row that does not fit the table would
// fit it, as a sentence. It is empty if there are none.
func (w *Watch) Advice(row *grid.Row) string {
	followsBackslash := w.lastBackslash > 0 && w.lastBackslash >= row.Line-1
	if w.dialect.Escape == 0 && followsBackslash && len(row.Cells) < w.table.Width() {
		return fmt.Sprintf("If the backslash at the end of line %d carries its row on, pass %s.", w.lastBackslash, backslashEscape)
	}
	for _, other := range w.alternatives(row) {
		if canDelimit(other.dialect, other.dialect.Delimiter) && w.fits(row.Raw, other.dialect) {
			return "The row fits the header with " + other.flags + "."
		}
	}
	return ""
}

// An alternative is another dialect, and the flags that ask for it.
type alternative struct {
	dialect delimited.Dialect
	flags   string
}

// alternatives returns the dialects that are worth trying on row, the likeliest first.
func (w *Watch) alternatives(row *grid.Row) []alternative {
	escaping := func(d delimited.Dialect) delimited.Dialect {
		d.Escape = '\\'
		return d
	}
	quoting := func(quote byte) delimited.Dialect {
		d := w.dialect
		d.Quote = quote
		d.Padded = quote != 0
		return d
	}
	var found []alternative
	mayEscape := w.dialect.Escape == 0 && bytes.IndexByte(row.Raw, '\\') >= 0
	if mayEscape {
		found = append(found, alternative{escaping(w.dialect), backslashEscape})
	}
	if !w.hasDefaultQuote() {
		return found
	}
	found = append(found, alternative{quoting('"'), paddedQuote})
	if bytes.IndexByte(row.Raw, '\'') >= 0 {
		found = append(found, alternative{quoting('\''), singleQuote})
		if mayEscape {
			found = append(found, alternative{escaping(quoting('\'')), singleQuote + " " + backslashEscape})
		}
	}
	if row.Broken != nil && !slices.ContainsFunc(w.table.Body, isSoundlyQuoted) {
		found = append(found, alternative{quoting(0), "--quote " + None})
	}
	return found
}

// fits reports whether d splits line into a row of the table.
func (w *Watch) fits(line []byte, d delimited.Dialect) bool {
	record, err := delimited.NewReader(bytes.NewReader(line), d).Read()
	if err != nil || record.Broken != nil || record.Mended {
		return false
	}
	row := grid.Row{Cells: record.Fields}
	return len(row.Cells) >= w.table.Width() && row.Reach() <= w.table.Width()
}

// isSoundlyQuoted reports whether the row has quotes that did their job.
func isSoundlyQuoted(row grid.Row) bool {
	inCells := 0
	for _, cell := range row.Cells {
		inCells += bytes.Count(cell.Data, []byte(`"`))
	}
	return row.Broken == nil && !row.Mended && bytes.Count(row.Raw, []byte(`"`)) > inCells
}
