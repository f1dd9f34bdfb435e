package flat

import (
	"bytes"
	"errors"
	"slices"

	"github.com/zizu-records/zizu/internal/flat/number"
	"github.com/zizu-records/zizu/record/rows"
)

// This file splits and joins the parts of the kind [Number].

var (
	errCutShort    = errors.New("the line ends within it")
	errEmptyBinary = errors.New("it is empty, and a binary field cannot be left blank")
)

// isBlankNumber reports whether a field was never given a number: it is all spaces,
// ASCII's or EBCDIC's, or all zero bytes. For a binary field those are numbers too.
func isBlankNumber(raw []byte, usage number.Usage) bool {
	if usage == number.Binary || raw[0] != ' ' && raw[0] != hostBlank && raw[0] != 0 {
		return false
	}
	return bytes.Equal(raw[1:], raw[:len(raw)-1])
}

// readNumber returns the value of a field, which it appends to buf, and its sign.
// A blank field is NULL, and so is one that the line does not reach.
func (p *Part) readNumber(buf, raw []byte) (rows.Value, number.Code, error) {
	switch {
	case len(raw) > 0 && len(raw) != p.Width:
		return rows.Value{Data: buf}, 0, errCutShort
	case len(raw) == 0 || isBlankNumber(raw, p.Codec.Usage):
		return rows.Value{Kind: rows.Null, Data: buf}, 0, nil
	}
	text, sign, err := p.Codec.Decode(buf, raw)
	return rows.Value{Data: text}, sign, err
}

// learnNumber makes usual the digits, the signs and the blank that most of the samples have.
func (p *Part) learnNumber(samples [][]byte) {
	other := Part{Width: p.Width, Codec: number.NewCodec(p.Codec.Format, !p.Codec.EBCDIC)}
	if other.countNumbers(samples) > 2*p.countNumbers(samples) { // only the text was translated
		p.Codec = other.Codec
	}
	var pluses, minuses, blanks [256]int
	for _, raw := range samples {
		v, sign, err := p.readNumber(nil, raw)
		minus, _ := p.Codec.Meaning(sign)
		switch {
		case err != nil || len(raw) == 0:
		case v.Kind == rows.Null:
			blanks[raw[0]]++
		case minus:
			minuses[sign]++
		default:
			pluses[sign]++
		}
	}
	p.Codec.Plus = mostFrequent(pluses, p.Codec.Plus)
	p.Codec.Minus = mostFrequent(minuses, p.Codec.Minus)
	p.Blank = mostFrequent(blanks, p.Blank)
}

func (p *Part) countNumbers(samples [][]byte) (n int) {
	for _, raw := range samples {
		v, _, err := p.readNumber(nil, raw)
		n += oneIf(err == nil && v.Kind != rows.Null)
	}
	return n
}

func mostFrequent[B ~byte](votes [256]int, otherwise B) B {
	most := slices.Max(votes[:])
	if most == 0 {
		return otherwise
	}
	return B(slices.Index(votes[:], most))
}

// AddNumber takes raw as the Number part i, and reports whether it is blank. If raw
// is no number, the error says why, and the caller must end the row and drop it.
func (s *Splitter) AddNumber(i int, raw []byte) (blank bool, err error) {
	p := &s.shape.Parts[i]
	v := &s.row.Values[p.Column]
	var sign number.Code
	*v, sign, err = p.readNumber(v.Data[:0], raw)
	blank = v.Kind == rows.Null && len(raw) > 0
	switch {
	case err != nil:
	case len(raw) == 0 || blank && raw[0] != p.Blank:
		s.edit(i, editBytes, raw)
	case !blank && sign != p.Codec.Usual(v.Data):
		s.row.Residue = appendNumbers(s.row.Residue, i, editSign, int(sign))
	}
	return blank, err
}

// AppendNumber adds a decimal text to dst as the Number part p usually has it.
// An empty text leaves the field blank.
func (p *Part) AppendNumber(dst, text []byte) ([]byte, error) {
	switch {
	case len(text) > 0:
		return p.Codec.Encode(dst, text, p.Width, p.Codec.Usual(text))
	case p.Codec.Usage == number.Binary:
		return dst, errEmptyBinary
	}
	return repeat{[]byte{p.Blank}, p.Width}.appendTo(dst), nil
}

func (j *Joiner) appendNumber(dst []byte, i int, text []byte) (_ []byte, ok bool) {
	p := &j.shape.Parts[i]
	var err error
	if j.has(i, editSign) {
		dst, err = p.Codec.Encode(dst, text, p.Width, j.next.sign)
		j.nextEdit()
	} else {
		dst, err = p.AppendNumber(dst, text)
	}
	return dst, err == nil
}

func (p *Part) appendNumberFormat(head []byte) []byte {
	c := &p.Codec
	return appendNumbers(head, int(c.Usage), int(c.Sign), c.Scale, oneIf(c.EBCDIC), int(c.Plus), int(c.Minus), int(p.Blank))
}

func (w *wire) numberFormat(p *Part) {
	const anyByte = 0xFF
	c := &p.Codec
	c.Usage = number.Usage(w.number(anyByte))
	c.Sign = number.Sign(w.number(anyByte))
	c.Scale = w.number(number.MaxScale)
	c.EBCDIC = w.number(1) == 1
	c.Plus = number.Code(w.number(anyByte))
	c.Minus = number.Code(w.number(anyByte))
	p.Blank = byte(w.number(anyByte))
	if c.Check(p.Width) != nil {
		w.fail()
	}
}
