// Package pattern tests values against what a search wants: whole, or a phrase at a time.
package pattern

import (
	"bytes"

	"github.com/zizu-records/zizu/record/rows"
)

// Place is where in a value the wanted text must stand.
type Place uint8

// The places.
const (
	Whole Place = iota
	Start
	Anywhere
)

// Pattern is what a search wants.
type Pattern struct {
	Text       []byte
	Place      Place
	IgnoreCase bool // of ASCII letters
	Null       bool // NULL is wanted, and the other fields are zero
}

// New returns the pattern for some text. It heeds IgnoreCase only if that can make
// a difference, since a search that heeds case can follow the order of an index.
func New(text []byte, place Place, ignoreCase bool) Pattern {
	if !ignoreCase || !bytes.ContainsFunc(text, isLetter) {
		return Pattern{Text: text, Place: place}
	}
	return Pattern{Text: appendLower(nil, text), Place: place, IgnoreCase: true}
}

// Ordered reports whether the matches lie together in the order of bytes.
func (p *Pattern) Ordered() bool { return p.Place != Anywhere && !p.IgnoreCase }

// Matches tests a value, whose letters it may change to lower case.
func (p *Pattern) Matches(v rows.Value) bool {
	if p.Null || v.Kind == rows.Null {
		return p.Null && v.Kind == rows.Null
	}
	if p.IgnoreCase {
		appendLower(v.Data[:0], v.Data)
	}
	switch p.Place {
	case Start:
		return bytes.HasPrefix(v.Data, p.Text)
	case Anywhere:
		return bytes.Contains(v.Data, p.Text)
	}
	return bytes.Equal(v.Data, p.Text)
}

func isLetter(c rune) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func lower(b byte) byte {
	if 'A' <= b && b <= 'Z' {
		return b + 'a' - 'A'
	}
	return b
}

func appendLower(dst, text []byte) []byte {
	for _, b := range text {
		dst = append(dst, lower(b))
	}
	return dst
}
