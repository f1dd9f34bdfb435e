// Package flat takes fixed-width records apart and puts them together again, byte
// for byte. It serves both fixed-width text and DBF.
//
// A [Shape] says what a file's records have in common: the fields, their usual
// padding, and the usual bytes between them. A row's residue lists the ways in
// which its record differs from that. Both are stored in .zizu files, in the forms
// that docs/legacy.md describes, and neither may change.
package flat

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/zizu-records/zizu/record/rows"
)

// MaxRecord bounds the width of a record, and the length of a line.
const MaxRecord = 16 << 20

const version = 1

// Shape describes the records of one file.
type Shape struct {
	Preamble []byte // what comes before them: a byte order mark, a title, a DBF header
	Chars    bool   // widths count characters, not bytes
	Parts    []Part // of a record, in order
	Beside   []File // the files that go with this one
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
	Padding Padding // Text only: the usual one
}

// Kind says how a part holds its value.
type Kind uint8

// The kinds. All but the first two are Visual FoxPro's, and little-endian.
const (
	Gap      Kind = iota // no value: a filler, a line end, skipped records
	Text                 // encoded and padded
	Bytes                // a blob
	Int32                // an integer
	Float64              // a real number
	Currency             // ten-thousandths in 64 bits
	DateTime             // a Julian day and milliseconds, 32 bits each
	kinds
)

// Layout returns the places of the fields, without names.
func (s *Shape) Layout() (l Layout) {
	start := 0
	for _, p := range s.Parts {
		if p.Kind != Gap {
			l = append(l, Field{Column: p.Column, Start: start, Width: p.Width})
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
	head := []byte{version, 0}
	if s.Chars {
		head[1] = 1
	}
	head = appendNumbers(appendBytes(head, s.Preamble), len(s.Parts))
	for _, p := range s.Parts {
		if head = appendNumbers(head, int(p.Kind), p.Width); p.Kind == Gap {
			head = appendBytes(head, p.Usual)
		} else {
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
	if v := w.number(127); v > version {
		return nil, rows.Errorf(rows.ErrDamaged, "the stored layout has version %d, and this zizu knows version %d", v, version).
			WithHint("Upgrade zizu.")
	} else if v < version {
		w.fail()
	}
	s := &Shape{Chars: w.number(1) == 1, Preamble: w.bytes()}
	seen, room := make([]bool, columns), MaxRecord
	for n := w.number(4 * rows.MaxColumns); n > 0 && !w.bad; n-- {
		p := w.part(columns, room)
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

func (w *wire) part(columns, room int) Part {
	p := Part{Kind: Kind(w.number(int(kinds) - 1)), Width: w.number(room)}
	if p.Kind == Gap {
		p.Usual = w.bytes()
	} else {
		p.Column, p.Padding = w.number(columns-1), Padding(w.number(int(paddings)-1))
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
