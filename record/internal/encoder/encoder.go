// Package encoder leads a table through the stages that make a file of it. Each
// stage takes a value and returns one:
//
//	rows.Reader → ingest.Table → a coded column for each → writer.File → bytes
package encoder

import (
	"context"
	"io"

	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/ingest"
	"github.com/zizu-records/zizu/record/internal/planner"
	"github.com/zizu-records/zizu/record/internal/spool"
	"github.com/zizu-records/zizu/record/internal/writer"
	"github.com/zizu-records/zizu/record/rows"
)

// Options says how to encode a table.
type Options struct {
	Columns  []ColumnOptions // one for each of the schema's
	Memory   Memory
	Progress func(done, total int) // called by one goroutine at a time
}

// ColumnOptions says how to encode one column.
type ColumnOptions struct {
	planner.Settings
	Indexed bool
}

// Memory is the encoder's budgets, in bytes. They do not change what it writes.
type Memory struct {
	Spool int // for data that waits its turn
	Live  int // for the distinct values of all columns while the rows are read
}

// Encode writes the rows of r as a file.
func Encode(ctx context.Context, w io.Writer, r rows.Reader, o Options) error {
	store := spool.NewStore(o.Memory.Spool, len(o.Columns))
	defer store.Close()
	table, err := ingest.Read(ctx, r, store, o.Memory.Live)
	if err != nil {
		return err
	}
	columns, err := codeColumns(ctx, store, table, o)
	if err != nil {
		return err
	}
	return arrange(table, columns).Write(w, store)
}

// arrange is the stage that sees all columns' codes together. It gives each code
// its full width in the record.
func arrange(table *ingest.Table, columns []codedColumn) *writer.File {
	f := &writer.File{Version: 1, Catalog: format.Catalog{Rows: table.Rows, Digest: table.Digest, Schema: table.Schema}}
	for _, c := range columns {
		f.Catalog.Columns = append(f.Catalog.Columns, c.Column.Column)
		f.Sections = append(f.Sections, c.Sections...)
		f.Strips = append(f.Strips, c.Strip)
		if c.index != nil {
			f.Indexes = append(f.Indexes, c.index)
		}
	}
	return f
}
