package tree

import (
	"errors"
	"iter"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/record/rows"
)

// Table is the records of one list.
type Table struct {
	Names    []string
	Repeated []string // the names that a record has more than once, with a column for each time

	// Unwanted marks the columns in which nested data is no fault. It is nil if there are none.
	Unwanted []bool

	// These are counted by [Table.Records].
	Absent        int64 // cells that are NULL because the record does not have them
	NumbersInText int64 // that neither an INTEGER nor a REAL could hold

	outline *Outline
	records *node
	columns map[*node]int // the first of each field that has any
}

// Record is a row, or why there is none.
type Record struct {
	Line   int64
	Values []rows.Value

	Broken *rows.Error
	Text   []byte // of a broken record
}

// Table works out the columns of l.
func (o *Outline) Table(l List) (*Table, error) {
	n := l.node
	t := &Table{outline: o, records: n, columns: map[*node]int{}}
	for _, child := range n.children {
		if child.role != entry {
			t.addField(child)
		}
	}
	if o.doc.Syntax == XML && (n.filled > 0 || len(n.children) == 0) {
		t.addColumns(n, n.name, 1)
	}
	switch {
	case len(t.Names) > rows.MaxColumns:
		return nil, grid.ManyColumns()
	case len(t.Names) > 0:
		return t, nil
	case n.records > 0:
		return nil, rows.Errorf(rows.ErrData, "%w", grid.ErrEmpty)
	}
	return nil, rows.Errorf(rows.ErrData, "the JSON holds arrays or plain values, where a table has an object for each row").
		WithHint(`Convert it to CSV, or to objects such as {"id": 1}.`)
}

// addField gives a record's field a column, and one to each of its attributes, as in price@unit.
func (t *Table) addField(n *node) {
	if n.isList() {
		t.addColumns(n, n.name, 1) // only so that it can be named: it is nested
		return
	}
	if n.filled > 0 || !n.hasAttrs || len(n.elements()) > 0 {
		t.addColumns(n, n.name, n.most)
	}
	for _, child := range n.children {
		if child.role == attribute {
			t.addColumns(child, n.name+"@"+child.name, child.most)
		}
	}
}

func (t *Table) addColumns(n *node, name string, count int) {
	t.columns[n] = len(t.Names)
	for range min(count, rows.MaxColumns+1-len(t.Names)) {
		t.Names = append(t.Names, name)
	}
	if count > 1 {
		t.Repeated = append(t.Repeated, name)
	}
}

var errStopped = errors.New("the reader of the records has stopped")

func errChanged() error { return rows.Errorf(rows.ErrData, "the file changed while it was being read") }

// Records iterates over the records, each valid until the next. An error is
// yielded once, and ends the iteration.
func (t *Table) Records() iter.Seq2[*Record, error] {
	return func(yield func(*Record, error) bool) {
		doc := t.outline.doc
		b := &builder{table: t, tape: &tape{r: doc.Open()}, yield: yield}
		b.record.Values = make([]rows.Value, len(t.Names))
		b.uses = make([]int, len(t.Names))
		b.push(t.outline.root)
		_, err := doc.walk(b.tape, b)
		if err != nil && !errors.Is(err, errStopped) {
			yield(nil, err)
		}
	}
}
