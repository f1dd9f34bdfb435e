package dialect

import (
	"fmt"
	"slices"

	"github.com/zizu-records/zizu/importers/internal/grid"
)

// A delimiter that lacks its quotes shifts the later values of its row. That goes
// unseen if it pushes only an empty field off the end:
//
//	id,name,remark
//	1,Ann,
//	2,Acme, Ltd,
//
// But spreadsheets pad rows with empty fields too, in blocks of many, and some
// programs leave a stray delimiter. Neither moves a value further to the right.

// shifts finds such rows.
type shifts struct {
	delimiter string
	width     int // of the table
	fields    int // how many most rows have, or 0 if they vary

	// The least and the greatest reach of the rows that have those fields.
	leastReach, mostReach int

	run surplus
}

// surplus is the latest run of rows that have more fields than usual, all of them empty.
type surplus struct {
	rows       int
	line       int64 // of the first
	fields     int
	leastReach int
}

func newShifts(delimiter string, table *grid.Table) shifts {
	s := shifts{delimiter: delimiter, width: table.Width(), fields: usualFields(table), leastReach: table.Width()}
	for _, row := range table.Body {
		if len(row.Cells) == s.fields {
			s.addRegular(row.Reach())
		}
	}
	return s
}

// usualFields returns how many fields a row of table should have, or 0 if that varies.
func usualFields(table *grid.Table) int {
	fields := grid.UsualFields(table.Body)
	if len(table.Header) == 0 {
		return fields
	}
	named := len(table.Header[0].Cells)
	others := slices.DeleteFunc(slices.Clone(table.Body), func(row grid.Row) bool { return len(row.Cells) == named })
	if fields == 0 && 2*len(others) > len(table.Body) {
		return 0
	}
	return max(fields, named)
}

func (s *shifts) addRegular(reach int) {
	s.leastReach = min(s.leastReach, reach)
	s.mostReach = max(s.mostReach, reach)
}

// add takes the next row. If that ends a run, it returns the doubt about the run, or nil.
func (s *shifts) add(row *grid.Row) *Doubt {
	reach := row.Reach()
	switch {
	case len(row.Cells) == s.fields:
		s.addRegular(reach)
	case len(row.Cells) > s.fields && s.fields > 0 && 1 < reach && reach <= s.width:
		if s.run.rows == 0 {
			s.run = surplus{line: row.Line, fields: len(row.Cells), leastReach: reach}
		}
		s.run.rows++
		s.run.leastReach = min(s.run.leastReach, reach)
		return nil
	}
	if s.run.rows == 0 {
		return nil
	}
	return s.endRun()
}

// endRun returns the doubt about the latest run, or nil.
func (s *shifts) endRun() *Doubt {
	const shortRun = 3 // rows; a longer one is padding, unless it fills a column that no other row does
	run := s.run
	s.run = surplus{}
	if run.rows == 0 || run.rows > shortRun && run.leastReach <= s.mostReach {
		return nil
	}
	which := "only this row has"
	if run.rows > 1 {
		which = fmt.Sprintf("only %d rows from here have", run.rows)
	}
	doubt := &Doubt{Line: run.line, Text: fmt.Sprintf("%s %d fields, where the others have %d; if a value holds %q without quotes, the values after it are shifted",
		which, run.fields, s.fields, s.delimiter)}
	if run.leastReach > s.leastReach {
		doubt.Kind = "rows that may be shifted"
	}
	return doubt
}
