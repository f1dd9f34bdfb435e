package codes

import (
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/rule"
)

type rowScratch struct {
	located []rule.Located // for each field with rules
	pending []uint32
	touched byte
}

func newRowScratch(fields int) *rowScratch {
	return &rowScratch{located: make([]rule.Located, fields), pending: make([]uint32, fields)}
}

// Row sets the code of each field of format 2 in one row. It is much quicker than asking
// for each, since it finds a parent only once.
func (r *Records) Row(codes []uint32, row int) error {
	start := row * r.Stride
	data, err := r.Section.Span(start, start+r.Stride)
	if err != nil {
		return err
	}
	scratch := r.rowScratch.Get().(*rowScratch)
	defer r.rowScratch.Put(scratch)
	for i, number := range r.ruled {
		reader, err := r.rules.Field(number)
		if err != nil {
			return err
		}
		scratch.located[i] = reader.Start(uint32(row), 0) // the record's bits can wait
	}
	scratch.touched = r.Section.Touch(start)
	if err := rule.LocateAll(scratch.located, scratch.pending); err != nil {
		return err
	}
	for i := range r.Fields {
		codes[i] = uint32(bitio.Get(data, start+r.Fields[i].Offset, r.Fields[i].Width))
	}
	for i, number := range r.ruled {
		scratch.located[i].Offset |= codes[number]
	}
	from := 0
	for _, to := range r.levelEnds {
		if err := rule.CodeAll(scratch.located[from:to], r.ruled[from:to], codes); err != nil {
			return err
		}
		from = to
	}
	return nil
}
