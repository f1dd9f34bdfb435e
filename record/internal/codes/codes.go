// Package codes finds a row's codes. It is the one place that knows where in a file
// a code lies: whole in the record, or in format 2, behind rules and parents.
package codes

import (
	"sync"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/internal/rule"
)

// Records is a file's records. It is safe for concurrent use.
type Records struct {
	Section *page.Section
	Stride  int // bits from one to the next

	// The rest is for format 2.
	Fields     []Field // by number
	rules      *rule.File
	ruled      []int // the numbers of the fields that have rules, level by level
	levelEnds  []int // in ruled; a field's parents lie in earlier levels
	rowScratch sync.Pool
}

// Field is one code of every row: one position of one column.
type Field struct {
	Offset, Width int // in bits, within a record

	numbered bool // it is one of format 2, which another may have as its parent
	ruled    bool // the record holds less than its code
	number   int
}

// After returns the field that lies n of f's own size further on.
func (f Field) After(n int) Field { return Field{Offset: f.Offset + n*f.Width, Width: f.Width} }

// UseRules gives the records the fields of format 2, in the levels of [rule.Levels].
func (r *Records) UseRules(fields []rule.Field, levels [][]int, rules *rule.File) {
	r.rules = rules
	offset := 0
	for number, f := range fields {
		r.Fields = append(r.Fields, Field{Offset: offset, Width: f.Width, numbered: true, ruled: !f.IsPlain(), number: number})
		offset += f.Width
	}
	for _, level := range levels {
		for _, number := range level {
			if r.Fields[number].ruled {
				r.ruled = append(r.ruled, number)
			}
		}
		r.levelEnds = append(r.levelEnds, len(r.ruled))
	}
	r.rowScratch.New = func() any { return newRowScratch(len(r.ruled)) }
}

// Code returns a field's code in one row.
func (r *Records) Code(f *Field, row int) (uint32, error) {
	pos := row*r.Stride + f.Offset
	data := r.Section.Whole()
	if data == nil {
		var err error
		if data, err = r.Section.Span(pos, pos+f.Width); err != nil {
			return 0, err
		}
	}
	bits := uint32(bitio.Get(data, pos, f.Width))
	if !f.ruled {
		return bits, nil
	}
	return r.follow(f.number, row, bits)
}

func (r *Records) follow(field, row int, bits uint32) (uint32, error) {
	reader, err := r.rules.Field(field)
	if err != nil {
		return 0, err
	}
	at := reader.Start(uint32(row), bits)
	if err := at.Locate(); err != nil {
		return 0, err
	}
	parent := at.Place
	if at.Step.Parent != rule.ByRow {
		if parent, err = r.Code(&r.Fields[at.Step.Parent], row); err != nil {
			return 0, err
		}
	}
	return at.Step.Code(parent, at.Offset)
}

// Expand makes ready all that a field's own rules may need, and returns its size in memory.
func (r *Records) Expand(f *Field) (bytes int, err error) {
	if !f.ruled {
		return 0, nil
	}
	reader, err := r.rules.Field(f.number)
	if err != nil {
		return 0, err
	}
	return reader.ExpandAll()
}
