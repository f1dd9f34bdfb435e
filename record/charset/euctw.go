package charset

import "encoding/binary"

// EUC-TW holds the 16 planes of CNS 11643, each of 94 rows of 94 characters. A character
// is 8E and then its plane, row and column, each counted from A1. In plane 1 the first
// two bytes are usually left out, so 一 is C4A1 and also 8EA1C4A1.
const (
	eucPlaneShift = 0x8E
	eucFirst      = 0xA1
	eucPlanes     = 16
	eucSide       = 94
)

func (t *table) addEUCTW() {
	t.planes = make([]rune, eucPlanes*eucSide*eucSide)
	t.addMapping(eucTWMapping)
}

// planeIndex returns the place in table.planes of a four-byte code, if it is well formed.
func planeIndex(code uint32) (index int, ok bool) {
	plane := byte(code>>16) - eucFirst
	row := byte(code>>8) - eucFirst
	column := byte(code) - eucFirst
	ok = code>>24 == eucPlaneShift && plane < eucPlanes && row < eucSide && column < eucSide
	return (int(plane)*eucSide+int(row))*eucSide + int(column), ok
}

// nextEUCTW is [table.next] for what is no character of one or two bytes. A well-formed
// code that is not assigned stays whole, lest its end be read as another character.
func (t *table) nextEUCTW(src []byte) (c rune, size int) {
	if src[0]-eucFirst < eucSide && src[1]-eucFirst < eucSide {
		return notText, 2
	}
	if len(src) < 4 {
		return notText, 1
	}
	code := binary.BigEndian.Uint32(src)
	index, ok := planeIndex(code)
	switch {
	case !ok:
		return notText, 1
	case src[1] == eucFirst:
		c = t.chars[uint16(code)]
	default:
		c = t.planes[index]
	}
	if c == 0 {
		return notText, 4
	}
	return c, 4
}
