package copybook

import (
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/internal/flat/number"
)

// picture is what a PICTURE clause says.
type picture struct {
	text    string
	digits  int // 9
	scale   int // of those, the ones after V
	wide    int // G and N
	blanks  int // B, which is as wide as its neighbours
	others  int // X, A, and the symbols of an edited number such as ZZ,ZZ9.99-
	signed  bool
	pointed bool
}

func parsePicture(text string, line int) (*picture, *Error) {
	const mostRepeats = 1 << 24 // and so no sum can overflow
	p := &picture{text: text}
	bad := errorAt(line, "%q is not a picture", text)
	rest := strings.NewReplacer("CR", "XX", "DB", "XX").Replace(strings.ToUpper(text))
	for first := true; rest != ""; first = false {
		symbol := rest[0]
		rest = rest[1:]
		count := 1
		if strings.HasPrefix(rest, "(") {
			inside, after, closed := strings.Cut(rest[1:], ")")
			count, _ = strconv.Atoi(inside)
			if !closed || count < 1 || count > mostRepeats {
				return nil, bad
			}
			rest = after
		}
		switch {
		case symbol == 'P' || symbol == 'E':
			return nil, errorAt(line, "the symbol %c, in the picture %s, is not supported", symbol, text)
		case symbol == 'S' && first && count == 1:
			p.signed = true
		case symbol == 'V' && !p.pointed && count == 1:
			p.pointed = true
		case !p.add(symbol, count):
			return nil, bad
		}
	}
	narrow := p.digits + p.others
	if narrow+p.wide+p.blanks == 0 || p.wide > 0 && narrow > 0 || p.signed && !p.isNumber() {
		return nil, bad
	}
	return p, nil
}

// add counts a symbol that takes room, and reports whether it is one.
func (p *picture) add(symbol byte, count int) bool {
	switch symbol {
	case '9':
		p.digits += count
		if p.pointed {
			p.scale += count
		}
	case 'G', 'N':
		p.wide += count
	case 'B':
		p.blanks += count
	case 'X', 'A', 'Z', '*', '+', '-', '$', '.', ',', '/', '0':
		p.others += count
	default:
		return false
	}
	return true
}

func (p *picture) isNumber() bool { return p.wide+p.blanks+p.others == 0 }

// settleField works out the width and the type of an elementary item.
func (e *entry) settleField() *Error {
	p := e.picture
	if p == nil {
		return errorAt(e.line, "%s has no PICTURE, and nothing under it", e.label())
	}
	e.hasFields = e.name != ""
	computational := e.usage == packed || e.usage == binary
	switch {
	case computational && !p.isNumber(), e.usage == doubleByte && p.wide == 0:
		return errorAt(e.line, "the USAGE of %s does not go with its picture, %s", e.label(), p.text)
	case p.wide > 0:
		e.field.Graphic = true
		e.width = 2 * (p.wide + p.blanks)
	case !p.isNumber():
		e.width = p.digits + p.blanks + p.others
	default:
		return e.settleNumber()
	}
	return nil
}

func (e *entry) settleNumber() *Error {
	p := e.picture
	format := number.Format{Usage: number.Zoned, Scale: p.scale}
	if !p.signed {
		format.Sign = number.Unsigned
	}
	e.width = p.digits
	switch {
	case e.usage == packed:
		format.Usage = number.Packed
		e.width = p.digits/2 + 1
	case e.usage == binary:
		format.Usage = number.Binary
		e.width = binaryWidth(p.digits)
	case p.signed:
		format.Sign = e.sign
		if e.sign == number.LeadingSeparate || e.sign == number.TrailingSeparate {
			e.width++
		}
	}
	if err := format.Check(e.width); err != nil {
		return errorAt(e.line, "%s is too long: %v", e.label(), err)
	}
	e.field.Number = format
	e.field.Digits = p.digits
	return nil
}

// binaryWidth follows IBM's compilers.
func binaryWidth(digits int) int {
	switch {
	case digits <= 4:
		return 2
	case digits <= 9:
		return 4
	case digits <= 18:
		return 8
	}
	return 16
}
