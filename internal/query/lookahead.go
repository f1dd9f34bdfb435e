package query

import (
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// A lookahead notices that a column is being scanned, and then reads many rows at a time.
type lookahead struct {
	last, streak int // the row read last, and how many before it came in order
	first        int // the row of cells[0]
	cells        []rows.Value
}

// read reports false if the row is best read by itself.
func (l *lookahead) read(f *record.File, row, column int) (_ rows.Value, ok bool) {
	const leastStreak, mostRows = 32, 1024
	if row == l.last+1 {
		l.streak++
	} else if row != l.last {
		l.streak = 0
	}
	l.last = row
	if i := row - l.first; 0 <= i && i < len(l.cells) {
		return l.cells[i], true
	}
	if l.streak < leastStreak {
		return rows.Value{}, false
	}
	l.first = row
	l.cells, _ = f.Cells(row, min(l.streak, mostRows), column) // reading the row by itself tells the error
	if len(l.cells) <= 1 {
		l.streak = 0 // this column is not read faster so
		return rows.Value{}, false
	}
	return l.cells[0], true
}
