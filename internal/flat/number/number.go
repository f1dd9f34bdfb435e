// Package number converts the numbers of COBOL records to decimal text and back,
// digit for digit. These are the forms of −12.30 with a scale of 2:
//
//	zoned, EBCDIC   F1 F2 F3 D0    a digit to a byte; the last one's high half is the sign
//	zoned, ASCII    31 32 33 70    "123p", or "123}" if it was translated from EBCDIC
//	packed          01 23 0D       a digit to half a byte; the last half is the sign
//	binary          FB 32          two's complement, big-endian
package number

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// The limits of a field.
const (
	MaxWidth       = 64 // bytes
	MaxBinaryWidth = 8
	MaxScale       = 63
)

// Usage is the way in which the digits are stored. Its values are stored in files.
type Usage uint8

// The usages. The zero Usage is that of a field that is no number.
const (
	Zoned Usage = iota + 1
	Packed
	Binary
)

func (u Usage) String() string { return [...]string{"text", "zoned", "packed", "binary"}[u] }

// Sign says where the sign is. Only a zoned number has a choice of places.
// Its values are stored in files.
type Sign uint8

// The places of a sign.
const (
	Trailing Sign = iota // in the last digit's byte
	Unsigned
	Leading
	TrailingSeparate // in a byte of its own
	LeadingSeparate
)

// Format is what a layout says of a number.
type Format struct {
	Usage Usage
	Sign  Sign
	Scale int // the digits after the point, which is not stored
}

// Check says what is wrong with a field of this format and width, if anything.
func (f Format) Check(width int) error {
	switch {
	case f.Usage < Zoned || f.Usage > Binary || f.Sign > LeadingSeparate:
		return errors.New("it is no kind of number")
	case f.Scale < 0 || f.Scale > MaxScale:
		return fmt.Errorf("a scale must be from 0 to %d", MaxScale)
	case f.Usage != Zoned && f.Sign > Unsigned:
		return errors.New("only a zoned number can have a leading or separate sign")
	case f.Usage == Binary && width > MaxBinaryWidth:
		return fmt.Errorf("a binary number may have %d bytes at most", MaxBinaryWidth)
	case width > MaxWidth:
		return fmt.Errorf("a number may have %d bytes at most", MaxWidth)
	case width < 1 || width < 2 && f.hasSeparateSign():
		return errors.New("it has no room for a digit")
	}
	return nil
}

func (f Format) hasSeparateSign() bool { return f.Sign >= TrailingSeparate }

// keepsZeros reports whether the leading zeros are part of the value. Plain digits
// are as often a code or a date, such as 0800101, as an amount.
func (f Format) keepsZeros() bool { return f.Usage == Zoned && f.Sign == Unsigned && f.Scale == 0 }

// A Code is one of the ways to write a sign: the half byte of a packed number, a separate
// sign's byte, or the byte in which a zoned number joins the sign to the digit 0.
// A binary number has only the Code 0.
type Code byte

// Codec converts the numbers of one field.
type Codec struct {
	Format
	EBCDIC      bool // zoned digits are F0 to F9, and not 30 to 39
	Plus, Minus Code // the signs that are written unless another is asked for
}

// NewCodec returns a codec that writes the signs that COBOL compilers prefer.
func NewCodec(f Format, ebcdic bool) Codec {
	c := Codec{Format: f, EBCDIC: ebcdic && f.Usage == Zoned}
	switch {
	case f.Usage == Binary:
	case f.Usage == Packed && f.Sign == Unsigned:
		c.Plus, c.Minus = 0xF, 0xD
	case f.Usage == Packed:
		c.Plus, c.Minus = 0xC, 0xD
	case f.hasSeparateSign() && ebcdic:
		c.Plus, c.Minus = ebcdicPlus, ebcdicMinus
	case f.hasSeparateSign():
		c.Plus, c.Minus = '+', '-'
	case ebcdic && f.Sign == Unsigned:
		c.Plus, c.Minus = 0xF0, 0xD0
	case ebcdic:
		c.Plus, c.Minus = 0xC0, 0xD0
	default:
		c.Plus, c.Minus = '0', 'p'
	}
	return c
}

// Meaning says whether code is a sign of the field, and if so whether it is a minus.
func (c *Codec) Meaning(code Code) (minus, ok bool) {
	switch {
	case c.Usage == Binary:
		return false, code == 0
	case c.Usage == Packed:
		return halfByteMeaning(byte(code))
	case c.hasSeparateSign() && c.EBCDIC:
		return code == ebcdicMinus, code == ebcdicMinus || code == ebcdicPlus || code == ebcdicBlank
	case c.hasSeparateSign():
		return code == '-', code == '-' || code == '+' || code == ' '
	case c.EBCDIC:
		minus, ok = halfByteMeaning(byte(code >> 4))
		return minus, ok && code&0xF == 0
	}
	minus = code == 'p' || code == '}'
	return minus, minus || code == '0' || code == '{'
}

