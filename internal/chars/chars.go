// Package chars splits any bytes into characters and joins them again, without loss.
//
// A character is a UTF-8 sequence, or else one byte. Unlike package utf8, chars
// takes surrogates as characters: package charset marks stray bytes with them.
package chars

// Byte+b is the character for a byte b that is part of no UTF-8 sequence.
// Every character is below Limit.
const (
	Byte  rune = 0x110000
	Limit      = Byte + 256
)

// Next returns the first character of s, which must not be empty, and its size.
func Next(s []byte) (c rune, size int) {
	lead := rune(s[0])
	switch {
	case lead < 0x80:
		return lead, 1
	case lead&0xF0 == 0xE0 && len(s) >= 3 && trail(s[1]) && trail(s[2]):
		if c = lead&0x0F<<12 | low(s[1])<<6 | low(s[2]); c >= 0x800 {
			return c, 3
		}
	case lead&0xE0 == 0xC0 && len(s) >= 2 && trail(s[1]):
		if c = lead&0x1F<<6 | low(s[1]); c >= 0x80 {
			return c, 2
		}
	case lead&0xF8 == 0xF0 && len(s) >= 4 && trail(s[1]) && trail(s[2]) && trail(s[3]):
		if c = lead&0x07<<18 | low(s[1])<<12 | low(s[2])<<6 | low(s[3]); 0x10000 <= c && c < Byte {
			return c, 4
		}
	}
	return Byte + lead, 1
}

// Split sets the first elements of dst, which must be as long as s, to the
// characters of s, and returns those. It is [Next] with the usual cases in line.
func Split(dst []rune, s []byte) []rune {
	n := 0
	for i := 0; i < len(s); n++ {
		switch lead := s[i]; {
		case lead < 0x80:
			dst[n], i = rune(lead), i+1
		case lead-0xE1 < 0x0F && i+2 < len(s) && trail(s[i+1]) && trail(s[i+2]):
			dst[n], i = rune(lead&0x0F)<<12|low(s[i+1])<<6|low(s[i+2]), i+3
		default:
			c, size := Next(s[i:])
			dst[n], i = c, i+size
		}
	}
	return dst[:n]
}

func trail(b byte) bool { return b&0xC0 == 0x80 }
func low(b byte) rune   { return rune(b & 0x3F) }

// Append adds the bytes of character c to dst.
func Append(dst []byte, c rune) []byte {
	if c >= Byte {
		return append(dst, byte(c-Byte))
	}
	return AppendSequence(dst, c)
}

// AppendSequence adds any number below 2²¹ to dst in the bit pattern of UTF-8.
func AppendSequence(dst []byte, c rune) []byte {
	switch {
	case c < 0x80:
		return append(dst, byte(c))
	case c < 0x800:
		return append(dst, 0xC0|byte(c>>6), 0x80|byte(c)&0x3F)
	case c < 0x10000:
		return append(dst, 0xE0|byte(c>>12), 0x80|byte(c>>6)&0x3F, 0x80|byte(c)&0x3F)
	}
	return append(dst, 0xF0|byte(c>>18), 0x80|byte(c>>12)&0x3F, 0x80|byte(c>>6)&0x3F, 0x80|byte(c)&0x3F)
}

// Skip returns the size of the first n characters of s, which must have that many.
func Skip(s []byte, n int) (end int) {
	for range n {
		_, size := Next(s[end:])
		end += size
	}
	return end
}

// Count returns the number of characters in s.
func Count(s []byte) int {
	n := 0
	for ; len(s) > 0; n++ {
		_, size := Next(s)
		s = s[size:]
	}
	return n
}
