package alphabet

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/internal/parallel"
	"github.com/zizu-records/zizu/internal/textlist"
)

// Spell returns the alphabet of values, and the values spelled in it.
func Spell(values *textlist.List) (*Alphabet, *textlist.List) { return ByFrequency.Spell(values) }

// Spell is the function Spell, with the letters in this order.
func (o Order) Spell(values *textlist.List) (*Alphabet, *textlist.List) {
	var counts byChar[int]
	for _, part := range parallel.Spans(values.Len(), 1<<17, func(lo, hi int) *byChar[int] { return count(values, lo, hi) }) {
		for c, n := range part.all() {
			*counts.at(c) += n
		}
	}
	a := o.alphabetOf(&counts)
	var spellings byChar[glyph]
	for letter, c := range a.chars {
		*spellings.at(rune(c)) = glyphOf(chars.AppendSequence, rune(letter))
	}
	return a, textlist.Generate(values.Len(), func(dst []byte, i int) []byte {
		var space [shortValue]rune
		list := split(space[:], values.At(i))
		end := len(dst)
		dst = slices.Grow(dst, 4*len(list))[:end+4*len(list)]
		for _, c := range list {
			g := spellings[c>>8][c&0xFF]
			binary.LittleEndian.PutUint32(dst[end:], g.bytes)
			end += int(g.size)
		}
		return dst[:end]
	})
}

const shortValue = 96 // bytes

func split(space []rune, text []byte) []rune {
	if len(text) > len(space) {
		space = make([]rune, len(text))
	}
	return chars.Split(space, text)
}

func count(values *textlist.List, lo, hi int) *byChar[int] {
	counts := new(byChar[int])
	var space [1 << 10]rune
	for i := lo; i < hi; i++ {
		for _, c := range split(space[:], values.At(i)) {
			*counts.at(c)++
		}
	}
	return counts
}

// Letters is an alphabet in reverse.
type Letters struct {
	next byChar[uint32] // the letter plus one
}

// Letters returns the way from characters to letters.
func (a *Alphabet) Letters() *Letters {
	l := new(Letters)
	for letter, c := range a.chars {
		*l.next.at(rune(c)) = uint32(letter + 1)
	}
	return l
}

// Of returns the letter for c, or -1 if the alphabet lacks it.
func (l *Letters) Of(c rune) int {
	if row := l.next[c>>8]; row != nil {
		return int(row[c&0xFF]) - 1
	}
	return -1
}

// byChar maps characters to values, in rows that exist once they are used.
type byChar[T any] [chars.Limit >> 8]*[256]T

func (m *byChar[T]) at(c rune) *T {
	if m[c>>8] == nil {
		m[c>>8] = new([256]T)
	}
	return &m[c>>8][c&0xFF]
}

func (m *byChar[T]) all() iter.Seq2[rune, T] {
	return func(yield func(rune, T) bool) {
		for high, row := range m {
			for low := 0; row != nil && low < len(row); low++ {
				if !yield(rune(high<<8|low), row[low]) {
					return
				}
			}
		}
	}
}

// Next returns the first letter of spelled text, and its size.
func Next(s []byte) (letter uint32, size int) {
	if s[0] < 0x80 {
		return uint32(s[0]), 1
	}
	return nextLong(s)
}

func nextLong(s []byte) (letter uint32, size int) {
	switch lead := uint32(s[0]); {
	case lead < 0xE0:
		return lead&0x1F<<6 | uint32(s[1]&0x3F), 2
	case lead < 0xF0:
		return lead&0x0F<<12 | uint32(s[1]&0x3F)<<6 | uint32(s[2]&0x3F), 3
	default:
		return lead&0x07<<18 | uint32(s[1]&0x3F)<<12 | uint32(s[2]&0x3F)<<6 | uint32(s[3]&0x3F), 4
	}
}

// Last returns the last letter of spelled text, and its size.
func Last(s []byte) (letter uint32, size int) { return Next(s[Floor(s, len(s)-1):]) }

// Starts reports whether a letter starts at this byte of spelled text.
func Starts(b byte) bool { return b&0xC0 != 0x80 }

// Floor returns the start of the letter that holds byte i of spelled text, or
// len(s) if i is that.
func Floor(s []byte, i int) int {
	for i < len(s) && !Starts(s[i]) {
		i--
	}
	return i
}

// CommonPrefix returns the size of the leading letters that a and b share.
func CommonPrefix(a, b []byte) int { return Floor(b, textlist.CommonPrefix(a, b)) }

// Count returns the number of letters in spelled text.
func Count(s []byte) int {
	n := len(s)
	for ; len(s) >= 8; s = s[8:] {
		word := binary.LittleEndian.Uint64(s)
		n -= bits.OnesCount64(word &^ (word << 1) & 0x8080808080808080) // bytes of the form 10xxxxxx
	}
	for _, b := range s {
		n -= int(b &^ (b << 1) >> 7)
	}
	return n
}
