package parquet

import (
	"cmp"
	"errors"
	"io"
	"strconv"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/zizu-records/zizu/internal/figures"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Reader yields the rows of a file. Text is as the file has it, and may not be UTF-8.
type Reader struct {
	Columns []Column

	file    *parquet.File
	wide    *parquet.File   // see widened; nil until it is needed
	checker chunkChecker    // as each row group begins
	readers []*columnReader // nil for a column that is not selected
	row     []rows.Value

	read      int64
	nextGroup int
	inGroup   int64 // rows left there

	maxTableBytes int64
	tableBytes    int64
}

// NewReader reads the footer of a file. The caller selects columns, and closes the Reader.
func NewReader(src io.ReaderAt, size int64) (_ *Reader, err error) {
	defer catchDamage(&err)
	footer, end, err := readFooter(src, size)
	if err != nil {
		return nil, err
	}
	columns, leaves, err := columnsOf(footer.Schema)
	if err != nil {
		return nil, err
	}
	if len(columns) == 0 {
		return nil, rows.Errorf(rows.ErrData, "it has no columns")
	}
	if err := checkGroups(footer, leaves); err != nil {
		return nil, err
	}
	file, err := openFile(src, size)
	if err != nil {
		return nil, libraryError(err)
	}
	r := &Reader{
		Columns:       columns,
		file:          file,
		checker:       chunkChecker{file: src, end: end, room: min(max(heldRatio*size, heldAtLeast), heldAtMost)},
		readers:       make([]*columnReader, len(columns)),
		row:           make([]rows.Value, len(columns)),
		maxTableBytes: max(tableRatio*size, tableAtLeast),
	}
	for i := range r.row {
		r.row[i].Kind = rows.Null
	}
	if footer.NumRows > r.maxTableBytes/cellBytes/int64(len(columns)) {
		return nil, r.tooLarge()
	}
	return r, nil
}

func openFile(src io.ReaderAt, size int64) (*parquet.File, error) {
	return parquet.OpenFile(src, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
}

func (r *Reader) tooLarge() error {
	return rows.Errorf(rows.ErrData, "its %s rows expand to more than %s MiB, which is the limit for a file of this size",
		figures.Grouped(r.file.NumRows()), figures.Grouped(r.maxTableBytes>>20)).WithHint("If it is sound, export it again in several files.")
}

// Select has column i read, which must not be Unreadable. The others are NULL in every row.
// It must come before the first Read.
func (r *Reader) Select(i int) {
	r.readers[i] = &columnReader{Column: &r.Columns[i]}
}

// Read returns the next row, which is valid until the next call, or io.EOF.
func (r *Reader) Read() (_ []rows.Value, err error) {
	defer catchDamage(&err)
	for r.inGroup == 0 {
		if err := r.beginGroup(); err != nil {
			return nil, err
		}
	}
	for i, c := range r.readers {
		if c == nil {
			continue
		}
		cell, err := c.next(r.row[i].Data[:0])
		if err != nil {
			return nil, r.locate(err, i)
		}
		r.row[i] = cell
		r.tableBytes += cellBytes + int64(len(cell.Data))
	}
	if r.tableBytes > r.maxTableBytes {
		return nil, r.tooLarge()
	}
	r.inGroup--
	r.read++
	return r.row, nil
}

func (r *Reader) beginGroup() error {
	groups := r.file.Metadata().RowGroups
	if r.nextGroup == len(groups) {
		return io.EOF
	}
	group := &groups[r.nextGroup]
	checker := r.checker
	for i, c := range r.readers {
		if c == nil || group.NumRows == 0 {
			continue
		}
		firstCodec := groups[0].Columns[c.leaf].MetaData.Codec
		if err := checker.check(&group.Columns[c.leaf], c.Column, firstCodec, group.NumRows); err != nil {
			return r.locate(err, i)
		}
		if err := r.beginChunk(c, &group.Columns[c.leaf].MetaData); err != nil {
			return r.locate(libraryError(err), i)
		}
	}
	r.nextGroup++
	r.inGroup = group.NumRows
	return nil
}

func (r *Reader) beginChunk(c *columnReader, meta *format.ColumnMetaData) (err error) {
	file := r.file
	if needsWidening(meta) {
		if r.wide == nil {
			r.wide, err = widened(*r.file.Metadata())
		}
		if err != nil {
			return err
		}
		file = r.wide
	}
	chunk := file.RowGroups()[r.nextGroup].ColumnChunks()[c.leaf]
	c.closeChunk()
	c.pages = chunk.(*parquet.FileColumnChunk).PagesFrom(r.file)
	return nil
}

// locate puts err at the row being read, in column i.
func (r *Reader) locate(err error, i int) error {
	if e, ok := errors.AsType[*rows.Error](err); ok {
		return e.At(r.read+1, r.Label(i))
	}
	return err
}

// Label returns what a message calls column i.
func (r *Reader) Label(i int) string {
	return cmp.Or(charset.Printable([]byte(r.Columns[i].Name)), "#"+strconv.Itoa(i+1))
}

// Share returns how much of the table has been read, from 0 to 1.
func (r *Reader) Share() float64 { return float64(r.read) / float64(max(r.file.NumRows(), 1)) }

// Close releases the pages.
func (r *Reader) Close() {
	for _, c := range r.readers {
		if c != nil {
			c.closeChunk()
		}
	}
}
