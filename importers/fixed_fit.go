package importers

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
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
	return cmp.Or(r.checkShifts(), r.checkBinary())
}

// checkUnit stops a layout of characters from being read as one of bytes, which
// would put the wrong text in every column.
func (r *fixedReader) checkUnit() error {
	if r.in.opt.LayoutUnit != "" || r.framing.Length > 0 || r.layout.HasTypes() || flat.IsHost(r.enc) {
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
	if r.in.opt.RecordLength > 0 {
		return rows.Errorf(rows.ErrData, "the text repeats every %s, but --record-length is %d, so its rows are shifted", wording.Count(r.framing.Period, unit), r.length).
			WithHint("zizu layout shows the records.")
	}
	e := rows.Errorf(rows.ErrData, "the text has no line ends and repeats every %s, but the layout has %d, so its rows are shifted",
		wording.Count(r.framing.Period, unit), r.framing.Length)
	if excess < 0 {
		return e.WithHint("The layout is %s too long. Check the fields' lengths.", wording.Count(-excess, unit))
	}
	return e.WithHint("If each record ends in a filler of %s, pass --record-length %d.", wording.Count(excess, unit), r.framing.Period)
}

// checkShifts warns of each column of a host in which many values begin within Chinese text.
func (r *fixedReader) checkShifts() error {
	if !flat.IsHost(r.enc) {
		return nil
	}
	shifted := r.countFields(flat.BeginsShifted)
	for _, i := range r.fields {
		p := &r.shape.Parts[i]
		if p.Kind != flat.Text || 4*shifted[i] <= len(r.firstLines) || !r.wants(p.Column) {
			continue
		}
		e := rows.Errorf(rows.ErrData, "begins after the shift-out of its Chinese text, which is therefore misread").
			WithHint("Move its start to the shift-out (0E), or give it the type graphic and leave both shifts out of it.")
		if err := r.in.log.warn(doubtfulLayouts, e.At(0, columnLabel(r.schema.Columns, p.Column))); err != nil {
			return err
		}
	}
	return nil
}

// countFields counts for each part the first records in which it passes a test.
func (r *fixedReader) countFields(test func(raw []byte) bool) []int {
	counts := make([]int, len(r.cuts))
	for _, line := range r.firstLines {
		r.cutLine(line)
		for _, i := range r.fields {
			if test(r.cuts[i]) {
				counts[i]++
			}
		}
	}
	return counts
}

// checkBinary warns of each column in which many values are not text at all. Packed
// numbers become BLOBs, whose hexadecimal digits are their own, if no record can cut one short.
func (r *fixedReader) checkBinary() error {
	if r.enc.Unit() != 1 {
		return nil
	}
	binary := r.countFields(r.framing.HasBinary)
	packed := r.countFields(flat.IsPacked)
	for _, i := range r.fields {
		p := &r.shape.Parts[i]
		if p.Kind == flat.Number || 4*binary[i] <= len(r.firstLines) || !r.wants(p.Column) {
			continue
		}
		e := rows.Errorf(rows.ErrData, "holds binary data, not text, and is read as text all the same").
			WithHint("If it is a number, give it the type binary or packed in the layout. To leave it out, pass --columns with the others.")
		if 10*packed[i] >= 9*len(r.firstLines) && r.framing.Length > 0 && !r.shape.Chars {
			p.Kind = flat.Bytes
			e = rows.Errorf(rows.ErrData, "holds packed decimal numbers (COMP-3), not text; they are not decoded, but kept as BLOBs").
				WithHint("To read the numbers, give the layout a column named type, and this field the type packed.")
		}
		if err := r.in.log.warn(doubtfulLayouts, e.At(0, columnLabel(r.schema.Columns, p.Column))); err != nil {
			return err
		}
	}
	return nil
}

// checkTypes warns if the first records and the last are of several types.
func (r *fixedReader) checkTypes() error {
	if r.framing.Period > 0 || r.only != nil || r.in.log.rejected > 0 && r.layout.HasTypes() { // then they are no rows
		return nil
	}
	lines := r.firstLines
	if r.in.log.rows > int64(len(lines)) {
		lines = append(lines, bytes.Clone(r.lastLine))
	}
	if e := r.errTypes(lines); e != nil {
		return r.in.log.warn(doubtfulLayouts, e)
	}
	return nil
}

// errTypes returns nil unless the lines are of several types.
func (r *fixedReader) errTypes(lines [][]byte) *rows.Error {
	found, ok := flat.FindTypes(lines, r.layout, r.framing.Ruler)
	if !ok {
		return nil
	}
	place := r.shape.Span(found.Start, found.Width)
	advice := "give the layout a field for the code, and pass --only FIELD"
	for _, f := range r.layout {
		if f.Start == found.Start && f.Width == found.Width {
			place = "column " + columnLabel(r.schema.Columns, f.Column)
			advice = "pass --only " + columnLabel(r.schema.Columns, f.Column)
		}
	}
	codes := make([]string, len(found.Codes))
	for i, code := range found.Codes {
		codes[i] = fmt.Sprintf(`"%s"`, charset.Printable([]byte(code)))
	}
	e := rows.Errorf(rows.ErrData, "it seems to have %d types of record, marked %s in %s, and one layout cuts them all",
		len(codes), strings.Join(codes, ", "), place)
	return e.WithHint("To read one type, %s=%s.", advice, charset.Printable(bytes.TrimSpace([]byte(found.Codes[0]))))
}

// checkSingle warns if a line that --only passes over may have swallowed the next.
func (r *fixedReader) checkSingle(line []byte) error {
	if !r.framing.MayBeSeveral(line) {
		return nil
	}
	log := r.in.log
	return log.warn(doubtfulLayouts, log.errorf("a record of another type may end where the layout has a number, and then the next record is left out with it"))
}

// rejectShort sets aside the last record of a text without line ends.
func (r *fixedReader) rejectShort(line []byte) error {
	log := r.in.log
	if r.framing.Period > 0 && !log.dropBroken { // setting it aside would mend nothing
		return r.errLength()
	}
	why := log.errorf("the text has no line ends, and its last record has a length of %d, not %d", r.framing.Width(line), r.framing.Length)
	return log.reject(why.At(r.records, "").WithHint("If the records are longer than the layout, pass --record-length."), r.shown(line))
}

// rejectNumber sets aside a record in which a part is not the number that the layout says.
func (r *fixedReader) rejectNumber(line []byte, part int, cause error) error {
	log := r.in.log
	if r.framing.Period > 0 && !log.dropBroken {
		return r.errLength()
	}
	p := &r.shape.Parts[part]
	offset := r.offset
	for _, raw := range r.cuts[1:part] {
		offset += int64(len(raw))
	}
	why := log.errorf("column %s has % X at offset %d, which is not a %s number: %w",
		columnLabel(r.schema.Columns, p.Column), r.cuts[part], offset, p.Codec.Usage, cause)
	if r.framing.Length > 0 {
		why.Row = r.records
	}
	if !log.dropBroken {
		why.Hint = r.adviceOnNumber(line)
	}
	return log.reject(why, r.shown(line))
}

func (r *fixedReader) adviceOnNumber(line []byte) string {
	const general = "Check the field's place and type in the layout."
	if r.only != nil {
		return general
	}
	lines := r.firstLines
	if r.records > int64(len(lines)) {
		lines = append(slices.Clip(lines), line)
	}
	if e := r.errTypes(lines); e != nil {
		return "The file has several types of record. " + e.Hint
	}
	return general + " If this is a record of another type, such as a header, --only COL=VALUE passes over it."
}

// shown returns a record for the file of rejects: as text, or if it has binary fields, in hexadecimal.
func (r *fixedReader) shown(line []byte) []byte {
	if r.layout.HasBinary() {
		return fmt.Appendf(nil, `\x%x`, line)
	}
	return r.enc.Decode(nil, line)
}
