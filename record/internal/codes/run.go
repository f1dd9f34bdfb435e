package codes

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/rule"
)

// Run finds the codes of consecutive rows, which is faster than one by one. It keeps
// those of each field of format 2, which may be the parent of others.
type Run struct {
	First, Rows int

	records *Records
	found   []found // by a field's number
	latest  found   // for a field that has none
	scratch rule.Scratch
}

type found struct {
	codes []uint32
	err   error
	valid bool
}

// Reset moves the run to n rows of the records.
func (r *Run) Reset(records *Records, first, n int) {
	r.records = records
	r.First = first
	r.Rows = n
	r.found = slices.Grow(r.found[:0], len(records.Fields))[:len(records.Fields)]
	for i := range r.found {
		r.found[i].valid = false
	}
}

// Codes returns a field's code in each row. They are valid until the next call.
func (r *Run) Codes(f *Field) ([]uint32, error) {
	memo := &r.latest
	if f.numbered {
		memo = &r.found[f.number]
	}
	if !memo.valid {
		memo.codes = slices.Grow(memo.codes[:0], r.Rows)[:r.Rows]
		memo.err = r.read(memo.codes, f)
		memo.valid = f.numbered
	}
	return memo.codes, memo.err
}

func (r *Run) read(codes []uint32, f *Field) error {
	stride := r.records.Stride
	data, err := r.records.Section.Span(r.First*stride, (r.First+r.Rows)*stride)
	if err != nil {
		return err
	}
	bitio.GetAll(codes, data, r.First*stride+f.Offset, stride, f.Width)
	if !f.ruled {
		return nil
	}
	reader, err := r.records.rules.Field(f.number)
	if err != nil {
		return err
	}
	var parents [rule.MaxRules][]uint32
	for i := range reader.Steps {
		parent := reader.Steps[i].Parent
		if parent == rule.ByRow {
			continue
		}
		if parents[i], err = r.Codes(&r.records.Fields[parent]); err != nil {
			return err
		}
	}
	return reader.ReadRun(codes, uint32(r.First), parents[:], &r.scratch)
}
