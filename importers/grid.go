package importers

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/zizu-records/zizu/importers/internal/dialect"
	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/record/rows"
)

// gridReader yields the table that package grid has found, and deals with the
// rows that do not fit it.
type gridReader struct {
	in     *input
	grid   grid.Grid
	table  *grid.Table
	schema *rows.Schema
	part   string // for messages

	// Delimited text sets these.
	watch       *dialect.Watch
	longRowHint string // the likeliest cure for a row with too many fields

	scanner   grid.Scanner // nil until the first Read
	row       grid.Row
	lastLine  int64
	emptyRows int // of nothing but delimiters
	advised   int // rows
	filled    []rows.Value
}

// openGrid finds the table in g, which is the named sheet if it is one. It tells
// the journal nothing until the first Read, so a reader that is only asked for
// its Schema leaves no trace. The error wraps grid.ErrEmpty if g holds nothing.
func openGrid(ctx context.Context, in *input, g grid.Grid, sheet string) (*gridReader, error) {
	r := &gridReader{in: in, grid: g}
	if g.Sheet && sheet != "" {
		r.part = fmt.Sprintf("sheet %q", sheet)
	}
	in.log.part = r.part
	table, err := grid.Find(ctx, g, in.opt.grid())
	if err != nil {
		return nil, in.log.locate(err)
	}
	r.table = table
	r.schema = rows.NewSchema(table.Names...)
	r.schema.Name = sheet
	return r, nil
}

func (r *gridReader) Schema() *rows.Schema { return r.schema }

func (r *gridReader) Read() (rows.Row, error) {
	if r.scanner == nil {
		if err := r.start(); err != nil {
			return rows.Row{}, err
		}
	}
	row := &r.row
	for {
		if err := r.scanner.Next(row); err != nil {
			return rows.Row{}, r.finish(err)
		}
		if r.grid.Sheet {
			r.in.log.skipBlank(row.Line - r.lastLine - 1)
		}
		r.lastLine = row.Line
		r.in.log.line = row.Line
		if r.watch != nil && row.Line > r.table.HeaderEnd {
			if err := tell(r.in.log, r.watch.Row(row)); err != nil {
				return rows.Row{}, err
			}
		}
		if r.isRegular(row) {
			if row.Written == 0 && !r.grid.Sheet {
				r.emptyRows++
			}
			return rows.Row{Values: row.Cells[r.table.Margin:]}, nil
		}
		values, err := r.fit(row)
		if err != nil {
			return rows.Row{}, err
		}
		if values != nil {
			return rows.Row{Values: values[r.table.Margin:]}, nil
		}
	}
}

func (r *gridReader) start() error {
	log := r.in.log
	log.part = r.part
	scanner, err := r.grid.Scan(grid.Final)
	if err != nil {
		return err
	}
	r.scanner = scanner
	log.flagSkipRows(r.table.Skip)
	height := r.in.opt.grid().HeaderHeight()
	if height != 1 {
		log.flag("--header-rows", strconv.Itoa(height))
	}
	for _, note := range r.table.Notes {
		log.note("%s", note)
	}
	if r.watch == nil {
		return nil
	}
	if err := r.doubtHeader(); err != nil {
		return err
	}
	return tell(log, r.watch.Start())
}

// doubtHeader warns if the header seems to be further down. If the rows there are
// too long for the one that was taken, it stops, since none of them could be read.
func (r *gridReader) doubtHeader() error {
	later := r.table.LaterHeader
	if later == 0 {
		return nil
	}
	header := r.table.Header[0]
	i := slices.IndexFunc(r.table.Body, func(row grid.Row) bool { return row.Line == later })
	likelier := r.table.Body[i]
	e := r.in.log.errorf("it is taken as the header and has %s, but line %d looks like one, and has %d as the rows below it do",
		wording.Count(len(header.Cells), "field"), later, len(likelier.Cells))
	e.Line = header.Line
	e = e.WithHint("If line %d is the header, pass --skip-rows %d.", later, later-1)
	if likelier.Reach() > r.table.Width() && !r.in.opt.DropBroken {
		return e
	}
	return r.in.log.warn("doubtful headers", e)
}

