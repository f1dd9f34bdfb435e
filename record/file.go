// Package record writes and reads .zizu files: tables in which every row is a
// record of the same length, and can be read at once by its number.
//
// Each value is cut into L groups of characters, each group is stored as one
// code, and code tables in the same file hold each phrase once. In format 2 a record
// holds only what the row's other codes and its neighbours leave unsaid.
//
// [Create] makes a file from any [rows.Reader], and [Open] opens one. Rows and columns
// count from 0 here, and from 1 in error messages.
//
// Errors about the data are of type [*rows.Error]. No read returns a wrong value:
// a damaged page gives an error of class [rows.ErrDamaged] for the rows that
// need it, and leaves the others readable.
package record

import (
	"errors"
	"io/fs"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/edsrzf/mmap-go"

	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/reader"
	"github.com/zizu-records/zizu/record/rows"
)

// File is an open .zizu file. Any number of goroutines may read it at once.
type File struct {
	name   string
	table  *reader.Table // nil until it has opened
	schema *rows.Schema
	rows   int

	mapping mmap.MMap
	canary  canary
	closed  atomic.Bool
	ahead   sync.WaitGroup // the goroutines that decode ahead of a Reader
}

// Sniff reports whether a file that begins with head is a .zizu file, or a damaged one.
func Sniff(head []byte) bool { return format.Sniff(head) }

// Open maps the file called path into memory. It reads only the header and the
// schema; other pages are checked on first use. See [File.SetCacheLimit] for its memory.
func Open(path string) (*File, error) {
	mapping, err := mapFile(path)
	if err != nil {
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			err = e.Err
		}
		return nil, &rows.Error{Class: rows.ErrData, File: path, Err: err}
	}
	f := &File{name: path, mapping: mapping}
	if err := f.open(mapping); err != nil {
		_ = f.Close() // err matters more
		return nil, err
	}
	return f, nil
}

// OpenBytes opens a file that is held in memory, which must not change.
func OpenBytes(data []byte) (*File, error) {
	f := new(File)
	if err := f.open(data); err != nil {
		return nil, err
	}
	return f, nil
}

func mapFile(path string) (mmap.MMap, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("this is not a regular file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info.Size() == 0 { // which cannot be mapped
		return nil, nil
	}
	return mmap.Map(file, mmap.RDONLY, 0)
}

func (f *File) open(data []byte) error {
	return f.guarded(wholeFile, func() (err error) {
		f.canary = newCanary(data)
		if f.table, err = reader.Open(data); err != nil {
			return err
		}
		f.schema = &f.table.Catalog.Schema
		f.rows = f.table.Catalog.Rows
		return nil
	})
}

// Close releases the file. It must not run beside a read; later reads fail.
func (f *File) Close() error {
	if f.closed.Swap(true) || f.mapping == nil {
		return nil
	}
	f.ahead.Wait()
	return f.mapping.Unmap()
}

// Len returns the number of rows.
func (f *File) Len() int { return f.rows }

// Schema returns the table's schema, which the caller must not change.
func (f *File) Schema() *rows.Schema { return f.schema }

// AppendCell adds the bytes of one cell to dst, and tells its kind. Once the
// cell's phrases are in the cache it allocates nothing, if dst has room.
func (f *File) AppendCell(dst []byte, row, column int) (data []byte, kind rows.Kind, err error) {
	if uint(row) >= uint(f.rows) || uint(column) >= uint(len(f.schema.Columns)) || f.closed.Load() {
		return dst, 0, f.checkPlace(row, column)
	}
	defer f.guard(debug.SetPanicOnFault(true), &err, place{row, column}) // guarded, without its closure
	data, kind, err = f.table.Columns[column].Append(dst, row)
	if !f.canary.alive() {
		return dst, 0, errShrunk
	}
	return data, kind, err
}

// Cell returns the value of one cell.
func (f *File) Cell(row, column int) (rows.Value, error) {
	data, kind, err := f.AppendCell(nil, row, column)
	if err != nil {
		return rows.Value{}, err
	}
	return rows.Value{Kind: kind, Data: data}, nil
}

// Cells returns a column's values in consecutive rows, several times as fast as [File.Cell] would.
// It returns from 1 to n of them, beginning at the row first: fewer at the table's end,
// and where values are very long or damaged. An error is always that of the first row.
func (f *File) Cells(first, n, column int) (cells []rows.Value, err error) {
	if err := f.checkPlace(first, column); err != nil {
		return nil, err
	}
	const mostRows = 1 << 12
	err = f.guarded(place{first, column}, func() error {
		cells, _ = f.table.Columns[column].Run(first, min(max(n, 1), mostRows, f.rows-first))
		return nil
	})
	if err == nil && cells == nil {
		cells = make([]rows.Value, 1)
		cells[0], err = f.Cell(first, column)
	}
	if err != nil {
		return nil, err
	}
	return cells, nil
}

// Row returns the values of one row.
func (f *File) Row(row int) (rows.Row, error) {
	if err := f.checkPlace(row, 0); err != nil {
		return rows.Row{}, err
	}
	var values rows.Row
	read := false
	err := f.guarded(place{row, -1}, func() error {
		values, read = f.table.RuledRow(row)
		return nil
	})
	if err != nil {
		return rows.Row{}, err
	}
	if read {
		return values, nil
	}
	b := batch{file: f, first: row, rows: 1}
	b.decode()
	return b.row(0)
}

// Groups returns the pieces in which a cell is stored: its L groups, of which
// some may be empty, or its segments if the column is partitioned.
func (f *File) Groups(row, column int) (groups [][]byte, err error) {
	if err := f.checkPlace(row, column); err != nil {
		return nil, err
	}
	err = f.guarded(place{row, column}, func() error {
		groups, err = f.table.Columns[column].Groups(row)
		return err
	})
	if err != nil {
		return nil, err
	}
	return groups, nil
}

func (f *File) checkPlace(row, column int) error {
	if uint(row) >= uint(f.rows) {
		return rows.InFile(f.name, rows.Errorf(rows.ErrOption, "there is no row %d: the table has %d", row+1, f.rows))
	}
	return f.checkColumn(column)
}

func (f *File) checkColumn(column int) error {
	if f.closed.Load() {
		return fs.ErrClosed
	}
	if n := len(f.schema.Columns); uint(column) >= uint(n) {
		return rows.InFile(f.name, rows.Errorf(rows.ErrOption, "there is no column %d: the table has %d", column+1, n))
	}
	return nil
}
