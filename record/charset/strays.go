package charset

import (
	"bytes"
	"unicode/utf16"

	"github.com/zizu-records/zizu/internal/chars"
)

// A stray byte is marked by a surrogate, which no text contains. The 2,048
// surrogates make 16 slots of 128. A slot belongs to one encoding, and holds either
// its bytes below 0x80 or those from 0x80 up; a mark's low seven bits are the byte's.
// So byte A9 of cp950 is in slot 3, and is marked by U+D800 + 3·128 + 0x29 = U+D9A9.
//
// An encoding that extends ASCII never has a stray byte below 0x80, and takes one
// slot. Any other takes two.
const (
	firstMark = 0xD800
	slotSize  = 128

	lowBytes  = 0x00
	highBytes = 0x80
)

type slot struct {
	taken bool
	owner id
	first byte // lowBytes or highBytes
}

// slots is part of the stored format: a slot that is taken never changes.
// Take the free ones from the last, since the first release, which knows slot n as
// one of encoding n/2, then mistakes the marks for those of a rarer encoding.
var slots = [16]slot{
	1:  {true, idUTF8, highBytes},
	3:  {true, idCP950, highBytes},
	5:  {true, idHKSCS, highBytes},
	7:  {true, idGB18030, highBytes},
	8:  {true, idEUCTW, highBytes},
	9:  {true, idWindows1252, highBytes},
	10: {true, idUTF16LE, lowBytes},
	11: {true, idUTF16LE, highBytes},
	12: {true, idUTF16BE, lowBytes},
	13: {true, idUTF16BE, highBytes},
	14: {true, idCP937, lowBytes},
	15: {true, idCP937, highBytes},
}

// markOf returns the mark for the stray byte b of an encoding. One without a slot is
// a fault in this package, and any mark would be read back as something else.
func markOf(from id, b byte) rune {
	wanted := slot{true, from, b & highBytes}
	for n, s := range &slots {
		if s == wanted {
			return firstMark + rune(n*slotSize) + rune(b%slotSize)
		}
	}
	panic("charset: an encoding has no slot for its stray bytes")
}

func appendStrays(dst, src []byte, from id) []byte {
	for _, b := range src {
		dst = chars.AppendSequence(dst, markOf(from, b))
	}
	return dst
}

// asStray returns the byte that c stands for and its encoding, if c is stray.
// A mark in a free slot comes from a later release, and is of no encoding here.
func asStray(c rune) (from id, b byte, ok bool) {
	if c >= chars.Byte {
		return idUTF8, byte(c - chars.Byte), true
	}
	if !utf16.IsSurrogate(c) {
		return 0, 0, false
	}
	s := slots[(c-firstMark)/slotSize]
	if !s.taken {
		return idUnknown, byte(c), true
	}
	return s.owner, s.first | byte(c%slotSize), true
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
