// Package workbook reads the cell values of XLSX, Excel 97 and OpenDocument
// workbooks as rows of text.
//
// It reads XLSX itself because excelize's row iterator ends a damaged sheet
// without an error, drops escaped surrogate pairs, and gives a number either
// rounded or without its format.
package workbook

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"

	"github.com/zizu-records/zizu/record/rows"
)

// Book is an open workbook. Its sheets are read one at a time.
type Book struct {
	Format      string  // xlsx, xls or ods
	Application string  // that wrote an XLSX file, if it says
	Sheets      []Sheet // those that hold a value
}

// Sheet is a named grid of cells.
type Sheet struct {
	Name string
	read func(*grid) error
	size int64 // of the file
}

// Open reads the list of sheets of a workbook in any of the three formats.
func Open(r io.ReaderAt, size int64) (*Book, error) {
	head := make([]byte, len(oleMagic))
	if _, err := r.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	open := openZipped
	if string(head) == oleMagic {
		open = openOLE
	}
	book, err := open(r, size)
	if err != nil {
		return nil, classify(err)
	}
	return book, nil
}

func openZipped(r io.ReaderAt, size int64) (*Book, error) {
	z, err := zip.NewReader(r, size)
	if errors.Is(err, zip.ErrFormat) {
		return nil, errors.New("the file is not a workbook, or is cut short")
	} else if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no part is ever extracted
		return nil, err
	}
	parts := newParts(z, size)
	if parts.has(odsContent) || parts.has(odsManifest) {
		return openODS(parts)
	}
	return openXLSX(parts)
}

// Rows iterates over the rows that hold a value, each valid until the next.
// An error is yielded once, and ends the iteration.
func (s Sheet) Rows() iter.Seq2[*Row, error] {
	return func(yield func(*Row, error) bool) {
		g := &grid{budget: newBudget(s.size), yield: func(r *Row) bool { return yield(r, nil) }}
		err := s.read(g)
		if err != nil && !errors.Is(err, errStopped) {
			yield(nil, s.fail(err))
		}
	}
}

func (s Sheet) fail(err error) error {
	err = classify(err)
	if e, ok := errors.AsType[*rows.Error](err); ok {
		return &rows.Error{Class: e.Class, Err: fmt.Errorf("sheet %q: %w", s.Name, e.Err), Hint: e.Hint}
	}
	return err
}

// add lists the sheet if it holds a value.
func (b *Book) add(s Sheet) error {
	for _, err := range s.Rows() {
		b.Sheets = append(b.Sheets, s)
		return err
	}
	return nil
}

// classify blames the content for every error that is not the operating system's.
func classify(err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok || errors.Is(err, rows.ErrData) {
		return err
	}
	return &rows.Error{Class: rows.ErrData, Err: err}
}

func passwordError() error {
	return rows.Errorf(rows.ErrData, "the workbook is password-protected").
		WithHint("Open it in a spreadsheet program and save a copy without the password.")
}
