package charset

import (
	"unicode/utf16"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
)

// notText is what the next functions return for stray bytes.
const notText rune = -1

func nextUTF8(src []byte) (c rune, size int) {
	if c, size = utf8.DecodeRune(src); c == utf8.RuneError && size == 1 {
		return notText, 1
	}
	return c, size
}

// validPrefix returns how much of s is well-formed UTF-8.
func validPrefix(s []byte) int {
	if utf8.Valid(s) {
		return len(s)
	}
	for n := 0; ; {
		c, size := nextUTF8(s[n:])
		if c == notText {
			return n
		}
		n += size
	}
}

func decodeUTF8(dst, src []byte) []byte {
	for {
		n := validPrefix(src)
		if dst = append(dst, src[:n]...); n == len(src) {
			return dst
		}
		dst, src = appendStrays(dst, src[n:n+1], idUTF8), src[n+1:]
	}
}

func nextUTF16(src []byte, order id) (c rune, size int) {
	if len(src) < 2 {
		return notText, 1
	}
	if c = unit(src, order); !utf16.IsSurrogate(c) {
		return c, 2
	}
	if len(src) >= 4 {
		if c = utf16.DecodeRune(c, unit(src[2:], order)); c != utf8.RuneError {
			return c, 4
		}
	}
	return notText, 2
}

func unit(src []byte, order id) rune {
	if order == idUTF16BE {
		return rune(src[0])<<8 | rune(src[1])
	}
	return rune(src[1])<<8 | rune(src[0])
}

func decodeUTF16(dst, src []byte, order id) []byte {
	for len(src) > 0 {
		c, size := nextUTF16(src, order)
		if c == notText {
			dst = appendStrays(dst, src[:size], order)
		} else {
			dst = chars.AppendSequence(dst, c)
		}
		src = src[size:]
	}
	return dst
}

func appendUTF16(dst []byte, c rune, order id) []byte {
	switch {
	case c > 0xFFFF:
		high, low := utf16.EncodeRune(c)
		return appendUTF16(appendUTF16(dst, high, order), low, order)
	case order == idUTF16BE:
		return append(dst, byte(c>>8), byte(c))
	}
	return append(dst, byte(c), byte(c>>8))
}