// halfByteMeaning follows IBM: A, C, E and F are a plus, and B and D a minus.
func halfByteMeaning(half byte) (minus, ok bool) {
	return half == 0xB || half == 0xD, 0xA <= half && half <= 0xF
}

// Decode appends the decimal text of the field raw to dst, and returns the sign that
// it had. A zero has no minus in the text. The field's width must have passed [Format.Check].
func (c *Codec) Decode(dst, raw []byte) (_ []byte, sign Code, err error) {
	var room [2 * MaxWidth]byte
	var digits []byte
	switch c.Usage {
	case Binary:
		digits, minus := c.binaryDigits(room[:0], raw)
		return c.appendText(dst, digits, minus), 0, nil
	case Packed:
		digits, sign, err = packedDigits(room[:0], raw)
	default:
		digits, sign, err = c.zonedDigits(room[:0], raw)
	}
	if err != nil {
		return dst, 0, err
	}
	minus, ok := c.Meaning(sign)
	switch {
	case !ok && c.Usage == Packed:
		return dst, 0, fmt.Errorf("%X is no sign", sign)
	case !ok:
		return dst, 0, fmt.Errorf("%02X is no sign", raw[c.signPlace(len(raw))])
	case minus && c.Sign == Unsigned:
		return dst, 0, errors.New("it has a minus, and the field is unsigned")
	}
	return c.appendText(dst, digits, minus), sign, nil
}

func (c *Codec) appendText(dst, digits []byte, minus bool) []byte {
	if c.keepsZeros() {
		return append(dst, digits...)
	}
	digits = trimZeros(digits)
	if minus && len(digits) > 0 {
		dst = append(dst, '-')
	}
	whole := max(len(digits)-c.Scale, 0)
	if whole == 0 {
		dst = append(dst, '0')
	}
	dst = append(dst, digits[:whole]...)
	if c.Scale == 0 {
		return dst
	}
	dst = appendZeros(append(dst, '.'), c.Scale-len(digits))
	return append(dst, digits[whole:]...)
}

// Usual returns the sign that the codec writes for a decimal text. Zero has a plus.
func (c *Codec) Usual(text []byte) Code {
	if len(text) > 0 && text[0] == '-' && bytes.ContainsAny(text, "123456789") {
		return c.Minus
	}
	return c.Plus
}

// The reasons for which a text cannot be encoded.
var (
	errNoNumber  = errors.New("it is not a decimal number, such as -12.5")
	errRounded   = errors.New("it has more decimal places than the field")
	errTooLarge  = errors.New("it is too large for the field")
	errUnsigned  = errors.New("it is negative, and the field is unsigned")
	errOtherSign = errors.New("it has another sign than is stored for it")
)

// Encode appends the decimal text to dst as a field of the given width, with the given
// sign. It never rounds or cuts: a number that the field cannot hold is an error.
func (c *Codec) Encode(dst, text []byte, width int, sign Code) ([]byte, error) {
	var room [2 * MaxWidth]byte
	digits, minus, err := c.parse(room[:0], text)
	if err != nil {
		return dst, err
	}
	if minus && c.Sign == Unsigned {
		return dst, errUnsigned
	}
	if c.Usage == Binary {
		return c.appendBinary(dst, digits, minus, width)
	}
	signIsMinus, ok := c.Meaning(sign)
	if !ok || signIsMinus != minus && len(digits) > 0 {
		return dst, errOtherSign
	}
	if c.Usage == Packed {
		return appendPacked(dst, digits, sign, width)
	}
	return c.appendZoned(dst, digits, sign, width)
}

// Digits returns how many digits a field of this format needs for a decimal text, or 0 if it is none.
func (f Format) Digits(text []byte) int {
	digits, _, _ := f.parse(nil, text)
	return len(digits)
}

// parse appends to room the digits of text times ten to the scale, without leading zeros.
func (f Format) parse(room, text []byte) (digits []byte, minus bool, _ error) {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		minus = text[0] == '-'
		text = text[1:]
	}
	whole, fraction, _ := bytes.Cut(text, []byte("."))
	if len(whole)+len(fraction) == 0 || !allDigits(whole) || !allDigits(fraction) {
		return nil, false, errNoNumber
	}
	kept := min(len(fraction), f.Scale)
	if len(trimZeros(fraction[kept:])) > 0 {
		return nil, false, errRounded
	}
	digits = append(append(room, whole...), fraction[:kept]...)
	digits = trimZeros(appendZeros(digits, f.Scale-kept))
	return digits, minus && len(digits) > 0, nil
}

func allDigits(text []byte) bool {
	return !slices.ContainsFunc(text, func(b byte) bool { return b < '0' || b > '9' })
}

func trimZeros(digits []byte) []byte {
	for len(digits) > 0 && digits[0] == '0' {
		digits = digits[1:]
	}
	return digits
}

func appendZeros(dst []byte, n int) []byte {
	for range n {
		dst = append(dst, '0')
	}
	return dst
}
