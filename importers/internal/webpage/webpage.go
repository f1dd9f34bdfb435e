// Package webpage reads the tables of an HTML page as a stream of rows, as web
// applications write them under the name of a workbook.
//
// It follows the tags with a tokenizer and builds no tree, so a page of any size
// takes the memory of one row. A first pass lists the tables that hold data,
// and a later one yields the rows of one. It tells the user nothing itself.
package webpage

import (
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/record/rows"
)

const (
	maxToken  = 16 << 20 // enough for an image that is written into its tag
	maxDepth  = 64       // of tables within tables
	maxTables = 1 << 16  // with more than one value
)

// Page is what a first pass learns of a page.
type Page struct {
	// Tables hold more than one value, and are in the order in which they begin.
	// One with a single value only frames it, and counts as that text.
	Tables []*Table

	Text []byte // the start of what is in none of them

	open func() io.Reader
}

// Table describes a table element. What is in a table within it is not its own.
type Table struct {
	Number int // among all the page's table elements, from 1

	Rows, Values int64  // that are not empty
	Width        int    // up to the last value of any row
	Start        []byte // the first values, to know it by

	Merged     int64 // cells that span several rows or columns
	Extras     int64 // links, images and form fields, of which a cell keeps only the text
	IsCutShort bool  // the page ends inside it

	inner []*Table // the nearest within it
}

// Survey reads the whole page once. open returns it from the start, as UTF-8.
func Survey(open func() io.Reader) (*Page, error) {
	p := &Page{open: open}
	w := &walker{endTable: func(t *Table) error {
		if len(p.Tables) == maxTables {
			return rows.Errorf(rows.ErrData, "the page has more than 65,536 tables, which is the limit")
		}
		p.Tables = append(p.Tables, t)
		return nil
	}}
	if err := w.walk(open()); err != nil {
		return nil, err
	}
	slices.SortFunc(p.Tables, func(a, b *Table) int { return a.Number - b.Number })
	p.Text = w.outside.data
	return p, nil
}

// DataTables returns the tables that may be the page's data. They are not those
// that lay out a larger one, nor those in a cell of the data. Where there is a table of
// several rows and columns, those of one row or column are taken for titles and menus.
func (p *Page) DataTables() []*Table {
	var found []*Table
	isInCell := map[*Table]bool{}
	for _, t := range p.Tables {
		if !isInCell[t] && t.Values <= t.largestInner() {
			continue
		}
		for _, inner := range t.inner {
			isInCell[inner] = true
		}
		if !isInCell[t] {
			found = append(found, t)
		}
	}
	largest := int64(0)
	for _, t := range found {
		if t.isGrid() {
			largest = max(largest, t.Values)
		}
	}
	return slices.DeleteFunc(found, func(t *Table) bool { return !t.isGrid() && t.Values <= largest })
}

func (t *Table) isGrid() bool { return t.Rows > 1 && t.Values > t.Rows }

// largestInner returns the most values of any table within t.
func (t *Table) largestInner() int64 {
	most := int64(0)
	for _, inner := range t.inner {
		most = max(most, inner.Values, inner.largestInner())
	}
	return most
}

var errStopped = errors.New("the reader of the rows has stopped")

// Rows iterates over the rows of t that are not empty, each valid until the
// next. A row's Line is its number in the table. An error ends the iteration.
func (p *Page) Rows(t *Table) iter.Seq2[*grid.Row, error] {
	return func(yield func(*grid.Row, error) bool) {
		w := &walker{}
		w.endRow = func(of *Table, row *grid.Row) error {
			if of.Number == t.Number && !yield(row, nil) {
				return errStopped
			}
			return nil
		}
		w.endTable = func(ended *Table) error {
			if ended.Number == t.Number {
				return errStopped
			}
			return nil
		}
		err := w.walk(p.open())
		if err != nil && !errors.Is(err, errStopped) {
			yield(nil, err)
		}
	}
}
