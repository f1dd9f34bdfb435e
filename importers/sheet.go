package importers

import (
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/zizu-records/zizu/importers/internal/workbook"
	"github.com/zizu-records/zizu/record/rows"
)

// openSheet finds the table in s. With ours set, package exporters wrote it.
func openSheet(in *input, s *workbook.Sheet, ours bool) (reader, error) {
	g := grid{name: s.Name, part: fmt.Sprintf("sheet %q", s.Name), sheet: true, width: s.Width}
	if s.Width == 0 && !ours {
		g.width = rows.MaxColumns
	}
	g.scan = func() (gridScanner, error) {
		pull, stop := iter.Pull2(s.Rows())
		return &sheetScanner{in: in, ours: ours, pull: pull, stop: stop}, nil
	}
	r, err := openGrid(in, g)
	if err != nil || ours {
		return r, err
	}
	return trimMargin(r.(*gridReader))
}

// trimMargin leaves out the columns at the left that have neither name nor value.
func trimMargin(r *gridReader) (reader, error) {
	margin := slices.IndexFunc(r.schema.Columns, func(c rows.Column) bool { return c.Name != "" })
	if margin <= 0 {
		return r, nil
	}
	err := r.grid.look(r.in, func(row *gridRow) bool {
		first := slices.IndexFunc(row.cells, func(v rows.Value) bool { return len(v.Data) > 0 })
		if first >= 0 && row.line > r.shape.headerEnd {
			margin = min(margin, first)
		}
		return margin > 0
	})
	if err != nil || margin == 0 {
		return r, r.in.locate(err)
	}
	r.shape.notes = append(r.shape.notes, fmt.Sprintf("left out %s at the left, without name or value", count(margin, "column")))
	return &marginReader{r, rows.Schema{Name: r.schema.Name, Columns: r.schema.Columns[margin:]}}, nil
}

type marginReader struct {
	reader
	schema rows.Schema
}

func (r *marginReader) Schema() *rows.Schema { return &r.schema }

func (r *marginReader) Read() (rows.Row, error) {
	row, err := r.reader.Read()
	if err == nil {
		row.Values = row.Values[len(row.Values)-len(r.schema.Columns):]
	}
	return row, err
}

type sheetScanner struct {
	in   *input
	ours bool // so an empty cell is spelt out on purpose
	pull func() (*workbook.Row, error, bool)
	stop func()
}

func (s *sheetScanner) next(row *gridRow) error {
	from, err, ok := s.pull()
	if !ok {
		return io.EOF
	} else if err != nil {
		return err
	}
	row.line, row.cells = from.Number, row.cells[:0]
	for _, cell := range from.Cells {
		row.cells = append(row.cells, rows.Value{Data: cell})
	}
	if s.ours {
		row.written = len(row.cells)
	}
	if from.Uncomputed == 0 {
		return nil
	}
	e := s.in.errorf("%s saved without a result, and read as empty; a spreadsheet program computes them when it saves the file",
		count(from.Uncomputed, "formula"))
	e.Line = from.Number
	return s.in.warn("rows with uncomputed formulas", e)
}

func (s *sheetScanner) Close() error {
	s.stop()
	return nil
}
