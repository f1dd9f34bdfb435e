package parquet

import (
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/zizu-records/zizu/record/rows"
)

// batchValues is how many values pass to or from the library at once.
const batchValues = 256

// columnReader yields the cells of one column, a chunk at a time.
type columnReader struct {
	*Column

	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader // of page
	batch  [batchValues]parquet.Value
	ready  []parquet.Value // the part of batch that has not been yielded
	stored []byte
}

// next may build the cell in buf.
func (c *columnReader) next(buf []byte) (rows.Value, error) {
	for len(c.ready) == 0 {
		if err := c.fill(); err != nil {
			return rows.Value{}, libraryError(err)
		}
	}
	value := c.ready[0]
	c.ready = c.ready[1:]
	if value.IsNull() {
		return rows.Value{Kind: rows.Null, Data: buf}, nil
	}
	c.stored = value.AppendBytes(c.stored[:0])
	if c.physical == format.Int32 {
		c.stored = c.stored[:4] // it may have been widened
	}
	cell, ok := c.form(buf, c.stored)
	switch {
	case !ok:
		return rows.Value{}, damaged("a value is not one that its type allows")
	case len(cell.Data) > rows.MaxCellBytes: // at once, for every column may repeat it
		return rows.Value{}, rows.Errorf(rows.ErrData, "the cell is longer than 1 MiB, which is the limit")
	}
	return cell, nil
}

// fill reads a batch, or else moves on to the next page.
func (c *columnReader) fill() error {
	if c.page != nil {
		n, err := c.values.ReadValues(c.batch[:])
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		c.ready = c.batch[:n]
		if n > 0 {
			return nil
		}
		c.releasePage()
	}
	page, err := c.pages.ReadPage()
	if err != nil {
		return err
	}
	c.page = page
	c.values = page.Values()
	return nil
}

func (c *columnReader) releasePage() {
	parquet.Release(c.page)
	c.page = nil
	c.ready = nil
}

func (c *columnReader) closeChunk() {
	c.releasePage()
	if c.pages != nil {
		_ = c.pages.Close() // it only returns buffers
		c.pages = nil
	}
}

// libraryError tells a failure to read the file from a fault in what was read. The
// latter is not wrapped, since it may be an io.EOF that is not the end of the table.
func libraryError(err error) error {
	_, isIO := errors.AsType[*fs.PathError](err)
	if isIO || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return damaged("%s", err.Error())
}
