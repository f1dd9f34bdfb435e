package importers

import (
	"bytes"
	"io"

	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/record/rows"
)

// A grid is cells in rows, among which the table has yet to be found:
// delimited text, or a sheet of a workbook.
type grid struct {
	name string // for Schema.Name
	part string // for messages, as input.part

	// sheet is set where rows end at their last cell and empty rows may be
	// absent. Then a short row is filled with empty text, and without a warning.
	sheet bool

	// width is how many columns a sheet says it uses, or 0. If the header is
	// narrower, the whole sheet is searched for columns without a name.
	width int

	// scan starts a pass from the top. One pass ends before the next starts.
	scan func() (gridScanner, error)
}

// A gridScanner is one pass over a grid.
type gridScanner interface {
	// next fills in row, whose memory is valid until the next call, or returns io.EOF.
	next(row *gridRow) error
	io.Closer
}

// gridRow is a row as the file has it. A sheet needs to set only cells and line.
type gridRow struct {
	cells []rows.Value // none for a blank row
	line  int64        // the line or sheet row where it begins, from 1

	// written is how many cells the file spells out, even if they are empty.
	// Such a cell of the header is a column, although it may hold nothing.
	written int

	raw    []byte // its text, for the rejects file
	broken error  // why it has no cells to trust
	mended bool   // it has a quote that should have been doubled

	afterBlank bool // in a sample: a blank row comes just before it
}

// reach returns the number of cells up to the last that is not empty.
func (r *gridRow) reach() int {
	n := len(r.cells)
	for n > 0 && len(r.cells[n-1].Data) == 0 {
		n--
	}
	return n
}

// text returns the row as the rejects file shows it.
func (r *gridRow) text() []byte {
	if r.raw != nil {
		return r.raw
	}
	var text []byte
	for _, cell := range r.cells[:r.reach()] {
		text = append(delimited.AppendField(text, cell.Data, ','), ',')
	}
	return bytes.TrimSuffix(text, []byte(","))
}

// look shows visit the grid's rows until it returns false, and reports nothing to the user.
func (g grid) look(in *input, visit func(*gridRow) bool) error {
	defer func(was bool) { in.log.muted = was }(in.log.muted)
	in.log.muted = true
	s, err := g.scan()
	if err != nil {
		return err
	}
	defer s.Close()
	for row := new(gridRow); ; {
		if err := s.next(row); err == io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure
			return nil
		} else if err != nil || !visit(row) {
			return err
		}
	}
}

// gridReader yields the table in a grid.
type gridReader struct {
	in      *input
	grid    grid
	shape   shape
	schema  *rows.Schema
	scanner gridScanner // nil until the first Read
	row     gridRow
	line    int64 // of the last row seen
	empty   int   // rows of nothing but delimiters
	filled  []rows.Value
}

// openGrid finds the table in g. It notes nothing until the first Read, so a
// reader that is only asked for its Schema leaves no trace in the report.
// The error wraps errNoTable if g holds nothing.
func openGrid(in *input, g grid) (reader, error) {
	in.part = g.part
	shape, err := findShape(in, g)
	if err != nil {
		return nil, in.locate(err)
	}
	r := &gridReader{in: in, grid: g, shape: shape, schema: rows.NewSchema(shape.names...)}
	r.schema.Name = g.name
	return r, nil
}

func (r *gridReader) Schema() *rows.Schema { return r.schema }

func (r *gridReader) Read() (rows.Row, error) {
	if r.scanner == nil {
		if err := r.start(); err != nil {
			return rows.Row{}, err
		}
	}
	for row := &r.row; ; {
		if err := r.scanner.next(row); err != nil {
			r.noteEmptyRows()
			return rows.Row{}, err
		}
		if r.grid.sheet {
			r.in.log.BlankLines += row.line - r.line - 1
		}
		r.line, r.in.line = row.line, row.line
		if len(row.cells) == len(r.schema.Columns) && row.line > r.shape.headerEnd && row.broken == nil && !row.mended {
			if row.written == 0 && !r.grid.sheet {
				r.empty++
			}
			return rows.Row{Values: row.cells}, nil
		}
		if values, err := r.fit(row); values != nil || err != nil {
			return rows.Row{Values: values}, err
		}
	}
}

func (r *gridReader) start() error {
	r.in.part = r.grid.part
	scanner, err := r.grid.scan()
	if err != nil {
		return err
	}
	r.scanner = scanner
	r.shape.tell(r.in)
	return nil
}

// fit deals with a row that is not simply a row of the table.
// It returns no values for one that is left out.
func (r *gridReader) fit(row *gridRow) ([]rows.Value, error) {
	in, width := r.in, len(r.schema.Columns)
	switch {
	case row.line <= r.shape.skip:
		r.skipTitle(row)
		return nil, nil
	case row.broken != nil:
		return nil, in.reject(in.errorf("%w", row.broken), row.text())
	case len(row.cells) == 0, len(row.cells) == 1 && width > 1 && !r.grid.sheet && len(bytes.TrimSpace(row.raw)) == 0:
		in.log.BlankLines++
		return nil, nil
	case row.line <= r.shape.headerEnd:
		return nil, nil
	case row.reach() > width:
		return nil, in.reject(r.errLong(row), row.text())
	}
	if row.mended {
		e := in.errorf("a quoted field holds a quote that is not doubled; it is kept as text")
		if err := in.warn("rows with loose quotes", e); err != nil {
			return nil, err
		}
	}
	if len(row.cells) >= width {
		return row.cells[:width], nil
	}
	return r.fill(row)
}

func (r *gridReader) errLong(row *gridRow) *rows.Error {
	e := r.in.errorf("the row has %d fields, and the header has %d", row.reach(), len(r.schema.Columns))
	if r.in.rows == 0 && r.in.log.Rejected == 0 {
		e.Hint = "If the header is further down, pass --skip-rows N; if there is none, --header-rows 0."
	}
	return e
}

// fill completes a short row.
func (r *gridReader) fill(row *gridRow) ([]rows.Value, error) {
	width, missing := len(r.schema.Columns), rows.Value{}
	if !r.grid.sheet {
		missing.Kind = rows.Null
		e := r.in.errorf("the row has %d of %d fields; the rest are NULL", len(row.cells), width)
		if err := r.in.warn("short rows", e); err != nil {
			return nil, err
		}
	}
	r.filled = append(r.filled[:0], row.cells...)
	for len(r.filled) < width {
		r.filled = append(r.filled, missing)
	}
	return r.filled, nil
}

func (r *gridReader) skipTitle(row *gridRow) {
	const shown = 10
	log := r.in.log
	if text := titleText(row); text == "" {
		log.BlankLines++
	} else if log.TitleRows++; log.TitleRows <= shown {
		r.in.note("skipped line %d, above the header: %s", row.line, text)
	}
}

func (r *gridReader) noteEmptyRows() {
	if r.empty > 0 {
		r.in.note("kept %s in which every cell is empty", count(r.empty, "row"))
		r.empty = 0
	}
}

func (r *gridReader) Close() error {
	if r.scanner == nil {
		return nil
	}
	return r.scanner.Close()
}
