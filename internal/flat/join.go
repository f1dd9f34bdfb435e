package flat

import (
	"bytes"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Joiner turns rows back into the records that a [Splitter] made them from.
type Joiner struct {
	shape   *Shape
	ruler   *Ruler
	residue wire
	next    edit // the first of the residue that has not been applied
	codes   []byte
}

// NewJoiner returns a Joiner of records that have the given shape and encoding.
func NewJoiner(shape *Shape, enc *charset.Encoding) *Joiner {
	return &Joiner{shape: shape, ruler: NewRuler(enc.Frozen(), shape.Chars)}
}

// Append adds the record of row to dst. It fails if the values do not go with the
// residue and the shape, because one of them was changed or damaged; then column
// says which, or is -1.
func (j *Joiner) Append(dst []byte, row rows.Row) (_ []byte, column int, ok bool) {
	j.residue = wire{rest: row.Residue}
	j.nextEdit()
	short := -1 // a field that fell short of its width, after which the line must end
	for i := range j.shape.Parts {
		p, start := &j.shape.Parts[i], len(dst)
		switch {
		case j.has(i, editBytes):
			dst = append(dst, j.next.raw...)
			j.nextEdit()
		case p.Kind == Gap:
			dst = append(dst, p.Usual...)
		case p.Kind.isText():
			if dst, ok = j.appendText(dst, i, row.Values[p.Column].Data); !ok {
				return dst, p.Column, false
			}
		case p.Kind == Number:
			if dst, ok = j.appendNumber(dst, i, row.Values[p.Column].Data); !ok {
				return dst, p.Column, false
			}
		default:
			dst = p.Kind.appendValue(dst, row.Values[p.Column].Data)
		}
		if p.Kind == Gap {
			continue
		}
		width := j.ruler.Width(dst[start:])
		mayBeShort := p.Kind.isText() || p.Kind == Number && width == 0
		switch {
		case width > 0 && short >= 0:
			return dst, short, false
		case width > p.Width, width < p.Width && !mayBeShort:
			return dst, p.Column, false
		case width < p.Width && short < 0:
			short = p.Column
		}
	}
	return dst, -1, j.next.part == noPart && !j.residue.bad
}

func (j *Joiner) nextEdit() { j.residue.edit(&j.next) }

func (j *Joiner) has(part, kind int) bool { return j.next.part == part && j.next.kind == kind }

func (j *Joiner) appendText(dst []byte, i int, text []byte) ([]byte, bool) {
	p := &j.shape.Parts[i]
	padding := p.Padding
	var before, after []byte
	if j.has(i, editPadding) {
		padding = j.next.padding
		j.nextEdit()
	} else if j.has(i, editMargins) {
		padding = Unpadded
		before, after = j.next.before, j.next.after
		j.nextEdit()
	}
	if !j.encode(i, text) {
		return dst, false
	}
	start := len(dst)
	dst = append(dst, before...)
	dst = j.ruler.AppendPadded(dst, j.codes, padding, p.Width)
	if j.has(i, editSplice) {
		return j.splice(dst, start, p.Kind)
	}
	return append(dst, after...), true
}

// encode sets j.codes to text, with the codes that the residue has for part i.
func (j *Joiner) encode(i int, text []byte) bool {
	var err error
	kind := j.shape.Parts[i].Kind
	j.codes = j.codes[:0]
	done := 0
	for ; j.has(i, editCode); j.nextEdit() {
		e := &j.next
		if e.offset < done || e.offset > len(text) || !bytes.HasPrefix(text[e.offset:], e.char) {
			return false
		}
		if j.codes, err = j.ruler.appendCodes(j.codes, text[done:e.offset], kind); err != nil {
			return false
		}
		j.codes = append(j.codes, e.code...)
		done = e.offset + len(e.char)
	}
	j.codes, err = j.ruler.appendCodes(j.codes, text[done:], kind)
	return err == nil
}
