package importers

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// This file tests a layout against the records that it cuts.

const doubtfulLayouts = "doubtful layouts"

// checkFit runs the tests that the first records are enough for. It may change the kind of a part.
func (r *fixedReader) checkFit() error {
	if err := r.checkUnit(); err != nil {
		return err
	}
	if r.framing.Period > 0 { // then the columns hold anything
		return r.in.log.warn(doubtfulLayouts, r.errLength())
	}
	return r.checkBinary()
}

// checkUnit stops a layout of characters from being read as one of bytes, which
// would put the wrong text in every column.
func (r *fixedReader) checkUnit() error {
	if r.in.opt.LayoutUnit != "" || r.framing.Length > 0 {
		return nil
	}
	chars := flat.NewRuler(r.enc, true)
	longer := false
	for _, line := range r.firstLines {
		if chars.Width(line) != r.layout.End() {
			return nil
		}
		longer = longer || len(line) > r.layout.End()
	}
	if !longer {
		return nil
	}
	return rows.Errorf(rows.ErrData, "the lines have the layout's length, %d, in characters but not in bytes", r.layout.End()).
		WithHint("Pass --layout-unit chars, or --layout-unit bytes if the layout does count bytes.")
}

// errLength says that records without line ends have another length than the layout.
func (r *fixedReader) errLength() *rows.Error {
	unit := r.shape.Unit()
	excess := r.framing.Period - r.framing.Length
	e := rows.Errorf(rows.ErrData, "the text has no line ends and repeats every %s, but the layout has %d, so its rows are shifted",
		wording.Count(r.framing.Period, unit), r.framing.Length)
	if excess < 0 {
		return e.WithHint("The layout is %s too long. Check the fields' lengths.", wording.Count(-excess, unit))
	}
	return e.WithHint("If each record ends in a filler, add a last field of %s to the layout.", wording.Count(excess, unit))
}

// checkBinary warns of each column in which many values are not text at all. Packed
// numbers become BLOBs, whose hexadecimal digits are their own, if no record can cut one short.
func (r *fixedReader) checkBinary() error {
	if r.enc.Unit() != 1 {
		return nil
	}
	binary := make([]int, len(r.cuts))
	packed := make([]int, len(r.cuts))
	for _, line := range r.firstLines {
		r.cutLine(line)
		for i, raw := range r.cuts {
			if flat.HasBinary(raw) {
				binary[i]++
			}
			if flat.IsPacked(raw) {
				packed[i]++
			}
		}
	}
	for i := range r.shape.Parts {
		p := &r.shape.Parts[i]
		if p.Kind == flat.Gap || 4*binary[i] <= len(r.firstLines) || !r.wants(p.Column) {
			continue
		}
		e := rows.Errorf(rows.ErrData, "holds binary data, not text, and is read as text all the same").
			WithHint("To leave the column out, pass --columns with the others.")
		if 10*packed[i] >= 9*len(r.firstLines) && r.framing.Length > 0 && !r.shape.Chars {
			p.Kind = flat.Bytes
			e = rows.Errorf(rows.ErrData, "holds packed decimal numbers (COMP-3), not text; they are not decoded, but kept as BLOBs")
		}
		if err := r.in.log.warn(doubtfulLayouts, e.At(0, columnLabel(r.schema.Columns, p.Column))); err != nil {
			return err
		}
	}
	return nil
}

// checkTypes warns if the first records and the last are of several types.
func (r *fixedReader) checkTypes() error {
	if r.framing.Period > 0 {
		return nil
	}
	lines := r.firstLines
	if r.in.log.rows > int64(len(lines)) {
		lines = append(lines, bytes.Clone(r.lastLine))
	}
	found, ok := flat.FindTypes(lines, r.layout, r.framing.Ruler)
	if !ok {
		return nil
	}
	place := r.shape.Span(found.Start, found.Width)
	for _, f := range r.layout {
		if f.Start == found.Start && f.Width == found.Width {
			place = "column " + columnLabel(r.schema.Columns, f.Column)
		}
	}
	codes := make([]string, len(found.Codes))
	for i, code := range found.Codes {
		codes[i] = fmt.Sprintf(`"%s"`, charset.Printable([]byte(code)))
	}
	e := rows.Errorf(rows.ErrData, "it seems to have %d types of record, marked %s in %s, and one layout cuts them all",
		len(codes), strings.Join(codes, ", "), place)
	return r.in.log.warn(doubtfulLayouts, e.WithHint("Put each type in a file of its own, with its own layout."))
}