// isRegular reports whether row is simply a row of the table.
func (r *gridReader) isRegular(row *grid.Row) bool {
	return len(row.Cells) == r.table.Width() && row.Line > r.table.HeaderEnd && row.Broken == nil && !row.Mended
}

func (r *gridReader) isBlank(row *grid.Row) bool {
	if len(row.Cells) != 1 {
		return len(row.Cells) == 0
	}
	// Spaces alone are a value only in a single column.
	return r.table.Width() > 1 && !r.grid.Sheet && len(bytes.TrimSpace(row.Raw)) == 0
}

// fit deals with a row that is not regular. It returns no values for one that is left out.
func (r *gridReader) fit(row *grid.Row) ([]rows.Value, error) {
	log := r.in.log
	width := r.table.Width()
	switch {
	case row.Line <= r.table.Skip:
		log.skipTitle(row.Title())
		return nil, nil
	case row.Broken != nil:
		return nil, log.reject(r.advise(log.errorf("%w", row.Broken), row), row.Text())
	case r.isBlank(row):
		log.skipBlank(1)
		return nil, nil
	case row.Line <= r.table.HeaderEnd:
		return nil, nil
	case row.Reach() > width:
		return nil, log.reject(r.errLong(row), row.Text())
	}
	if row.Mended {
		e := log.errorf("a quoted field holds a quote that is not doubled; it is kept as text")
		if err := log.warn("rows with loose quotes", r.advise(e, row)); err != nil {
			return nil, err
		}
	}
	if len(row.Cells) >= width {
		return row.Cells[:width], nil
	}
	return r.fill(row)
}

// advise adds the flags, if any, under which row would not have the fault e.
func (r *gridReader) advise(e *rows.Error, row *grid.Row) *rows.Error {
	const tries = 10 // later faults are only counted, and a file may have millions
	if r.watch != nil && r.advised < tries {
		r.advised++
		e.Hint = r.watch.Advice(row)
	}
	return e
}

func (r *gridReader) errLong(row *grid.Row) *rows.Error {
	log := r.in.log
	e := r.advise(log.errorf("the row has %d fields, and the header has %d", row.Reach(), r.table.Width()), row)
	e.Hint = cmp.Or(e.Hint, r.longRowHint)
	switch {
	case e.Hint != "" || log.table.Rejected > 0:
	case log.rows == 0:
		e.Hint = fmt.Sprintf("If this line is the header, pass --skip-rows %d; if there is none, --header-rows 0.", row.Line-1)
	case row.HasUsualName():
		e.Hint = fmt.Sprintf("If this line is the header, pass --skip-rows %d.", row.Line-1)
	}
	return e
}

// fill completes a short row: in a sheet, where that is usual, with empty text.
func (r *gridReader) fill(row *grid.Row) ([]rows.Value, error) {
	var missing rows.Value
	if !r.grid.Sheet {
		missing.Kind = rows.Null
		e := r.in.log.errorf("the row has %d of %d fields; the rest are NULL", len(row.Cells), r.table.Width())
		if err := r.in.log.warn("short rows", r.advise(e, row)); err != nil {
			return nil, err
		}
	}
	r.filled = append(r.filled[:0], row.Cells...)
	for len(r.filled) < r.table.Width() {
		r.filled = append(r.filled, missing)
	}
	return r.filled, nil
}

// finish tells what only the end of the rows settles. It returns err, which ended them.
func (r *gridReader) finish(err error) error {
	if r.emptyRows > 0 {
		r.in.log.note("kept %s in which every cell is empty", wording.Count(r.emptyRows, "row"))
		r.emptyRows = 0
	}
	if r.watch != nil && errors.Is(err, io.EOF) {
		return cmp.Or(tell(r.in.log, r.watch.End()), err)
	}
	return err
}

func (r *gridReader) Close() error {
	if r.scanner == nil {
		return nil
	}
	return r.scanner.Close()
}
