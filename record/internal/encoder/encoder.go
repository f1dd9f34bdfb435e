// Package encoder leads a table through the stages that make a file of it. Each
// stage takes a value and returns one:
//
//	rows.Reader → ingest.Table → a codedColumn for each → writer.File → bytes
//
// The second works on one column at a time. The third sees all columns' codes together,
// and is where the two formats differ.
package encoder

import (
	"context"
	"io"
	"slices"

	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/ingest"
	"github.com/zizu-records/zizu/record/internal/parents"
	"github.com/zizu-records/zizu/record/internal/planner"
	"github.com/zizu-records/zizu/record/internal/spool"
	"github.com/zizu-records/zizu/record/internal/writer"
	"github.com/zizu-records/zizu/record/rows"
)

// Options says how to encode a table.
type Options struct {
	Columns  []ColumnOptions // one for each of the schema's
	Version  int             // of the format, or 0 for the better of the two; 2 needs learned columns with no CodeBits
	Memory   Memory
	Progress func(done, total int) // called by one goroutine at a time
}

// column returns the options of a column. The residue takes the defaults.
func (o *Options) column(number int) ColumnOptions {
	if number < len(o.Columns) {
		return o.Columns[number]
	}
	return ColumnOptions{}
}

// ColumnOptions says how to encode one column.
type ColumnOptions struct {
	planner.Settings
	Indexed bool
}

// Memory is the encoder's budgets, in bytes.
type Memory struct {
	Spool int // for data that waits its turn

	// Live is for the distinct values of all columns while the rows are read. A table that
	// passes it is not searched for columns that could share a code table.
	Live int
}

// Encode writes the rows of r as a file.
func Encode(ctx context.Context, w io.Writer, r rows.Reader, o Options) error {
	store := spool.NewStore(o.Memory.Spool, len(o.Columns))
	defer store.Close()
	table, err := ingest.Read(ctx, r, store, o.Memory.Live)
	if err != nil {
		return err
	}
	if table.Rows > parents.MaxRows {
		if o.Version == 2 {
			return rows.Errorf(rows.ErrOption, "format 2 is written for up to %d rows, and the table has %d", parents.MaxRows, table.Rows).
				WithHint("Leave out --format-version.")
		}
		o.Version = 1
	}
	columns, err := codeColumns(ctx, store, table, o)
	if err != nil {
		return err
	}
	f, err := arrange(ctx, store, table, columns, o.Version)
	if err != nil {
		return err
	}
	return f.Write(w, store)
}

// arrange returns the file in the given format, or in the better one.
func arrange(ctx context.Context, store *spool.Store, table *ingest.Table, columns []codedColumn, version int) (*writer.File, error) {
	usual := make([]*writer.Column, len(columns))
	for number, c := range columns {
		usual[number] = c.variants[0].Column
	}
	plain := newFile(table, usual, columns)
	if version == 1 {
		return plain, nil
	}
	ruled, err := arrangeByRules(ctx, store, table, columns)
	if err != nil || version == 2 {
		return ruled, err
	}
	// Format 1 is quicker to read, and older releases read it, so format 2 must save more than
	// a trifle. But where letters do not go by frequency, the tables were made for format 2.
	const triflePercent, trifleBytes = 3, 256
	size := plain.Size()
	if !slices.ContainsFunc(columns, func(c codedColumn) bool { return c.order != alphabet.ByFrequency }) {
		size -= max(size*triflePercent/100, trifleBytes)
	}
	if ruled.Size() < size {
		return ruled, nil
	}
	return plain, nil
}

// newFile returns a file of format 1, with the chosen variant of each column.
func newFile(table *ingest.Table, chosen []*writer.Column, columns []codedColumn) *writer.File {
	f := &writer.File{Version: 1, Catalog: format.Catalog{Rows: table.Rows, Digest: table.Digest, Schema: table.Schema}}
	for number, c := range chosen {
		f.Catalog.Columns = append(f.Catalog.Columns, c.Column)
		f.Sections = append(f.Sections, c.Sections...)
		f.Strips = append(f.Strips, c.Strip)
		if index := columns[number].index; index != nil {
			f.Indexes = append(f.Indexes, index)
		}
	}
	return f
}
