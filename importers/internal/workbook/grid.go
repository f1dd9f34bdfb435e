package workbook

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/zizu-records/zizu/record/rows"
)

// Row is a row of a sheet.
type Row struct {
	Number int64    // from 1, as the spreadsheet shows it
	Cells  [][]byte // up to the last that holds a value, which may be empty text

	// Uncomputed counts the cells whose formula was saved without its result. They read as empty.
	Uncomputed int
}

var errStopped = errors.New("the reader of the rows has stopped")

// A grid gathers the cells that a parser finds into rows, within the limits.
type grid struct {
	budget *budget
	yield  func(*Row) bool

	row  Row
	text []byte // of the cells, end to end
	ends []int  // of each cell in text

	width, height int64 // of the table so far
}

// begin moves down to the row with that number.
func (g *grid) begin(number int64) error {
	if number <= g.row.Number {
		return fmt.Errorf("row %d comes after row %d", number, g.row.Number)
	}
	g.row.Number = number
	return nil
}

// set gives a value to the cell in a column, counted from 0.
func (g *grid) set(column int, text []byte) error {
	switch {
	case column >= rows.MaxColumns:
		return g.cellError(column, fmt.Errorf("it lies beyond the limit of %d columns", rows.MaxColumns))
	case column < len(g.ends):
		return g.cellError(column, errors.New("it is repeated or out of order"))
	case len(text) > rows.MaxCellBytes:
		return g.cellError(column, errCellSize)
	}
	if err := g.budget.spend(int64(len(text)), 1); err != nil {
		return err
	}
	for len(g.ends) < column {
		g.ends = append(g.ends, len(g.text))
	}
	g.text = append(g.text, text...)
	g.ends = append(g.ends, len(g.text))
	return nil
}

func (g *grid) setUncomputed(column int) error {
	g.row.Uncomputed++
	return g.set(column, nil)
}

// end delivers the row, and then copies of it below, count times in all.
func (g *grid) end(count int64) error {
	last := g.row.Number + count - 1
	if last > maxSheetRows && len(g.ends) > 0 {
		return fmt.Errorf("row %d lies beyond the limit of %d rows in a sheet", last, maxSheetRows)
	}
	if len(g.ends) > 0 {
		if err := g.pay(count); err != nil {
			return err
		}
		if !g.deliver(last) {
			return errStopped
		}
	}
	g.row.Number = last
	g.row.Uncomputed = 0
	g.text = g.text[:0]
	g.ends = g.ends[:0]
	return nil
}

// pay charges for count rows like this one, whose text has been paid for once.
// Later stages fill every row to the table's width, so an empty cell costs a byte.
func (g *grid) pay(count int64) error {
	area := g.width * g.height
	g.width = max(g.width, int64(len(g.ends)))
	g.height += count
	return cmp.Or(g.budget.spend(int64(len(g.text)), count-1), g.budget.spend(g.width*g.height-area, 1))
}

func (g *grid) deliver(last int64) bool {
	for ; g.row.Number <= last; g.row.Number++ {
		g.row.Cells = g.row.Cells[:0]
		start := 0
		for _, end := range g.ends {
			g.row.Cells = append(g.row.Cells, g.text[start:end:end])
			start = end
		}
		if !g.yield(&g.row) {
			return false
		}
	}
	return true
}

func (g *grid) cellError(column int, err error) error {
	return fmt.Errorf("cell %s: %w", g.cellName(column), err)
}

// cellName returns a name such as B7.
func (g *grid) cellName(column int) string {
	name := strconv.FormatInt(g.row.Number, 10)
	for column++; column > 0; column = (column - 1) / 26 {
		name = string(rune('A'+(column-1)%26)) + name
	}
	return name
}
