package flat

import (
	"bytes"
	"io"
	"slices"

	"github.com/zizu-records/zizu/record/charset"
)

// This file settles a [Framing] for a whole text. If its records are all text, their
// line ends are taken at face value unless they look like data: see [Framing.Survey].
// If their length was given, or they have binary fields in which any byte may occur,
// the length comes first, and line ends count only where they agree with it.

const (
	surveyBytes    = 1 << 20 // beside a few records, which may be longer
	longestTrailer = 1024
)

// Find settles how the records of text are parted, and returns where the last one ends.
// They have the given length without their line ends, which is certain if it is exact.
func (f *Framing) Find(text *io.SectionReader, layout Layout, length int, exact bool) (end int64, err error) {
	head, err := readAt(text, 0, surveyBytes+8*int64(length))
	if err != nil {
		return 0, err
	}
	last, err := readAt(text, max(0, text.Size()-longestTrailer), longestTrailer)
	if err != nil {
		return 0, err
	}
	f.binary = layout.binaryFields()
	if exact || len(f.binary) > 0 {
		return f.findByLength(head, last, text.Size(), length, exact), nil
	}
	f.lf = slices.MaxFunc(f.feeds(), func(a, b []byte) int { return bytes.Count(head, a) - bytes.Count(head, b) })
	trailer, marks := f.Trailer(last)
	size := text.Size() - int64(trailer)
	regained := f.Survey(head[:min(int64(len(head)), size)], last[len(last)-trailer:], size, length)
	if f.Length > 0 {
		return size + int64(regained), nil
	}
	return text.Size() - int64(marks), nil
}

func readAt(text *io.SectionReader, offset, most int64) ([]byte, error) {
	data := make([]byte, min(most, text.Size()-offset))
	_, err := io.ReadFull(io.NewSectionReader(text, offset, most), data)
	return data, err
}

// feeds lists what may end a line, alone or after a CR.
func (f *Framing) feeds() [][]byte {
	if f.host {
		return bytes.Split([]byte(hostLineEnds), nil)
	}
	return [][]byte{f.Code("\n")}
}

func (f *Framing) findByLength(head, last []byte, size int64, length int, exact bool) (end int64) {
	hasLines := f.findEvenLines(head, last, size, length)
	if !hasLines && !f.fitsWithoutLines(head, last, size, length) {
		hasLines = f.findLines(head, length, exact)
	}
	if hasLines {
		return size - int64(f.endMarks(last, length))
	}
	f.Length = length
	if period := f.edges(head).period(length); period != length {
		f.Period = period
	}
	trailer := int64(f.anyTrailer(last))
	excess := size % int64(length)
	if f.chars || excess > trailer { // then the last record may be too short
		return size - trailer
	}
	return size - excess
}

// endMarks returns how many bytes at the end of last follow the last line, whose usual length is given.
// A binary number may end in the mark's byte, so after one a mark counts only if it follows the last line end.
func (f *Framing) endMarks(last []byte, length int) int {
	if !f.isBinary(length - 1) {
		_, marks := f.Trailer(last)
		return marks
	}
	lines := bytes.TrimRight(last, string(f.endMark))
	if bytes.HasSuffix(lines, f.lf) || bytes.HasSuffix(lines, f.cr) {
		return len(last) - len(lines)
	}
	return 0
}

// anyTrailer returns how many bytes at the end of last may be line ends and end marks.
func (f *Framing) anyTrailer(last []byte) (longest int) {
	for _, feed := range f.feeds() {
		f.lf = feed
		trailer, _ := f.Trailer(last)
		longest = max(longest, trailer)
	}
	return longest
}

// findEvenLines reports whether one line end follows each record of the length.
func (f *Framing) findEvenLines(head, last []byte, size int64, length int) bool {
	const manyRecords = 8 // so many prove it, even if the text ends otherwise
	if f.chars {
		return false
	}
	for _, feed := range f.feeds() {
		f.lf = feed
		marks := f.endMarks(last, length)
		for _, ending := range [][]byte{slices.Concat(f.cr, f.lf), f.lf, f.cr} {
			stride := length + len(ending)
			records := countEndings(head, length, ending)
			excess := int((size - int64(marks)) % int64(stride))
			if records >= manyRecords || records > 0 && (excess == 0 || excess == length) {
				f.setLines(length, ending)
				return true
			}
		}
	}
	return false
}

