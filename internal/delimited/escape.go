package delimited

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file reads the escapes that MySQL, PostgreSQL and Hive write. With a
// backslash for the escape character:
//
//	\N               alone in a field without quotes, is NULL
//	\n \r \t \b \f \v \0 \Z   are control characters; only a backslash makes these
//	\, \" \\         and any other sign or line end, are that character as text
//	\d               and any other letter or digit, stay as they are
//
// No writer makes the last kind, so there the backslash is taken to be text.

// isNull reports whether a field as it is written stands for NULL.
func (r *Reader) isNull(written []byte) bool {
	return len(written) == 2 && written[0] == r.escape && written[1] == 'N'
}

// indexUnescaped returns the index of the first byte of s that is not escaped
// and for which stops is true of the rest, or len(s).
func (r *Reader) indexUnescaped(s []byte, stops func(rest []byte) bool) int {
	for i := 0; i < len(s); i++ {
		if s[i] == r.escape {
			i += lineEndSize(s[i+1:]) // CRLF counts as one character
		} else if stops(s[i:]) {
			return i
		}
	}
	return len(s)
}

// unescape returns the text of s without escapes, and with undouble set, without doubled quotes.
func (r *Reader) unescape(s []byte, undouble bool) []byte {
	if bytes.IndexByte(s, r.escape) < 0 && !undouble {
		return s
	}
	start := len(r.rewritten)
	for i := 0; i < len(s); i++ {
		b := s[i]
		switch {
		case b == r.quote && undouble:
			i++
		case b == r.escape && i+1 < len(s):
			if meant, ok := r.meaning(s[i+1]); ok {
				b = meant
				i++
			}
		}
		r.rewritten = append(r.rewritten, b)
	}
	return r.rewritten[start:len(r.rewritten):len(r.rewritten)]
}

// meaning returns what b stands for after the escape character, if anything.
func (r *Reader) meaning(b byte) (meant byte, ok bool) {
	const letters, controls = "nrtbfv0Z", "\n\r\t\b\f\v\x00\x1A"
	i := strings.IndexByte(letters, b)
	if i >= 0 && r.escape == '\\' {
		return controls[i], true
	}
	isSign := b < utf8.RuneSelf && !unicode.IsLetter(rune(b)) && !unicode.IsDigit(rune(b))
	return b, isSign || b == r.delimiter[0]
}
