package charset

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
)

// table converts an encoding other than Unicode's own. A code is a character's one, two
// or four bytes as a big-endian number. Zero means none, in both directions.
// The methods in this file that take text are for the encodings that extend ASCII.
type table struct {
	id     id
	chars  [1 << 16]rune   // by code of one or two bytes
	codes  [1 << 16]uint32 // by character of the basic plane
	beyond map[rune]uint32 // the codes of other characters
	quads  []uint16        // GB18030: the basic plane's characters with four-byte codes
	planes []rune          // EUC-TW: the characters with four-byte codes, by [planeIndex]

	writesQuads bool
}

// An entry of table.chars may hold a letter and, above accentShift, its accent.
const (
	accentShift = 21
	letterMask  = 1<<accentShift - 1
)

// add gives c a code. Of twin codes, the first one added is the one written.
func (t *table) add(code uint32, c rune) {
	if code <= 0xFFFF {
		t.chars[code] = c
	} else if index, ok := planeIndex(code); ok {
		t.planes[index] = c
	}
	switch {
	case t.code(c) != 0:
	case c <= 0xFFFF:
		t.codes[c] = code
	default:
		t.beyond[c] = code
	}
}

func (t *table) code(c rune) uint32 {
	if c <= 0xFFFF {
		return t.codes[c]
	}
	return t.beyond[c]
}

// next decodes the first character of src, which does not begin with ASCII.
func (t *table) next(src []byte) (c rune, size int) {
	if c := t.chars[src[0]]; c != 0 {
		return c, 1
	}
	if len(src) < 2 {
		return notText, 1
	}
	lead, trail := src[0], src[1]
	if c := t.chars[uint16(lead)<<8|uint16(trail)]; c != 0 {
		return c, 2
	}
	if t.id == idEUCTW {
		return t.nextEUCTW(src)
	}
	if t.id == idGB18030 && len(src) >= 4 {
		if c := t.quadChar(src); c != 0 {
			return c, 4
		}
	}
	// A well-formed pair that is not assigned stays a pair, lest its second byte
	// take the first of the next character.
	high := trail >= 0xA1 || trail >= 0x80 && t.id == idGB18030
	if t.id != idWindows1252 && 0x81 <= lead && lead <= 0xFE && high && trail <= 0xFE {
		return notText, 2
	}
	return notText, 1
}

func (t *table) decode(dst, src []byte) []byte {
	dst = slices.Grow(dst, len(src)+len(src)/2)
	for i := 0; i < len(src); {
		if src[i] < utf8.RuneSelf {
			dst = append(dst, src[i])
			i++
			continue
		}
		if i+1 < len(src) {
			if c := t.chars[binary.BigEndian.Uint16(src[i:])]; 0x800 <= c && c <= 0xFFFF {
				dst = append(dst, 0xE0|byte(c>>12), 0x80|byte(c>>6)&0x3F, 0x80|byte(c)&0x3F)
				i += 2
				continue
			}
		}
		c, size := t.next(src[i:])
		switch {
		case c == notText:
			dst = appendStrays(dst, src[i:i+size], t.id)
		case c > letterMask:
			dst = utf8.AppendRune(utf8.AppendRune(dst, c&letterMask), c>>accentShift)
		default:
			dst = utf8.AppendRune(dst, c)
		}
		i += size
	}
	return dst
}

// encodeRun encodes text up to the first character that the table lacks or m
// translates, and says how far that is.
func (t *table) encodeRun(dst, text []byte, m *charMap) ([]byte, int) {
	for i := 0; i < len(text); {
		if text[i] < utf8.RuneSelf {
			dst = append(dst, text[i])
			i++
			continue
		}
		c, size := chars.Next(text[i:])
		if t.id == idHKSCS && size == 2 && i+size < len(text) {
			if accent, n := chars.Next(text[i+size:]); accent>>8 == 3 && t.code(c|accent<<accentShift) != 0 {
				c, size = c|accent<<accentShift, size+n
			}
		}
		code := t.code(c)
		if code == 0 || m != nil && m.char(c) != c {
			return dst, i
		}
		dst = appendCode(dst, code)
		i += size
	}
	return dst, len(text)
}

func (t *table) appendChar(dst []byte, c rune) ([]byte, bool) {
	code := t.code(c)
	switch {
	case c < utf8.RuneSelf:
		code = uint32(c)
	case code == 0 && c > 0xFFFF && t.writesQuads:
		code = quadCode(int(c) - 0x10000 + firstAstralQuad)
	case code == 0:
		return dst, false
	}
	return appendCode(dst, code), true
}

func appendCode(dst []byte, code uint32) []byte {
	switch {
	case code <= 0xFF:
		return append(dst, byte(code))
	case code <= 0xFFFF:
		return append(dst, byte(code>>8), byte(code))
	}
	return binary.BigEndian.AppendUint32(dst, code)
}
