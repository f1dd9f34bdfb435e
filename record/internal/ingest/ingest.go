// Package ingest is the encoder's first stage. It reads a table once, takes its
// digest, and turns each column into its distinct values and a number for each row.
package ingest

import (
	"context"
	"crypto/sha256"

	"golang.org/x/sync/errgroup"

	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/spool"
	"github.com/zizu-records/zizu/record/rows"
)

// Table is a table that has been read.
type Table struct {
	Schema  rows.Schema
	Rows    int
	Digest  [sha256.Size]byte
	Columns []*Column // one for each of the schema's, and one more if the rows have residue
}

// Read takes all rows of r. It numbers the values as they come, for as long as the
// distinct ones fit in liveBytes, and leaves the later ones to [Column.Values].
//
// This goroutine frames the rows in batches, while another sorts each batch into
// the columns.
func Read(ctx context.Context, r rows.Reader, store *spool.Store, liveBytes int) (*Table, error) {
	const buffers = 4
	full := make(chan []byte, buffers) // room for all, so that no send can block
	empty := make(chan []byte, buffers)
	for range buffers - 1 { // frameRows holds one
		empty <- nil
	}
	s := newSplitter(len(r.Schema().Columns), store, liveBytes)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		for batch := range full {
			if err := s.split(batch); err != nil {
				return err
			}
			empty <- batch[:0]
		}
		return nil
	})
	readErr := frameRows(r, func(batch []byte) ([]byte, error) {
		full <- batch
		select {
		case next := <-empty:
			return next, ctx.Err()
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	})
	close(full)
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if readErr != nil {
		return nil, readErr
	}
	return s.table(*r.Schema()), nil // whose Tail is known only now
}

// frameRows hands batches of whole rows to swap, which returns an empty buffer.
func frameRows(r rows.Reader, swap func(batch []byte) ([]byte, error)) error {
	const batchBytes = 1 << 18
	columns := r.Schema().Columns
	var batch []byte
	number := 0
	for row, err := range rows.All(r) {
		if err != nil {
			return err
		}
		number++
		if err := checkRow(row, number, columns); err != nil {
			return err
		}
		batch = format.AppendFrames(batch, row)
		if len(batch) < batchBytes {
			continue
		}
		if batch, err = swap(batch); err != nil {
			return err
		}
	}
	_, err := swap(batch)
	return err
}

func checkRow(row rows.Row, number int, columns []rows.Column) error {
	fail := func(column, text string, args ...any) error {
		return rows.Errorf(rows.ErrData, text, args...).At(int64(number), column)
	}
	switch {
	case number > rows.MaxRows:
		return fail("", "a table is limited to %d rows", rows.MaxRows)
	case len(row.Values) != len(columns):
		return fail("", "the row has %d values for %d columns", len(row.Values), len(columns))
	case len(row.Residue) > format.MaxResidue:
		return fail("", "the source has %d bytes to keep beside this row, and the limit is 64 MiB", len(row.Residue))
	}
	for i, v := range row.Values {
		switch {
		case len(v.Data) > rows.MaxCellBytes:
			return fail(columns[i].Name, "the value has %d bytes, and the limit is 1 MiB", len(v.Data))
		case v.Kind > rows.Blob || v.Kind == rows.Null && len(v.Data) > 0:
			return fail(columns[i].Name, "a value of kind %v cannot have %d bytes", v.Kind, len(v.Data))
		}
	}
	return nil
}
