package number

import (
	"fmt"
	"strconv"
	"strings"
)

// This file turns each usage into ASCII digits and a sign, and back.

const (
	ebcdicBlank = 0x40
	ebcdicPlus  = 0x4E
	ebcdicMinus = 0x60
)

// The digits 0 to 9 with a sign, as they look once EBCDIC's C0 to C9 and D0 to D9
// have been translated to ASCII.
const (
	translatedPlus  = "{ABCDEFGHI"
	translatedMinus = "}JKLMNOPQR"
)

func packedDigits(digits, raw []byte) ([]byte, Code, error) {
	for _, b := range raw {
		digits = append(digits, '0'+b>>4, '0'+b&0xF)
	}
	digits = digits[:len(digits)-1]
	for _, digit := range digits {
		if digit > '9' {
			return nil, 0, fmt.Errorf("%X is no digit", digit-'0')
		}
	}
	return digits, Code(raw[len(raw)-1] & 0xF), nil
}

func appendPacked(dst, digits []byte, sign Code, width int) ([]byte, error) {
	if len(digits) > 2*width-1 {
		return dst, errTooLarge
	}
	dst = append(dst, make([]byte, width)...)
	last := len(dst) - 1
	dst[last] = byte(sign)
	for i, digit := range digits {
		half := len(digits) - i // counted from the end, where the sign is half 0
		dst[last-half/2] |= (digit - '0') << (4 * (half % 2))
	}
	return dst, nil
}

// signPlace returns the offset of the byte that has a zoned number's sign.
func (f Format) signPlace(width int) int {
	if f.Sign == Leading || f.Sign == LeadingSeparate {
		return 0
	}
	return width - 1
}

func (c *Codec) zero() byte {
	if c.EBCDIC {
		return 0xF0
	}
	return '0'
}

func (c *Codec) zonedDigits(digits, raw []byte) (_ []byte, sign Code, _ error) {
	signPlace := c.signPlace(len(raw))
	zero := c.zero()
	for i, b := range raw {
		digit := b - zero
		if i == signPlace && c.hasSeparateSign() {
			sign = Code(b)
			continue
		}
		if i == signPlace {
			digit, sign = c.splitSign(b)
		}
		if digit > 9 {
			return nil, 0, fmt.Errorf("%02X is no digit", b)
		}
		digits = append(digits, '0'+digit)
	}
	return digits, sign, nil
}

// splitSign takes apart a byte that is both a digit and a sign.
func (c *Codec) splitSign(b byte) (digit byte, sign Code) {
	if !c.EBCDIC && b > '9' {
		for _, series := range [...]string{translatedPlus, translatedMinus} {
			if i := strings.IndexByte(series, b); i >= 0 {
				return byte(i), Code(series[0])
			}
		}
	}
	return b & 0xF, Code(b & 0xF0)
}

func joinSign(digit byte, sign Code) byte {
	switch sign {
	case '{':
		return translatedPlus[digit]
	case '}':
		return translatedMinus[digit]
	}
	return byte(sign) | digit
}

func (c *Codec) appendZoned(dst, digits []byte, sign Code, width int) ([]byte, error) {
	places := width
	if c.hasSeparateSign() {
		places--
	}
	if len(digits) > places {
		return dst, errTooLarge
	}
	start := len(dst)
	zero := c.zero()
	if c.Sign == LeadingSeparate {
		dst = append(dst, byte(sign))
	}
	for range places - len(digits) {
		dst = append(dst, zero)
	}
	for _, digit := range digits {
		dst = append(dst, zero+digit-'0')
	}
	if c.Sign == TrailingSeparate {
		dst = append(dst, byte(sign))
	}
	if !c.hasSeparateSign() {
		signed := start + c.signPlace(width)
		dst[signed] = joinSign(dst[signed]-zero, sign)
	}
	return dst, nil
}

func (f Format) binaryDigits(digits, raw []byte) (_ []byte, minus bool) {
	var n uint64
	for _, b := range raw {
		n = n<<8 | uint64(b)
	}
	minus = f.Sign != Unsigned && raw[0] >= 0x80
	if minus {
		n = -n & allOnes(len(raw))
	}
	return strconv.AppendUint(digits, n, 10), minus
}

func allOnes(width int) uint64 { return ^uint64(0) >> (64 - 8*width) }

func (f Format) appendBinary(dst, digits []byte, minus bool, width int) ([]byte, error) {
	most := allOnes(width)
	if f.Sign != Unsigned {
		most /= 2
	}
	if minus {
		most++
	}
	var n uint64
	for _, digit := range digits {
		value := uint64(digit - '0')
		if n > (most-value)/10 {
			return dst, errTooLarge
		}
		n = 10*n + value
	}
	if minus {
		n = -n
	}
	for i := width - 1; i >= 0; i-- {
		dst = append(dst, byte(n>>(8*i)))
	}
	return dst, nil
}
