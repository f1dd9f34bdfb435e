package flat

import (
	"bytes"

	"github.com/zizu-records/zizu/record/charset"
)

// Framing finds the records of fixed-width text: its lines, or if it has none,
// stretches of the layout's length.
type Framing struct {
	*Ruler
	Length int // of a record if the text has no lines, and otherwise 0

	cr, lf, endMark []byte
	lineEnd         []byte // lf, unless only cr occurs
}

// NewFraming returns a framing that is ready once [Framing.Survey] has been called.
func NewFraming(enc *charset.Encoding, chars bool) *Framing {
	r := NewRuler(enc, chars)
	return &Framing{Ruler: r, cr: r.Code("\r"), lf: r.Code("\n"), endMark: r.Code("\x1A")}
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

// Survey settles the framing from the start of a text, the trailer that ends it,
// and the layout's length.
func (f *Framing) Survey(head, trailer []byte, length int) {
	f.lineEnd = f.lf
	switch {
	case f.index(head, f.lf) >= 0:
	case f.index(head, f.cr) >= 0:
		f.lineEnd = f.cr
	case len(trailer) > 0 && !bytes.HasPrefix(trailer, f.endMark) && f.Width(head) < 2*length: // one line
		if f.index(trailer, f.lf) < 0 {
			f.lineEnd = f.cr
		}
	case f.Width(head) > length:
		f.Length = length
	}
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
	const longestChar = 4
	if f.Length > 0 {
		if first, rest := f.Cut(data, f.Length); len(rest) >= longestChar || atEOF {
			advance = len(first)
		}
	} else if i := f.index(data, f.lineEnd); i >= 0 {
		advance = i + len(f.lineEnd)
	} else if atEOF {
		advance = len(data)
	}
	if advance == 0 {
		return 0, nil, nil
	}
	return advance, data[:advance], nil
}

// CutLineEnd parts a record from its line end.
func (f *Framing) CutLineEnd(record []byte) (line, end []byte) {
	line = record
	if f.Length == 0 && len(record)%len(f.lf) == 0 {
		line = bytes.TrimSuffix(bytes.TrimSuffix(record, f.lf), f.cr)
	}
	return line, record[len(line):]
}
