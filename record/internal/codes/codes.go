// Package codes finds a row's codes. It is the one place that knows where in a
// file a code lies.
package codes

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/page"
)

// Records is a file's records.
type Records struct {
	Section *page.Section
	Stride  int // bits from one to the next
}

// Field is one code of every row: one position of one column.
type Field struct {
	Offset, Width int // in bits, within a record
}

// After returns the field that lies n of f's own size further on.
func (f Field) After(n int) Field { return Field{f.Offset + n*f.Width, f.Width} }

// Code returns a field's code in one row.
func (r *Records) Code(f Field, row int) (uint32, error) {
	pos := row*r.Stride + f.Offset
	data := r.Section.Whole()
	if data == nil {
		var err error
		if data, err = r.Section.Span(pos, pos+f.Width); err != nil {
			return 0, err
		}
	}
	return uint32(bitio.Get(data, pos, f.Width)), nil
}

// Run finds the codes of consecutive rows, which is faster than one by one.
type Run struct {
	First, Rows int

	records *Records
	codes   []uint32
}

// Reset moves the run to n rows of the records.
func (r *Run) Reset(records *Records, first, n int) {
	r.records = records
	r.First = first
	r.Rows = n
}

// Codes returns a field's code in each row. They are valid until the next call.
func (r *Run) Codes(f Field) ([]uint32, error) {
	stride := r.records.Stride
	data, err := r.records.Section.Span(r.First*stride, (r.First+r.Rows)*stride)
	if err != nil {
		return nil, err
	}
	r.codes = slices.Grow(r.codes[:0], r.Rows)[:r.Rows]
	pos := r.First*stride + f.Offset
	for i := range r.codes {
		r.codes[i] = uint32(bitio.Get(data, pos+i*stride, f.Width))
	}
	return r.codes, nil
}
