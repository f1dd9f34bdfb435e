package charset

import (
	"fmt"
	"strconv"
	"unicode"

	"github.com/zizu-records/zizu/internal/chars"
)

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
