// Package dialect works out how the fields of delimited text are parted, and
// gives the text as a grid. It returns what it finds, and tells the user nothing itself.
package dialect

import (
	"errors"
	"io"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/record/rows"
)

// Text is an input of CSV or the like.
type Text struct {
	Open    func() io.Reader // returns the text from its start, as UTF-8
	Head    []byte           // its first few kilobytes, likewise
	Ext     string           // of the file's name
	Options grid.Options
}

// Grid returns the text as d splits it, less a first line such as "sep=;".
func (t Text) Grid(d delimited.Dialect) grid.Grid {
	return grid.Grid{Scan: func(grid.Pass) (grid.Scanner, error) {
		s := scanner{delimited.NewReader(t.Open(), d)}
		if declaredDelimiter(t.Head) != "" {
			return s, s.Next(new(grid.Row))
		}
		return s, nil
	}}
}

type scanner struct{ records *delimited.Reader }

func (s scanner) Next(row *grid.Row) error {
	record, err := s.records.Read()
	if err != nil {
		return explain(err, record.Line)
	}
	row.Cells = record.Fields
	row.Line = record.Line
	row.Written = record.Written
	row.Raw = record.Raw
	row.Broken = record.Broken
	row.Mended = record.Mended
	return nil
}

func (s scanner) Close() error { return nil }

// explain words a limit that was hit on a line.
func explain(err error, line int64) error {
	var e *rows.Error
	switch {
	case errors.Is(err, delimited.ErrLongField):
		e = grid.LongCell()
	case errors.Is(err, delimited.ErrManyFields):
		e = grid.ManyColumns()
	default:
		return err
	}
	e.Line = line
	if line == 1 {
		e.Hint = LayoutHint
	}
	return e
}
