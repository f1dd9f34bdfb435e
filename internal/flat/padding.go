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

const (
	wideSpace     = "\u3000"
	longWideSpace = "\x8E\xA1\xA1\xA1" // its second code in EUC-TW
)

// Ruler measures and pads text in one encoding.
type Ruler struct {
	enc               *charset.Encoding
	chars, host       bool
	space, wide, zero []byte
	lineEnds          string // the characters whose codes end a line, or the text
	shifted           []byte // scratch for a graphic field
}

// NewRuler returns a ruler that counts characters if chars is set, and else bytes.
func NewRuler(enc *charset.Encoding, chars bool) *Ruler {
	enc = enc.Counting(nil) // what is only measured is no replacement by the char map
	r := &Ruler{enc: enc, chars: chars, host: IsHost(enc)}
	r.space = r.Code(" ")
	r.zero = r.Code("\x00")
	r.wide = r.Code(wideSpace)
	if len(r.wide) == 0 {
		r.wide = r.space
	}
	r.lineEnds = "\n\r\x1A"
	if r.host {
		r.lineEnds = string(enc.Decode(nil, []byte(hostLineEnds+"\r\x1A")))
	}
	return r
}

// IndexLineEnd returns the place of the first character in a value that would end its line, or -1.
func (r *Ruler) IndexLineEnd(text []byte) int { return bytes.IndexAny(text, r.lineEnds) }

// Code returns text in the ruler's encoding, or nothing if that cannot hold it.
func (r *Ruler) Code(text string) []byte {
	code, _ := r.enc.Encode(nil, []byte(text))
	return code
}

// appendDecoded appends to dst the text of a field, with its padding.
func (r *Ruler) appendDecoded(dst, raw []byte, graphic bool) []byte {
	if graphic && r.host {
		raw = r.shift(raw)
	}
	return r.enc.Decode(dst, raw)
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
	if r.host && (p == WideThenSpace || p == SpaceThenWide) {
		return appendWideInShifts(dst, raw, width)
	}
	room := width - r.Width(raw)
	if p == SpacesBefore {
		return append(r.appendFill(dst, p, room), raw...)
	}
	return r.appendFill(append(dst, raw...), p, room)
}

// A repeat is so many of one character.
type repeat struct {
	char  []byte
	count int
}

// fill returns the padding that takes up room, in two parts. In UTF-16 it may fall a byte short.
func (r *Ruler) fill(p Padding, room int) (first, second repeat) {
	space, wide := len(r.space), len(r.wide)
	if r.chars {
		space, wide = 1, 1
	}
	switch {
	case p == Unpadded || room <= 0:
		return repeat{}, repeat{}
	case p == ZerosAfter:
		return repeat{r.zero, room / space}, repeat{}
	case p == WideThenSpace:
		return repeat{r.wide, room / wide}, repeat{r.space, room % wide / space}
	case p == SpaceThenWide:
		return repeat{r.space, room % wide / space}, repeat{r.wide, room / wide}
	}
	return repeat{r.space, room / space}, repeat{}
}

func (r *Ruler) appendFill(dst []byte, p Padding, room int) []byte {
	first, second := r.fill(p, room)
	return second.appendTo(first.appendTo(dst))
}

// isFill reports whether raw is what appendFill would add.
func (r *Ruler) isFill(raw []byte, p Padding, room int) bool {
	first, second := r.fill(p, room)
	cut := first.size()
	return len(raw) == cut+second.size() && first.makesUp(raw[:cut]) && second.makesUp(raw[cut:])
}

func (r repeat) size() int { return r.count * len(r.char) }

// makesUp takes raw of the right size. It is one character over and over if it
// begins with that, and equals itself moved on by one character.
func (r repeat) makesUp(raw []byte) bool {
	n := len(r.char)
	return len(raw) == 0 || bytes.HasPrefix(raw, r.char) && bytes.Equal(raw[n:], raw[:len(raw)-n])
}

// appendTo doubles what it has added, until that is enough.
func (r repeat) appendTo(dst []byte) []byte {
	if r.count == 0 {
		return dst
	}
	start := len(dst)
	dst = append(dst, r.char...)
	for added := len(r.char); added < r.size(); added = len(dst) - start {
		more := min(added, r.size()-added)
		dst = append(dst, dst[start:start+more]...)
	}
	return dst
}

// startOfPadding returns where the codes of some decoded padding begin in raw, which ends with them.
func (r *Ruler) startOfPadding(raw, padding []byte) int {
	if len(padding) < len(wideSpace) {
		return len(raw) - len(padding)*len(r.space)
	}
	wides := bytes.Count(padding, []byte(wideSpace[:1])) // no other padding has its first byte
	others := len(padding) - wides*len(wideSpace)
	if !bytes.Contains(raw, []byte(longWideSpace)) {
		return len(raw) - wides*len(r.wide) - others*len(r.space)
	}
	var starts []int
	for at := 0; at < len(raw); at += r.enc.CharLen(raw[at:]) {
		starts = append(starts, at)
	}
	return starts[len(starts)-wides-others]
}

// endOfText returns the length of raw less its trailing spaces, of which a wide field has many.
func endOfText(raw []byte) int {
	const eight = "        "
	end := len(raw)
	for end >= len(eight) && string(raw[end-len(eight):end]) == eight {
		end -= len(eight)
	}
	for end > 0 && raw[end-1] == ' ' {
		end--
	}
	return end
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
