// Package census finds the characters that need care in a migration: private-use
// characters, stray bytes, and those that a target encoding lacks.
package census

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/charset"
)

// Place is where a text is. Row 0 is the names of the columns.
type Place struct {
	Input  string
	Part   string // the sheet or the table, if the input has such
	Row    int64
	Column string
}

// Entry is what has been found of one character.
type Entry struct {
	Char    rune   // not a valid rune if it marks a stray byte
	Kind    string // chars.PrivateUse, chars.Unmappable or chars.Stray
	Lacking bool   // the target has no code for it
	Count   int64

	// These describe its first occurrence.
	First   Place
	Code    []byte // in the source's encoding; empty if that has none, as after a char map
	Example string // a few characters around it, safe to print
}

// Census counts characters over any number of tables.
type Census struct {
	target  *charset.Encoding
	entries map[rune]*Entry
	encoded []byte
}

// New begins a census. target may be nil.
func New(target *charset.Encoding) *Census {
	return &Census{target: target, entries: map[rune]*Entry{}}
}

// Add looks through a text that was read in the encoding source.
func (c *Census) Add(text []byte, source *charset.Encoding, place *Place) {
	for at, lead := range text {
		if lead < 0xED { // marks and private-use characters all begin higher
			continue
		}
		char, size := chars.Next(text[at:])
		if kindOf(text[at:at+size]) != chars.Unmappable {
			c.entry(char, text, at, source, place).Count++
		}
	}
	if c.target != nil {
		c.addLacking(text, source, place)
	}
}

// addLacking encodes the text whole, and not by character, since Big5-HKSCS has
// codes for some accents only together with their letters.
func (c *Census) addLacking(text []byte, source *charset.Encoding, place *Place) {
	for done := 0; ; {
		var err error
		c.encoded, err = c.target.Encode(c.encoded[:0], text[done:])
		lack, ok := errors.AsType[*charset.UnmappableError](err)
		if !ok {
			return
		}
		e := c.entry(lack.Char, text, done+lack.Offset, source, place)
		e.Lacking = true
		if e.Kind == chars.Unmappable { // Add has counted the other kinds
			e.Count++
		}
		done += lack.Offset + lack.Size
	}
}

// entry returns that of char, which is at text[at:].
func (c *Census) entry(char rune, text []byte, at int, source *charset.Encoding, place *Place) *Entry {
	if e, ok := c.entries[char]; ok {
		return e
	}
	spelt := chars.Append(nil, char)
	e := &Entry{Char: char, Kind: kindOf(spelt), First: *place, Example: around(text, at)}
	e.Code = charset.Strays(spelt)
	if e.Code == nil {
		e.Code, _ = source.Encode(nil, spelt) // empty if it fails
	}
	c.entries[char] = e
	return e
}

// kindOf returns the kind that one character has, if it is in the census at all.
func kindOf(char []byte) string {
	switch {
	case !utf8.Valid(char):
		return chars.Stray
	case charset.PrivateUse(char) > 0:
		return chars.PrivateUse
	}
	return chars.Unmappable
}

// around returns the character at text[at:] with a few on either side.
func around(text []byte, at int) string {
	const reach = 4
	before := chars.Count(text[:at])
	start := chars.Skip(text, max(before-reach, 0))
	end := at + chars.Skip(text[at:], min(chars.Count(text[at:]), 1+reach))
	example := charset.Printable(text[start:end])
	if start > 0 {
		example = "…" + example
	}
	if end < len(text) {
		example += "…"
	}
	return example
}

// Entries lists what was found, kind by kind, and the most frequent first.
func (c *Census) Entries() []*Entry {
	kinds := []string{chars.PrivateUse, chars.Unmappable, chars.Stray}
	return slices.SortedFunc(maps.Values(c.entries), func(a, b *Entry) int {
		return cmp.Or(
			cmp.Compare(slices.Index(kinds, a.Kind), slices.Index(kinds, b.Kind)),
			cmp.Compare(b.Count, a.Count),
			cmp.Compare(a.Char, b.Char))
	})
}
