package charset

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
)

// IBM's code page 937 is EBCDIC with runs of Chinese. A run begins with shift-out, has
// two bytes for each character, and ends with shift-in:
//
//	F1  0E  4C41  4040  4C48  0F  40  C1
//	1       一    (　)  二        ( ) A
//
// The shifts are no text. Needless ones are dropped, and the fewest are written. A run
// that has lost its shift-in ends at the next control byte or single blank, so that it
// cannot spoil the following lines.
//
// Stray bytes within a run are marked together with a pair of shifts around them, by
// which the encoder knows to put them back into a run.
const (
	shiftOut  = 0x0E
	shiftIn   = 0x0F
	hostBlank = 0x40 // all control bytes but FF are lower
)

// nextInRun returns the size of what comes next in a run: 2 for a pair, 1 for half of
// one or for another shift-out, and 0 if the run has ended.
func nextInRun(src []byte) int {
	switch {
	case len(src) >= 2 && src[0] > hostBlank && src[1] > hostBlank:
		return 2
	case len(src) >= 2 && src[0] == hostBlank && src[1] == hostBlank:
		return 2
	case len(src) >= 1 && (src[0] > hostBlank || src[0] == shiftOut):
		return 1
	}
	return 0
}

// runLen returns the size of the run that src begins with, with its shifts.
func runLen(src []byte) int {
	end := 0
	for size := 1; size > 0; size = nextInRun(src[end:]) {
		end += size
	}
	if end < len(src) && src[end] == shiftIn {
		end++
	}
	return end
}

func (t *table) decodeCP937(dst, src []byte) []byte {
	dst = slices.Grow(dst, len(src)+len(src)/2)
	for i := 0; i < len(src); {
		b := src[i]
		switch c := t.chars[b]; {
		case 0 < c && c < utf8.RuneSelf:
			dst = append(dst, byte(c))
		case b == shiftOut:
			dst, i = t.decodeRun(dst, src, i+1)
			continue
		case c != 0 || b == 0:
			dst = utf8.AppendRune(dst, c)
		default:
			dst = appendStrays(dst, src[i:i+1], idCP937)
		}
		i++
	}
	return dst
}

// decodeRun decodes the run whose first pair is at src[i:], and returns where it ends.
func (t *table) decodeRun(dst, src []byte, i int) (_ []byte, end int) {
	for {
		for ; i+1 < len(src) && src[i] >= hostBlank; i += 2 {
			c := t.chars[binary.BigEndian.Uint16(src[i:])]
			if c < 0x800 {
				break
			}
			dst = append(dst, 0xE0|byte(c>>12), 0x80|byte(c>>6)&0x3F, 0x80|byte(c)&0x3F)
		}
		if i < len(src) && src[i] == shiftIn {
			return dst, i + 1
		}
		size := nextInRun(src[i:])
		if size == 0 {
			return dst, i
		}
		dst = t.appendRare(dst, src[i:i+size])
		i += size
	}
}

// appendRare decodes any piece of a run, as [nextInRun] cuts it.
func (t *table) appendRare(dst, piece []byte) []byte {
	if piece[0] == shiftOut {
		return dst
	}
	if len(piece) == 2 {
		if c := t.chars[binary.BigEndian.Uint16(piece)]; c != 0 {
			return utf8.AppendRune(dst, c)
		}
	}
	dst = chars.AppendSequence(dst, markOf(idCP937, shiftOut))
	dst = appendStrays(dst, piece, idCP937)
	return chars.AppendSequence(dst, markOf(idCP937, shiftIn))
}

// encodeCP937 is [Encoding.Encode] for cp937. What it returns ends unshifted, even with an error.
func (e *Encoding) encodeCP937(dst, text []byte) ([]byte, error) {
	t := tableOf(idCP937)
	w := shiftWriter{out: dst}
	for at := 0; at < len(text); {
		c, size := rune(text[at]), 1
		if c >= utf8.RuneSelf {
			c, size = chars.Next(text[at:])
		}
		code := t.code(c)
		if code != 0 && e.charMap == nil {
			w.putCode(code)
		} else if !w.putRare(e, c) {
			w.shift(false)
			return w.out, &UnmappableError{Char: c, Offset: at, Size: size, encoding: e.Name()}
		}
		at += size
	}
	w.shift(false)
	return w.out, nil
}

// shiftWriter writes the codes of cp937, and the shifts between them.
type shiftWriter struct {
	out     []byte
	shifted bool

	inStrays bool // between the marks of the two shifts that enclose stray bytes
	halved   bool // those bytes are odd in number
}

func (w *shiftWriter) shift(out bool) {
	switch {
	case out && !w.shifted:
		w.out = append(w.out, shiftOut)
	case !out && w.shifted:
		w.out = append(w.out, shiftIn)
	}
	w.shifted = out
}

func (w *shiftWriter) putCode(code uint32) {
	w.shift(code > 0xFF)
	if code > 0xFF {
		w.out = append(w.out, byte(code>>8))
	}
	w.out = append(w.out, byte(code))
}

// putRare writes c, which may be a stray byte or in the char map, if it has a code.
func (w *shiftWriter) putRare(e *Encoding, c rune) bool {
	if from, b, ok := asStray(c); ok && from == idCP937 {
		w.putStray(b)
		return true
	}
	var room [2]byte
	code, ok := e.appendMapped(room[:0], c)
	if ok {
		w.shift(len(code) == 2)
		w.out = append(w.out, code...)
	}
	return ok
}

func (w *shiftWriter) putStray(b byte) {
	switch {
	case b == shiftOut:
		w.inStrays = true
		w.halved = false
	case b == shiftIn && w.inStrays:
		w.inStrays = false
		if w.halved { // the next character must not become the other half
			w.shift(false)
		}
	default:
		w.shift(w.inStrays)
		w.out = append(w.out, b)
		w.halved = !w.halved
	}
}

// appendCP937 adds the code of c to dst, without shifts.
func appendCP937(dst []byte, c rune) ([]byte, bool) {
	code := tableOf(idCP937).code(c)
	if code == 0 && c != 0 {
		return dst, false
	}
	return appendCode(dst, code), true
}
