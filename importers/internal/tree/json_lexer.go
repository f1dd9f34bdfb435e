package tree

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/charset"
)

// lexer reads the pieces of JSON through a window on the text.
type lexer struct {
	src  io.Reader // nil once rest is all that is left
	buf  []byte
	rest []byte // read from src, and not yet parsed
	end  int64  // the offset of the end of rest
}

func (l *lexer) offset() int64 { return l.end - int64(len(l.rest)) }

func (l *lexer) skip(n int) { l.rest = l.rest[n:] }

// has reports whether n more bytes are left, and brings them into the window.
func (l *lexer) has(n int) bool { return len(l.rest) >= n || l.fill(n) }

// fill takes a failure to read for the end of the text, since the tape holds the error.
func (l *lexer) fill(n int) bool {
	if l.src == nil {
		return false
	}
	kept := copy(l.buf, l.rest)
	read, err := io.ReadAtLeast(l.src, l.buf[kept:], n-kept)
	l.rest = l.buf[:kept+read]
	l.end += int64(read)
	if err != nil {
		l.src = nil
	}
	return err == nil
}

// peek passes over white space, and returns the next byte, or 0 at the end.
func (l *lexer) peek() byte {
	for l.has(1) {
		c := l.rest[0]
		if c > ' ' || c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
		l.skip(1)
	}
	return 0
}

// accept passes over white space, and over c if that is next.
func (l *lexer) accept(c byte) bool {
	if l.peek() != c {
		return false
	}
	l.skip(1)
	return true
}

func (l *lexer) skipPrefix(prefix string) bool {
	if !l.has(len(prefix)) || string(l.rest[:len(prefix)]) != prefix {
		return false
	}
	l.skip(len(prefix))
	return true
}

// skipPadding passes over what may lie between the values at the top, such as
// the byte order marks of joined files. It reports whether more follows.
func (l *lexer) skipPadding() bool {
	for {
		l.peek()
		if !l.skipPrefix("\uFEFF") && !l.skipPrefix("\x1A") {
			return l.has(1)
		}
	}
}

func (l *lexer) unexpected(wanted string) error {
	const shown = 160
	if !l.has(1) {
		return &syntaxError{l.offset(), errors.New("the JSON is cut short")}
	}
	l.has(shown)
	found, _, _ := bytes.Cut(l.rest[:min(len(l.rest), shown)], []byte("\n"))
	return l.malformed(wanted, found)
}

func (l *lexer) malformed(wanted string, found []byte) error {
	return &syntaxError{l.offset(), fmt.Errorf("the JSON is malformed: it needs %s, and has %s", wanted, wording.Shorten(bytes.TrimSpace(found), 40))}
}

// appendString reads a string whose opening quote has been read.
func (l *lexer) appendString(dst []byte) ([]byte, error) {
	for l.has(1) {
		n := 0
		for n < len(l.rest) && l.rest[n] != '"' && l.rest[n] != '\\' {
			n++
		}
		dst = append(dst, l.rest[:n]...)
		l.skip(n)
		switch {
		case len(dst) > maxText:
			return dst, errTooLong(l.offset())
		case len(l.rest) == 0:
		case l.rest[0] == '"':
			l.skip(1)
			return dst, nil
		default:
			c, ok := l.escape()
			if !ok {
				return dst, l.unexpected(`an escape such as \\ or \u5B57`)
			}
			dst = appendChar(dst, c)
		}
	}
	return dst, l.unexpected("a quote")
}

// appendChar keeps half a surrogate pair, which is no character, as three stray bytes.
func appendChar(dst []byte, c rune) []byte {
	if utf16.IsSurrogate(c) {
		return charset.UTF8.Decode(dst, chars.AppendSequence(nil, c))
	}
	return utf8.AppendRune(dst, c)
}

const unitSize = len(`\u0000`)

func (l *lexer) escape() (c rune, ok bool) {
	if !l.has(2) {
		return 0, false
	}
	i := strings.IndexByte(`"\/bfnrt`, l.rest[1])
	if i >= 0 {
		l.skip(2)
		return rune("\"\\/\b\f\n\r\t"[i]), true
	}
	c, ok = l.peekUnit()
	if !ok {
		return 0, false
	}
	l.skip(unitSize)
	if !utf16.IsSurrogate(c) {
		return c, true
	}
	low, _ := l.peekUnit()
	pair := utf16.DecodeRune(c, low)
	if pair == utf8.RuneError {
		return c, true
	}
	l.skip(unitSize)
	return pair, true
}

// peekUnit returns the UTF-16 unit that is spelt out next, if one is.
func (l *lexer) peekUnit() (c rune, ok bool) {
	if !l.has(unitSize) || string(l.rest[:2]) != `\u` {
		return 0, false
	}
	n, err := strconv.ParseUint(string(l.rest[2:unitSize]), 16, 16)
	return rune(n), err == nil
}

// literal reads a value that has neither quotes nor brackets.
func (l *lexer) literal(it *item) error {
	word := it.value.Data[:0]
	for l.has(1) && isInWord(l.rest[0]) {
		if len(word) == maxText {
			return errTooLong(l.offset())
		}
		word = append(word, l.rest[0])
		l.skip(1)
	}
	switch {
	case it.setLiteral(word):
		return nil
	case len(word) == 0 || !l.has(1):
		return l.unexpected("a value")
	}
	return l.malformed("a value", word)
}

func isInWord(c byte) bool {
	return '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '.' || c == '-' || c == '+'
}
