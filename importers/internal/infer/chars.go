package infer

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
)

// A class is all that the eye sees of a character from afar.
type class uint8

const (
	blank class = iota
	zero
	digit // any other
	letter
	symbol
	chinese // or anything else beyond the Latin alphabet
	lineEnd
	odd // a control character, a stray byte, or part of a number that is not text
	classes
)

func (c class) isDigit() bool { return c == zero || c == digit }
func (c class) isWord() bool  { return c == letter || c == chinese }

func classOf(c rune) class {
	switch {
	case c == ' ' || c == '\u3000' || c == 0:
		return blank
	case c == '0':
		return zero
	case '1' <= c && c <= '9':
		return digit
	case c == '\n' || c == '\r' || c == '\u0085':
		return lineEnd
	case c == utf8.RuneError || unicode.IsControl(c) && c != '\t':
		return odd
	case c >= 0x250:
		return chinese
	case unicode.IsLetter(c):
		return letter
	}
	return symbol
}

// A char is a character of the source, or in cp937 a whole run of Chinese.
type char struct {
	first rune // utf8.RuneError for a stray byte
	size  int32
	class class
}

const (
	shiftOut = 0x0E
	shiftIn  = 0x0F
)

// decoder reads the source a char at a time.
type decoder struct {
	enc     *charset.Encoding
	host    bool
	singles [256]char
	text    []byte
}

func newDecoder(enc *charset.Encoding) *decoder {
	d := &decoder{enc: enc, host: flat.IsHost(enc)}
	for b := range d.singles {
		d.singles[b] = d.decode([]byte{byte(b)})
	}
	return d
}

func (d *decoder) next(raw []byte) char {
	size := d.enc.CharLen(raw)
	if size == 1 {
		return d.singles[raw[0]]
	}
	return d.decode(raw[:size])
}

func (d *decoder) decode(code []byte) char {
	d.text = d.enc.Decode(d.text[:0], code)
	first, _ := utf8.DecodeRune(d.text)
	c := char{first: first, size: int32(len(code)), class: classOf(first)}
	if d.host && len(code) > 1 { // a run
		c.class = chinese
		if isBlank(d.text) {
			c.class = blank
		}
	}
	return c
}

// blanks are the characters that pad a field.
const blanks = " \u3000\x00"

func isBlank(text []byte) bool { return len(bytes.Trim(text, blanks)) == 0 }

// split returns the chars of raw.
func (d *decoder) split(raw []byte) []char {
	var chars []char
	for len(raw) > 0 {
		c := d.next(raw)
		chars = append(chars, c)
		raw = raw[c.size:]
	}
	return chars
}

// absorbCounts makes words of the digits in 路12號 or 3月, which end no field and begin none.
func absorbCounts(chars []char) {
	const units, longest = "號号巷弄樓楼鄰段之室年月日時分秒", 4
	digits := 0
	for i, c := range chars {
		if c.class.isDigit() {
			digits++
			continue
		}
		if digits <= longest && c.class == chinese && strings.ContainsRune(units, c.first) {
			for k := i - digits; k < i; k++ {
				chars[k].class = chinese
			}
		}
		digits = 0
	}
}
