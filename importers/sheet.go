package importers

import (
	"context"
	"io"
	"iter"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/importers/internal/workbook"
	"github.com/zizu-records/zizu/record/rows"
)

// openSheet finds the table in s. With ours set, package exporters wrote it.
func openSheet(ctx context.Context, in *input, s *workbook.Sheet, ours bool) (reader, error) {
	g := grid.Grid{Sheet: true, Width: s.Width, HasMargin: !ours}
	if s.Width == 0 && !ours {
		g.Width = rows.MaxColumns
	}
	g.Scan = func(pass grid.Pass) (grid.Scanner, error) {
		pull, stop := iter.Pull2(s.Rows())
		return &sheetScanner{log: in.log, pass: pass, ours: ours, pull: pull, stop: stop}, nil
	}
	r, err := openGrid(ctx, in, g, s.Name)
	if err != nil {
		return nil, err
	}
	return r, nil
}

type sheetScanner struct {
	log  *journal
	pass grid.Pass
	ours bool // so an empty cell is spelt out on purpose
	pull func() (*workbook.Row, error, bool)
	stop func()
}

func (s *sheetScanner) Next(row *grid.Row) error {
	from, err, ok := s.pull()
	if !ok {
		return io.EOF
	} else if err != nil {
		return err
	}
	row.Line = from.Number
	row.Cells = row.Cells[:0]
	for _, cell := range from.Cells {
		row.Cells = append(row.Cells, rows.Value{Data: cell})
	}
	if s.ours {
		row.Written = len(row.Cells)
	}
	if from.Uncomputed == 0 || s.pass != grid.Final {
		return nil
	}
	e := s.log.errorf("%s saved without a result, and read as empty; a spreadsheet program computes them when it saves the file",
		wording.Count(from.Uncomputed, "formula"))
	e.Line = from.Number
	return s.log.warn("rows with uncomputed formulas", e)
}

func (s *sheetScanner) Close() error {
	s.stop()
	return nil
}