// countEndings returns the number of whole records in head, or 0 unless the ending follows each.
func countEndings(head []byte, length int, ending []byte) (records int) {
	for stride := length + len(ending); len(head) >= stride; head = head[stride:] {
		if !bytes.HasPrefix(head[length:], ending) {
			return 0
		}
		records++
	}
	return records
}

// fitsWithoutLines reports whether the text is a whole number of records, in which
// only binary fields have the bytes of a line end.
func (f *Framing) fitsWithoutLines(head, last []byte, size int64, length int) bool {
	excess := size % int64(length)
	if f.chars || excess > int64(f.anyTrailer(last)) {
		return false
	}
	head = head[:min(int64(len(head)), size-excess)]
	for _, lineEnd := range append(f.feeds(), f.cr) {
		for record := range slices.Chunk(head, length) {
			if f.indexInText(record, lineEnd) >= 0 {
				return false
			}
		}
	}
	return true
}

// findLines reports whether head is lines of any widths that can be records of the length.
func (f *Framing) findLines(head []byte, length int, exact bool) bool {
	lineEnds := f.feeds()
	if len(f.binary) == 0 { // otherwise a lone CR is likelier the minus of a number that the layout has missed
		lineEnds = append(lineEnds, f.cr)
	}
	for _, lineEnd := range lineEnds {
		f.setLines(0, lineEnd)
		if f.indexInText(head, lineEnd) < 0 {
			continue
		}
		lines := f.measureLines(head)
		noneLonger := lines.longest <= length+f.Width(f.cr)+f.Width(f.lf)
		// What ends every second record, say, is a byte of a field that the layout does not know.
		evenlyLonger := lines.regular && lines.usual%length != 0
		if noneLonger || !exact && (evenlyLonger || lines.longest < 2*length) {
			return true
		}
	}
	return false
}

// setLines makes the records lines that end so. If even is not 0, that is their usual length.
func (f *Framing) setLines(even int, ending []byte) {
	f.even = even
	f.ending = ending
	f.lineEnd = ending[len(ending)-len(f.cr):]
	if !bytes.Equal(f.lineEnd, f.cr) {
		f.lf = f.lineEnd
	}
}

// indexInText returns the place of the first char in a record that is in no binary field, or -1.
func (f *Framing) indexInText(record, char []byte) int {
	for from := 0; ; {
		i := f.index(record[from:], char)
		if i < 0 {
			return -1
		}
		if !f.isBinary(from + i) {
			return from + i
		}
		from += i + len(char)
	}
}

func (f *Framing) isBinary(offset int) bool {
	_, found := slices.BinarySearchFunc(f.binary, offset, func(field Field, offset int) int {
		return oneIf(field.Start > offset) - oneIf(field.Start+field.Width <= offset)
	})
	return found
}

// MayBeSeveral reports whether a line has a line end within it, which was taken for
// part of a binary field although the line's length does not bear that out.
func (f *Framing) MayBeSeveral(line []byte) bool {
	return f.Length == 0 && len(line) != f.even && f.index(line, f.lineEnd) >= 0
}

// Describe records the framing in a shape, so that skipped records can be counted.
func (f *Framing) Describe(s *Shape) {
	switch {
	case f.Length > 0:
		s.RecordLength = f.Length
	case f.even > 0:
		s.RecordLength = f.even
		s.LineEnd = f.ending
	default:
		s.LineEnd = f.lineEnd
	}
}

// framingOf is the inverse of [Framing.Describe]. It returns nil if the shape says nothing usable.
func framingOf(s *Shape, enc *charset.Encoding) *Framing {
	f := NewFraming(enc, s.Chars)
	f.binary = s.Layout().binaryFields()
	switch {
	case len(s.LineEnd) >= len(f.cr):
		f.setLines(s.RecordLength, s.LineEnd)
	case s.RecordLength > 0:
		f.Length = s.RecordLength
	default:
		return nil
	}
	return f
}
