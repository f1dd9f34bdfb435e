package webpage

import (
	"bytes"
	"errors"
	"io"
	"strconv"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/record/rows"
)

// walker makes one pass over a page. As in a browser, the end tags of cells and
// rows are optional, and so is the start tag of a row.
type walker struct {
	endRow   func(*Table, *grid.Row) error // may be nil
	endTable func(*Table) error            // for one with more than one value

	tokens  *html.Tokenizer
	tables  []*openTable // innermost last
	begun   int          // tables
	outside text         // in no cell

	isCode       bool // the next token is the content of a script or the like
	preformatted int  // open pre elements
}

func (w *walker) walk(r io.Reader) error {
	w.tokens = html.NewTokenizer(r)
	w.tokens.SetMaxBuf(maxToken)
	for {
		kind := w.tokens.Next()
		isCode := w.isCode
		w.isCode = false
		var err error
		switch kind {
		case html.ErrorToken:
			return w.finish(w.tokens.Err())
		case html.TextToken:
			if !isCode {
				w.text().add(w.tokens.Text(), w.preformatted > 0)
			}
		case html.SelfClosingTagToken:
			w.tokens.NextIsNotRawText() // or <title/> would swallow the page
			err = w.startTag()
			w.isCode = false
		case html.StartTagToken:
			err = w.startTag()
		case html.EndTagToken:
			err = w.endTag()
		}
		if err != nil {
			return err
		}
	}
}

func (w *walker) finish(err error) error {
	if errors.Is(err, html.ErrBufferExceeded) {
		return rows.Errorf(rows.ErrData, "the page has a tag or a text longer than %d MiB, which is the limit", maxToken>>20)
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	for len(w.tables) > 0 {
		w.table().IsCutShort = true
		if err := w.closeTable(); err != nil {
			return err
		}
	}
	return nil
}

// table returns the innermost open one, or nil.
func (w *walker) table() *openTable {
	if len(w.tables) == 0 {
		return nil
	}
	return w.tables[len(w.tables)-1]
}

func (w *walker) inCell() bool { return len(w.tables) > 0 && w.table().inCell }

// text returns where text goes at this point.
func (w *walker) text() *text {
	if w.inCell() {
		return &w.table().cell
	}
	return &w.outside
}

func (w *walker) tag() atom.Atom {
	name, _ := w.tokens.TagName()
	return atom.Lookup(name)
}

func (w *walker) startTag() error {
	tag := w.tag()
	switch tag {
	case atom.Table:
		return w.openTable()
	case atom.Td, atom.Th:
		return w.openCell()
	case atom.Tr:
		err := w.closeRow()
		if w.table() != nil {
			w.table().beginRow()
		}
		return err
	case atom.Thead, atom.Tbody, atom.Tfoot:
		return w.closeSection()
	case atom.Script, atom.Style, atom.Title, atom.Noscript, atom.Noframes, atom.Noembed, atom.Iframe:
		w.isCode = true
	case atom.Br:
		w.text().breakLine()
	case atom.Pre:
		w.preformatted++
	case atom.A, atom.Img, atom.Input, atom.Select:
		if w.inCell() {
			w.table().Extras++
		}
	}
	if isBlock(tag) {
		w.text().endBlock()
	}
	return nil
}

func (w *walker) endTag() error {
	tag := w.tag()
	switch tag {
	case atom.Table:
		return w.closeTable()
	case atom.Td, atom.Th:
		w.closeCell()
	case atom.Tr:
		return w.closeRow()
	case atom.Thead, atom.Tbody, atom.Tfoot:
		return w.closeSection()
	case atom.Br: // browsers take </br> for <br>
		w.text().breakLine()
	case atom.Pre:
		w.preformatted = max(0, w.preformatted-1)
	case atom.Html:
		for len(w.tables) > 0 { // the page is whole, and only forgot to close them
			if err := w.closeTable(); err != nil {
				return err
			}
		}
	}
	if isBlock(tag) {
		w.text().endBlock()
	}
	return nil
}

// isBlock reports whether an element stands on lines of its own.
func isBlock(tag atom.Atom) bool {
	switch tag {
	case atom.P, atom.Div, atom.Li, atom.Dt, atom.Dd, atom.Pre, atom.Hr, atom.Option, atom.Caption, atom.Center, atom.Blockquote,
		atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6:
		return true
	}
	return false
}

func (w *walker) openTable() error {
	if !w.inCell() { // only a cell can hold a table, so this one ends the last
		if err := w.closeTable(); err != nil {
			return err
		}
	}
	if len(w.tables) == maxDepth {
		return rows.Errorf(rows.ErrData, "its tables are nested more than %d deep, which is the limit", maxDepth)
	}
	w.begun++
	w.tables = append(w.tables, &openTable{Table: &Table{Number: w.begun}})
	return nil
}

func (w *walker) closeTable() error {
	t := w.table()
	if t == nil {
		return nil
	}
	if err := w.closeRow(); err != nil {
		return err
	}
	w.tables = w.tables[:len(w.tables)-1]
	outer := w.table()
	if t.Values <= 1 {
		w.text().addBlock(t.first)
		if outer != nil {
			outer.adopt(t)
		}
		return nil
	}
	if outer != nil {
		outer.hold(t.Table)
	}
	return w.endTable(t.Table)
}

func (w *walker) closeSection() error {
	err := w.closeRow()
	if w.table() != nil {
		clear(w.table().coveredTo) // no cell spans two sections
	}
	return err
}

func (w *walker) closeRow() error {
	t := w.table()
	if t == nil || !t.inRow {
		return nil
	}
	w.closeCell()
	row := t.endRow()
	if row == nil || w.endRow == nil {
		return nil
	}
	return w.endRow(t.Table, row)
}

func (w *walker) closeCell() {
	if w.inCell() {
		w.table().endCell()
		w.preformatted = 0
	}
}

func (w *walker) openCell() error {
	t := w.table()
	if t == nil {
		w.outside.endBlock()
		return nil
	}
	w.closeCell()
	if !t.inRow {
		t.beginRow()
	}
	columns, rowsDown := 1, 1
	t.number = t.number[:0]
	for more := true; more; {
		var name, value []byte
		name, value, more = w.tokens.TagAttr()
		switch string(name) {
		case "colspan":
			columns = max(1, span(value, maxColumnSpan))
		case "rowspan":
			rowsDown = span(value, maxRowSpan)
		case "x:num", "sdval": // as Excel and LibreOffice write the number behind the text
			t.number = append(t.number[:0], value...)
		}
	}
	t.beginCell(columns, rowsDown)
	return nil
}

// HTML's own limits. A row span of 0 reaches the end of the section.
const (
	maxColumnSpan = 1000
	maxRowSpan    = 65534
)

// span reads the digits that begin an attribute, as a browser does.
func span(value []byte, limit int) int {
	value = bytes.TrimSpace(value)
	digits := len(value) - len(bytes.TrimLeft(value, "0123456789"))
	if digits == 0 {
		return 1
	}
	n, _ := strconv.Atoi(string(value[:digits])) // the largest int, if there are too many
	return min(n, limit)
}
