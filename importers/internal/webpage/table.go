package webpage

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"strconv"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/record/rows"
)

var errNested = errors.New("a cell holds a table of its own")

// openTable gathers the cells of a table into rows. As in a workbook, a cell that
// spans several has its value in the first, and the others are empty.
type openTable struct {
	*Table
	first     []byte  // value
	coveredTo []int64 // for each column, the last row that a cell spans there

	inRow bool
	row   grid.Row
	texts []byte // of the row's cells, end to end
	ends  []int  // of each cell in texts
	next  int    // the column after the latest cell

	inCell bool
	column int
	cell   text
	number []byte // that the cell shows, perhaps rounded; empty if it does not say
}

func (t *openTable) beginRow() {
	t.inRow = true
	t.row.Line++
	t.row.Broken = nil
	t.texts = t.texts[:0]
	t.ends = t.ends[:0]
	t.next = 0
}

func (t *openTable) beginCell(columns, rowsDown int) {
	for t.next < len(t.coveredTo) && t.coveredTo[t.next] >= t.row.Line {
		t.next++
	}
	t.inCell = true
	t.cell.reset()
	t.column = t.next
	t.next = min(t.next+columns, rows.MaxColumns)
	if columns != 1 || rowsDown != 1 {
		t.Merged++
	}
	if rowsDown == 1 {
		return
	}
	lastRow := t.row.Line + int64(rowsDown) - 1
	if rowsDown == 0 {
		lastRow = math.MaxInt64
	}
	for len(t.coveredTo) < t.next {
		t.coveredTo = append(t.coveredTo, 0)
	}
	for i := t.column; i < t.next; i++ {
		t.coveredTo[i] = max(t.coveredTo[i], lastRow)
	}
}

func (t *openTable) endCell() {
	t.inCell = false
	value := unrounded(t.cell.value(), t.number)
	switch {
	case len(value) == 0:
		return
	case t.column >= rows.MaxColumns:
		t.row.Broken = grid.ManyColumns().Err
		return
	case len(value) > rows.MaxCellBytes:
		t.row.Broken = grid.LongCell().Err
	}
	for len(t.ends) < t.column {
		t.ends = append(t.ends, len(t.texts))
	}
	t.texts = append(t.texts, value...)
	t.ends = append(t.ends, len(t.texts))
	t.count(value)
}

func (t *openTable) count(value []byte) {
	const enough = 200
	t.Values++
	if t.Values == 1 {
		t.first = bytes.Clone(value)
	}
	if len(t.Start) < enough {
		t.Start = append(t.Start, value[:min(len(value), enough)]...)
		t.Start = append(t.Start, ' ')
	}
}

// endRow returns nil for an empty row.
func (t *openTable) endRow() *grid.Row {
	t.inRow = false
	if len(t.ends) == 0 && t.row.Broken == nil {
		return nil
	}
	t.Rows++
	t.Width = max(t.Width, len(t.ends))
	t.row.Cells = t.row.Cells[:0]
	start := 0
	for _, end := range t.ends {
		t.row.Cells = append(t.row.Cells, rows.Value{Data: t.texts[start:end:end]})
		start = end
	}
	return &t.row
}

// hold records a table that has ended in the open cell.
func (t *openTable) hold(inner *Table) {
	t.inner = append(t.inner, inner)
	t.row.Broken = cmp.Or(t.row.Broken, errNested)
}

// adopt takes over what was in a table that only framed the content of the open cell.
func (t *openTable) adopt(frame *openTable) {
	t.Extras += frame.Extras
	for _, inner := range frame.inner {
		t.hold(inner)
	}
}

// unrounded returns number in place of a text that shows it rounded, since a
// format for display loses no data. Any other text, such as a date, stays.
func unrounded(shown, number []byte) []byte {
	if len(number) == 0 {
		return shown
	}
	exact, err := strconv.ParseFloat(string(number), 64)
	if err != nil {
		return shown
	}
	rounded, err := strconv.ParseFloat(string(bytes.ReplaceAll(shown, []byte(","), nil)), 64)
	isNear := math.Abs(exact-rounded) <= max(0.5, math.Abs(exact)/100)
	if err != nil || rounded == exact || !isNear {
		return shown
	}
	return number
}
