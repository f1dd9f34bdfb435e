// Package alphabet is the conversion table between a column's characters and
// the small numbers, its letters, that stand for them in the file.
//
// Frequent characters usually get the first letters. The encoder works on spelled text:
// letters in the bit patterns of UTF-8, which are compact, sort as the letters
// do, and can be read backwards.
package alphabet

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/page"
)

// Alphabet is a list of characters. It is safe for concurrent use.
type Alphabet struct {
	chars  []uint32 // by letter: a few runs, each ascending
	glyphs []glyph
}

// A glyph is a character's bytes, ready to be stored in one move.
type glyph struct{ bytes, size uint32 }

func glyphOf(appendBytes func([]byte, rune) []byte, c rune) glyph {
	var text [4]byte
	size := len(appendBytes(text[:0], c))
	return glyph{binary.LittleEndian.Uint32(text[:]), uint32(size)}
}

func newAlphabet(list []uint32) *Alphabet {
	a := &Alphabet{chars: list, glyphs: make([]glyph, len(list))}
	for letter, c := range list {
		a.glyphs[letter] = glyphOf(chars.Append, rune(c))
	}
	return a
}

// byFrequency orders characters by the magnitude of their counts. Finer order
// would cost more to store than it saves.
func byFrequency(list []uint32, counts *byChar[int]) *Alphabet {
	class := func(c uint32) int { return bits.Len(uint(*counts.at(rune(c)))) }
	slices.SortStableFunc(list, func(a, b uint32) int { return cmp.Compare(class(b), class(a)) })
	return newAlphabet(list)
}

// Order is how the letters of an alphabet are numbered.
type Order int

// The orders. In the last two, values sort as they do in UTF-8, or the other way round,
// which makes a table a little larger.
const (
	ByFrequency Order = iota
	Ascending
	Descending
)

const maxRuns = 64 // of ascending characters

func (o Order) alphabetOf(counts *byChar[int]) *Alphabet {
	list := present(counts)
	switch {
	case o == Ascending:
		return newAlphabet(list)
	case o == Descending && len(list) <= maxRuns: // each letter is a run
		slices.Reverse(list)
		return newAlphabet(list)
	}
	return byFrequency(list, counts)
}

func present(counts *byChar[int]) (list []uint32) {
	for c, n := range counts.all() {
		if n > 0 {
			list = append(list, uint32(c))
		}
	}
	return list
}

// Len returns the number of letters.
func (a *Alphabet) Len() int { return len(a.chars) }

// Append adds the character for letter to dst.
func (a *Alphabet) Append(dst []byte, letter uint32) []byte {
	g := a.glyphs[letter]
	return binary.LittleEndian.AppendUint32(dst, g.bytes)[:len(dst)+int(g.size)]
}

// Marshal returns the alphabet's section: its ascending runs.
func (a *Alphabet) Marshal() []byte {
	var runs [][]uint32
	for rest := a.chars; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n] > rest[n-1] {
			n++
		}
		runs, rest = append(runs, rest[:n]), rest[n:]
	}
	var w bitio.Writer
	w.Number(len(runs))
	for _, run := range runs {
		w.Set(run)
	}
	return w.Bytes()
}

// Read reads what Marshal wrote.
func Read(s *page.Section) (*Alphabet, error) {
	r, err := s.Reader()
	if err != nil {
		return nil, err
	}
	var list []uint32
	for range r.Count(maxRuns) {
		list = r.AppendSet(list, int(chars.Limit))
	}
	if !r.OK() || len(list) > int(chars.Limit) {
		return nil, s.Malformed()
	}
	return newAlphabet(list), nil
}
