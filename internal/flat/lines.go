package flat

import (
	"bytes"
	"cmp"

	"github.com/zizu-records/zizu/record/charset"
)

// Framing finds the records of fixed-width text: its lines, or if it has none,
// stretches of the layout's length.
type Framing struct {
	*Ruler
	Length int // of a record if the text has no lines, and otherwise 0

	// Period is the length at which text without lines repeats, if that is plainly
	// not the layout's. Otherwise it is 0.
	Period int

	cr, lf, endMark []byte
	lineEnd         []byte // lf, unless only cr occurs

	binary Layout // the fields in which no byte is a line end
	even   int    // if not 0, a line of this length before its ending is whole, whatever it holds
	ending []byte
}

// NewFraming returns a framing that is ready once [Framing.Find] has been called.
func NewFraming(enc *charset.Encoding, chars bool) *Framing {
	r := NewRuler(enc, chars)
	f := &Framing{Ruler: r, cr: r.Code("\r"), lf: r.Code("\n"), endMark: r.Code("\x1A")}
	if r.host {
		f.endMark = []byte{0x1A} // it comes from a PC
	}
	return f
}

// Trailer returns how many bytes at the end of last are line ends and end marks,
// and how many of those are not part of a line.
func (f *Framing) Trailer(last []byte) (all, marks int) {
	unit := len(f.lf)
	for ; ; all += unit {
		switch rest := last[:len(last)-all]; {
		case bytes.HasSuffix(rest, f.endMark):
			marks = all + unit
		case !bytes.HasSuffix(rest, f.lf) && !bytes.HasSuffix(rest, f.cr):
			return all, marks
		}
	}
}

// Survey settles the framing of a text of size bytes, from its start, the trailer that
// ends it, and the layout's length. Neither head nor size includes the trailer.
// It returns how many bytes of the trailer belong to the last record after all.
func (f *Framing) Survey(head, trailer []byte, size int64, length int) (regained int) {
	f.lineEnd = f.lf
	hasLF := f.index(head, f.lf) >= 0
	hasCR := f.index(head, f.cr) >= 0
	if hasCR && !hasLF {
		f.lineEnd = f.cr
	}
	// A binary number may end the last record with what looks like a line end or a mark.
	missing := int((int64(length) - size%int64(length)) % int64(length))
	wholeBinary := len(f.lf) == 1 && !f.chars && missing <= len(trailer) && f.HasBinary(head)
	endsALine := len(trailer) > 0 && !bytes.HasPrefix(trailer, f.endMark) && !wholeBinary

	switch {
	case hasLF || hasCR:
		if f.hasLines(head, length, wholeBinary) {
			return 0
		}
	case endsALine && f.Width(head) < 2*length: // the only one
		if f.index(trailer, f.lf) < 0 {
			f.lineEnd = f.cr
		}
		return 0
	case f.Width(head) <= length:
		return 0
	}
	f.Length = length
	if period := f.edges(head).period(length); period != length {
		f.Period = period
	}
	if wholeBinary {
		return missing
	}
	return 0
}

// hasLines reports whether the line ends in head are what they seem, and not bytes of a
// binary number or a line break in a value. With wholeBinary set, the text has binary
// data, and as many bytes as a whole number of records.
func (f *Framing) hasLines(head []byte, length int, wholeBinary bool) bool {
	const fewRecords = 16 // so few may show no period
	lines := f.measureLines(head)
	if lines.usual%length == 0 && wholeBinary {
		// The layout reaches over that byte of the records. It is a line end if it is
		// an LF that ends every record; a CR is as likely the sign of a packed number.
		return lines.first == lines.usual && lines.longest == lines.usual && bytes.Equal(f.lineEnd, f.lf)
	}
	if lines.regular || lines.longest < 2*length {
		return true
	}
	// Real lines of several widths can repeat too, but then every repeat has line ends.
	if period := f.edges(head).period(length); period > 0 {
		return 2*lines.total < 3*period*lines.count
	}
	return !wholeBinary || lines.total > fewRecords*length
}

// lineWidths describes the widths of some lines, with their line ends.
type lineWidths struct {
	count, total   int
	first, longest int
	usual          int  // the width of the lines that hold the most text
	regular        bool // several have that width, and they hold most of the text
}

func (f *Framing) measureLines(text []byte) lineWidths {
	var w lineWidths
	held := map[int]int{}
	for len(text) > 0 {
		size, line, _ := f.Split(text, true)
		text = text[size:]
		width := f.Width(line)
		w.first = cmp.Or(w.first, width)
		w.longest = max(w.longest, width)
		w.count++
		w.total += width
		held[width] += width
		if held[width] > held[w.usual] {
			w.usual = width
		}
	}
	// The last line has lost its line end to the trailer.
	last := w.usual - f.Width(f.lf)
	alike := held[w.usual] + held[last] + held[last-f.Width(f.cr)]
	w.regular = alike > w.usual && 2*alike > w.total
	return w
}

// index is bytes.Index for a whole character.
func (f *Framing) index(s, char []byte) int {
	for at := 0; ; at++ {
		i := bytes.Index(s[at:], char)
		if i < 0 {
			return -1
		}
		if at += i; at%len(char) == 0 {
			return at
		}
	}
}

// Split is a [bufio.SplitFunc] that yields each record with its line end.
func (f *Framing) Split(data []byte, atEOF bool) (advance int, record []byte, _ error) {
	advance = f.recordSize(data, atEOF)
	if advance == 0 {
		return 0, nil, nil
	}
	return advance, data[:advance], nil
}

// recordSize returns 0 if data is too short to tell.
func (f *Framing) recordSize(data []byte, atEOF bool) int {
	const longestChar = 4
	if f.Length > 0 {
		first, rest := f.Cut(data, f.Length)
		if len(rest) < longestChar && !atEOF {
			return 0
		}
		return len(first)
	}
	if f.even > 0 {
		stride := f.even + len(f.ending)
		if len(data) >= stride && bytes.HasPrefix(data[f.even:], f.ending) {
			return stride
		}
		if len(data) < stride && !atEOF {
			return 0
		}
	}
	if i := f.indexInText(data, f.lineEnd); i >= 0 {
		return i + len(f.lineEnd)
	}
	if atEOF {
		return len(data)
	}
	return 0
}

// CutLineEnd parts a record from its line end.
func (f *Framing) CutLineEnd(record []byte) (line, end []byte) {
	line = record
	switch {
	case f.Length > 0 || len(record)%len(f.lf) != 0:
	case f.even > 0 && len(record) >= f.even && bytes.Equal(record[f.even:], f.ending):
		line = record[:f.even]
	default:
		line = f.trimInText(f.trimInText(record, f.lf), f.cr)
	}
	return line, record[len(line):]
}

// trimInText takes char off the end of a record, unless it lies in a binary field.
func (f *Framing) trimInText(record, char []byte) []byte {
	trimmed := bytes.TrimSuffix(record, char)
	if f.isBinary(len(trimmed)) {
		return record
	}
	return trimmed
}
