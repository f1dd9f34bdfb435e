package charset

import (
	"bytes"
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf16"

	"github.com/zizu-records/zizu/internal/chars"
)

const firstStray = 0xD800

func appendStrays(dst, src []byte, from id) []byte {
	for _, b := range src {
		dst = chars.AppendSequence(dst, firstStray+rune(from)<<8+rune(b))
	}
	return dst
}

// asStray returns the byte that c stands for and its encoding, if c is stray.
func asStray(c rune) (from id, b byte, ok bool) {
	if c >= chars.Byte {
		return idUTF8, byte(c - chars.Byte), true
	}
	return id((c - firstStray) >> 8), byte(c), utf16.IsSurrogate(c)
}

// Strays returns the bytes that decoding marked in text as not being text, or nil.
func Strays(text []byte) []byte {
	var strays []byte
	for {
		i := bytes.IndexByte(text, 0xED) // with which every surrogate begins
		if i < 0 {
			return strays
		}
		c, size := chars.Next(text[i:])
		if _, b, ok := asStray(c); ok {
			strays = append(strays, b)
		}
		text = text[i+size:]
	}
}

// PrivateUse counts the private-use characters in text, in every plane.
func PrivateUse(text []byte) int {
	n := 0
	for i, b := range text {
		if b >= 0xEE {
			if c, _ := chars.Next(text[i:]); isPrivate(c) {
				n++
			}
		}
	}
	return n
}

func isPrivate(c rune) bool {
	return 0xE000 <= c && c <= 0xF8FF || 0xF0000 <= c && c <= unicode.MaxRune
}

// Printable returns text for a terminal or a message. Stray bytes appear as \xA9,
// and characters that control the display as \n, \x1b or \u202e.
func Printable(text []byte) string {
	out := make([]byte, 0, len(text))
	for len(text) > 0 {
		c, size := chars.Next(text)
		if _, b, ok := asStray(c); ok {
			out = fmt.Appendf(out, `\x%02X`, b)
		} else if unicode.In(c, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || c == '\uFEFF' {
			quoted := strconv.QuoteRuneToASCII(c)
			out = append(out, quoted[1:len(quoted)-1]...)
		} else {
			out = append(out, text[:size]...)
		}
		text = text[size:]
	}
	return string(out)
}
