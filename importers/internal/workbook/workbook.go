// Package workbook reads the cell values of XLSX, Excel 97 and OpenDocument
// workbooks as rows of text.
//
// It reads XLSX itself because excelize's row iterator ends a damaged sheet
// without an error, drops escaped surrogate pairs, and gives a number either
// rounded or without its format.
package workbook

import (
	"errors"
	"io"
	"io/fs"
	"iter"

	"github.com/zizu-records/zizu/record/rows"
)

// Book is an open workbook. Its sheets are read one at a time.
type Book struct {
	Application string   // that wrote an XLSX file, if it says
	Sheets      []*Sheet // those that hold a value

	xml, cells, memory budget
}

// Sheet is a named grid of cells.
type Sheet struct {
	Name  string
	Width int // the columns that it claims to use, or 0 if it does not say

	read  func(*grid) error
	book  *Book
	spent int64 // of the book's budget, by the last pass
}

// Sniff returns the format of the workbook in r, or "" if it is none.
func Sniff(r io.ReaderAt, size int64) string {
	if isOLE(r) {
		return "xls"
	}
	switch p, err := newParts(r, size, budget{}); {
	case err != nil:
	case p.has(odsContent), p.has(odsManifest):
		return "ods"
	case p.has("_rels/.rels"):
		return "xlsx"
	}
	return ""
}

// Open reads the list of sheets of a workbook in any of the three formats.
// Its limits go by stored, the size that it had before any outer compression was undone.
func Open(r io.ReaderAt, size, stored int64) (*Book, error) {
	expansion := newBudget(stored, expansionRatio)
	book := &Book{xml: expansion, cells: expansion, memory: newBudget(stored, memoryRatio)}
	if err := book.open(r, size); err != nil {
		return nil, classify(err)
	}
	return book, nil
}

func (b *Book) open(r io.ReaderAt, size int64) error {
	format := Sniff(r, size)
	if format == "xls" {
		return b.openOLE(r, size)
	}
	if isEarlyExcel(r) {
		return earlyExcelError()
	}
	switch p, err := newParts(r, size, b.xml); {
	case err != nil:
		return err
	case format == "ods":
		return b.openODS(p)
	case format == "xlsx":
		return b.openXLSX(p)
	}
	return errors.New("the ZIP archive is not a workbook")
}

// Rows iterates over the rows that hold a value, each valid until the next.
// An error is yielded once, and ends the iteration.
func (s *Sheet) Rows() iter.Seq2[*Row, error] {
	return func(yield func(*Row, error) bool) {
		cells := &s.book.cells
		cells.left += s.spent // a sheet counts once, however often it is read
		before := cells.left
		err := s.read(&grid{budget: cells, yield: func(r *Row) bool { return yield(r, nil) }})
		s.spent = before - cells.left
		if err != nil && !errors.Is(err, errStopped) {
			yield(nil, classify(err))
		}
	}
}

// add lists the sheet unless it is empty. One that cannot be read is listed
// too, so that it fails when it is chosen and does not stand in the way of others.
func (b *Book) add(s *Sheet) {
	s.book = b
	for range s.Rows() { //nolint:errcheck // the error comes again with every pass
		b.Sheets = append(b.Sheets, s)
		break
	}
}

// classify blames the content for every error that is not the operating system's.
func classify(err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok || errors.Is(err, rows.ErrData) {
		return err
	}
	return &rows.Error{Class: rows.ErrData, Err: err}
}
