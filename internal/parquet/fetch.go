package parquet

import (
	"errors"
	"io"

	"github.com/parquet-go/parquet-go"
)

// Fetch decodes n rows from the first on and discards them, as quickly as the library
// can. It serves to time the format, so it makes none of the checks of a [Reader], and is
// only for a file that a [Writer] has just made.
func Fetch(src io.ReaderAt, size, first, n int64) error {
	file, err := parquet.OpenFile(src, size)
	if err != nil {
		return err
	}
	for _, group := range file.RowGroups() {
		if wanted := min(n, group.NumRows()-first); wanted > 0 {
			for _, chunk := range group.ColumnChunks() {
				if err := fetchValues(chunk, first, wanted); err != nil {
					return err
				}
			}
			n -= wanted
		}
		first = max(first-group.NumRows(), 0)
	}
	return nil
}

func fetchValues(chunk parquet.ColumnChunk, first, n int64) error {
	pages := chunk.Pages()
	defer pages.Close()
	if err := pages.SeekToRow(first); err != nil {
		return err
	}
	values := make([]parquet.Value, min(n, 1024))
	for n > 0 {
		page, err := pages.ReadPage()
		if err != nil {
			return err
		}
		for reader := page.Values(); err == nil && n > 0; {
			var read int
			read, err = reader.ReadValues(values)
			n -= int64(read)
		}
		parquet.Release(page)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
	}
	return nil
}
