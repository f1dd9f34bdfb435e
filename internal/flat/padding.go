package flat

import (
	"bytes"

	"github.com/zizu-records/zizu/record/charset"
)

// Padding is a way to fill a field up to its width.
type Padding uint8

// The paddings. Wide ones use the full-width space, and a plain one for what is left.
const (
	SpacesAfter Padding = iota
	SpacesBefore
	WideThenSpace
	SpaceThenWide
	ZerosAfter
	Unpadded // the line ends here
	paddings
)

const wideSpace = "\u3000"

// Ruler measures and pads text in one encoding.
type Ruler struct {
	enc               *charset.Encoding
	chars             bool
	space, wide, zero []byte
}

// NewRuler returns a ruler that counts characters if chars is set, and else bytes.
func NewRuler(enc *charset.Encoding, chars bool) *Ruler {
	enc = enc.Counting(nil) // what is only measured is no replacement by the char map
	r := &Ruler{enc: enc, chars: chars}
	r.space, r.zero = r.Code(" "), r.Code("\x00")
	if r.wide = r.Code(wideSpace); len(r.wide) == 0 {
		r.wide = r.space
	}
	return r
}

// Code returns text in the ruler's encoding, or nothing if that cannot hold it.
func (r *Ruler) Code(text string) []byte {
	code, _ := r.enc.Encode(nil, []byte(text))
	return code
}

// Width returns the width of encoded text.
func (r *Ruler) Width(raw []byte) int {
	if !r.chars {
		return len(raw)
	}
	n := 0
	for ; len(raw) > 0; n++ {
		raw = raw[r.enc.CharLen(raw):]
	}
	return n
}

// Cut returns the first width units of raw, or all of it if it is shorter.
func (r *Ruler) Cut(raw []byte, width int) (first, rest []byte) {
	n := min(width, len(raw))
	if r.chars {
		for n = 0; width > 0 && n < len(raw); width-- {
			n += r.enc.CharLen(raw[n:])
		}
	}
	return raw[:n], raw[n:]
}

// AppendPadded adds encoded text to dst, filled up to width.
func (r *Ruler) AppendPadded(dst, raw []byte, p Padding, width int) []byte {
	room := width - r.Width(raw)
	if p == SpacesBefore {
		return append(r.appendFill(dst, p, room), raw...)
	}
	return r.appendFill(append(dst, raw...), p, room)
}

// appendFill adds the padding that takes up room. In UTF-16 it may fall a byte short.
func (r *Ruler) appendFill(dst []byte, p Padding, room int) []byte {
	space, wide := len(r.space), len(r.wide)
	if r.chars {
		space, wide = 1, 1
	}
	switch p {
	case Unpadded:
		return dst
	case ZerosAfter:
		return appendRepeated(dst, r.zero, room/space)
	case WideThenSpace:
		return appendRepeated(appendRepeated(dst, r.wide, room/wide), r.space, room%wide/space)
	case SpaceThenWide:
		return appendRepeated(appendRepeated(dst, r.space, room%wide/space), r.wide, room/wide)
	}
	return appendRepeated(dst, r.space, room/space)
}

func appendRepeated(dst, unit []byte, n int) []byte {
	if n <= 0 {
		return dst
	}
	start, size := len(dst), n*len(unit)
	for dst = append(dst, unit...); len(dst)-start < size; {
		dst = append(dst, dst[start:min(len(dst), 2*start+size-len(dst))]...)
	}
	return dst
}

// Trim says what counts as padding in a text field. Trailing spaces, full-width or not, and zero bytes always do.
type Trim uint8

// The rules for padding.
const (
	TrimRight Trim = iota // nothing more: a DBF character field
	TrimBoth              // leading ones too: a DBF number, date or logical
	TrimFixed             // the spaces before a number that ends the field
)

// Apply returns the bounds of the value in the decoded text of a field.
func (t Trim) Apply(text []byte) (start, end int) {
	for end = len(text); end > 0; {
		if b := text[end-1]; b == ' ' || b == 0 {
			end--
		} else if bytes.HasSuffix(text[:end], []byte(wideSpace)) {
			end -= len(wideSpace)
		} else {
			break
		}
	}
	for start < end && text[start] == ' ' {
		start++
	}
	if start > 0 && (t == TrimBoth || t == TrimFixed && end == len(text) && isNumber(text[start:])) {
		return start, end
	}
	return 0, end
}

func isNumber(text []byte) bool {
	return len(bytes.Trim(text, "0123456789+-.,")) == 0 && bytes.ContainsAny(text, "0123456789")
}
