// Package flat takes fixed-width records apart and puts them together again, byte
// for byte. It serves both fixed-width text and DBF.
//
// A [Shape] says what a file's records have in common: the fields, their usual
// padding, and the usual bytes between them. A row's residue lists the ways in
// which its record differs from that. Both are stored in .zizu files, in the forms
// that docs/format.md describes, and neither may change.
package flat

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/zizu-records/zizu/internal/flat/number"
	"github.com/zizu-records/zizu/record/rows"
)

// MaxRecord bounds the width of a record, and the length of a line.
const MaxRecord = 16 << 20

// The versions of a head. The first is written whenever it will do, so that older readers can restore the source.
const (
	plainVersion    = 1
	extendedVersion = 2
)

// Shape describes the records of one file.
type Shape struct {
	Preamble []byte // what comes before them: a byte order mark, a title, a DBF header
	Chars    bool   // widths count characters, not bytes
	Parts    []Part // of a record, in order
	Beside   []File // the files that go with this one

	// Extended is set if a record has numbers or a host's text, or may be skipped for its
	// type. Only then are the next two stored, which say how the records are parted.
	Extended     bool
	RecordLength int    // without the line end; 0 for lines of any length
	LineEnd      []byte // empty if there are no lines
}

// File is a companion file, such as a .cpg.
type File struct {
	Ext     string
	Content []byte
}

// Part is a field, or the bytes between two.
type Part struct {
	Kind    Kind
	Width   int     // 0 for a gap that has no place in the layout, such as a line end
	Usual   []byte  // Gap only
	Column  int     // fields only: the place in the row
	Padding Padding // Text and Graphic only: the usual one

	Codec number.Codec // Number only
	Blank byte         // Number only: what usually fills a field that has no number
}

// Kind says how a part holds its value.
type Kind uint8

// The kinds. Those from Int32 to DateTime are Visual FoxPro's, and little-endian.
const (
	Gap      Kind = iota // no value: a filler, a line end, skipped records
	Text                 // encoded and padded
	Bytes                // a blob
	Int32                // an integer
	Float64              // a real number
	Currency             // ten-thousandths in 64 bits
	DateTime             // a Julian day and milliseconds, 32 bits each
	Graphic              // a host's double-byte text, without shifts
	Number               // zoned, packed or binary
	kinds
)

func (k Kind) isText() bool { return k == Text || k == Graphic }

// Layout returns the places of the fields, without names.
func (s *Shape) Layout() (l Layout) {
	start := 0
	for _, p := range s.Parts {
		if p.Kind != Gap {
			l = append(l, Field{Column: p.Column, Start: start, Width: p.Width, Graphic: p.Kind == Graphic, Number: p.Codec.Format})
		}
		start += p.Width
	}
	return l
}

// Unit names what widths count.
func (s *Shape) Unit() string {
	if s.Chars {
		return "character"
	}
	return "byte"
}

// Span names a place in a record counting from 1. A width of 0 means all that follows.
func (s *Shape) Span(start, width int) string {
	switch width {
	case 0:
		return fmt.Sprintf("from %s %d on", s.Unit(), start+1)
	case 1:
		return fmt.Sprintf("%s %d", s.Unit(), start+1)
	}
	return fmt.Sprintf("%ss %d to %d", s.Unit(), start+1, start+width)
}

// Marshal returns the form of s that [rows.Source.Head] holds.
func (s *Shape) Marshal() []byte {
	head := appendNumbers(nil, plainVersion, oneIf(s.Chars))
	if s.Extended {
		head = appendNumbers(nil, extendedVersion, oneIf(s.Chars), s.RecordLength)
		head = appendBytes(head, s.LineEnd)
	}
	head = appendNumbers(appendBytes(head, s.Preamble), len(s.Parts))
	for _, p := range s.Parts {
		head = appendNumbers(head, int(p.Kind), p.Width)
		switch p.Kind {
		case Gap:
			head = appendBytes(head, p.Usual)
		case Number:
			head = p.appendNumberFormat(appendNumbers(head, p.Column))
		default:
			head = appendNumbers(head, p.Column, int(p.Padding))
		}
	}
	head = appendNumbers(head, len(s.Beside))
	for _, f := range s.Beside {
		head = appendBytes(appendBytes(head, []byte(f.Ext)), f.Content)
	}
	return head
}

// Unmarshal reads the Head of a table with the given number of columns.
func Unmarshal(head []byte, columns int) (*Shape, error) {
	w := wire{rest: head}
	version := w.number(127)
	if version > extendedVersion {
		return nil, rows.Errorf(rows.ErrDamaged, "the stored layout has version %d, and this zizu knows those up to %d", version, extendedVersion).
			WithHint("Upgrade zizu.")
	}
	if version < plainVersion {
		w.fail()
	}
	s := &Shape{Extended: version == extendedVersion, Chars: w.number(1) == 1}
	lastKind := DateTime
	if s.Extended {
		s.RecordLength = w.number(MaxRecord)
		s.LineEnd = w.bytes()
		lastKind = Number
	}
	s.Preamble = w.bytes()
	seen, room := make([]bool, columns), MaxRecord
	for n := w.number(4 * rows.MaxColumns); n > 0 && !w.bad; n-- {
		p := w.part(columns, room, lastKind)
		if p.Kind != Gap && !w.bad {
			if seen[p.Column] {
				w.fail()
			}
			seen[p.Column] = true
		}
		s.Parts, room = append(s.Parts, p), room-p.Width
	}
	for n := w.number(len(companions)); n > 0; n-- {
		f := File{string(w.bytes()), w.bytes()}
		if !slices.Contains(companions[:], f.Ext) { // it becomes part of a path
			w.fail()
		}
		s.Beside = append(s.Beside, f)
	}
	if w.bad || len(w.rest) > 0 || slices.Contains(seen, false) {
		return nil, rows.Errorf(rows.ErrDamaged, "the stored layout is damaged, or is not of this table")
	}
	return s, nil
}

var companions = [...]string{".cpg", ".dbt", ".fpt"}

func (w *wire) part(columns, room int, lastKind Kind) Part {
	p := Part{Kind: Kind(w.number(int(lastKind))), Width: w.number(room)}
	switch p.Kind {
	case Gap:
		p.Usual = w.bytes()
	case Number:
		p.Column = w.number(columns - 1)
		w.numberFormat(&p)
	default:
		p.Column = w.number(columns - 1)
		p.Padding = Padding(w.number(int(paddings) - 1))
	}
	return p
}

func appendNumbers(dst []byte, numbers ...int) []byte {
	for _, n := range numbers {
		dst = binary.AppendUvarint(dst, uint64(n))
	}
	return dst
}

func appendBytes(dst, b []byte) []byte { return append(appendNumbers(dst, len(b)), b...) }

// wire reads what the two functions above wrote. After a fault it yields zeros.
type wire struct {
	rest []byte
	bad  bool
}

func (w *wire) fail() { w.rest, w.bad = nil, true }

func (w *wire) number(most int) int {
	n, size := binary.Uvarint(w.rest)
	if size <= 0 || most < 0 || n > uint64(most) {
		w.fail()
		return 0
	}
	w.rest = w.rest[size:]
	return int(n)
}

func (w *wire) bytes() []byte {
	n := w.number(len(w.rest))
	if n > len(w.rest) {
		w.fail()
		return nil
	}
	b := w.rest[:n:n]
	w.rest = w.rest[n:]
	return b
}
