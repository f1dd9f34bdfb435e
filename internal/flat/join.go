package flat

import (
	"bytes"
	"math"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Joiner turns rows back into the records that a [Splitter] made them from.
type Joiner struct {
	shape   *Shape
	ruler   *Ruler
	residue wire
	part    int // of the next edit, or -1
	edit    int
	codes   []byte
}

// NewJoiner returns a Joiner of records that have the given shape and encoding.
func NewJoiner(shape *Shape, enc *charset.Encoding) *Joiner {
	return &Joiner{shape: shape, ruler: NewRuler(enc, shape.Chars)}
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
			dst = append(dst, j.residue.bytes()...)
			j.nextEdit()
		case p.Kind == Gap:
			dst = append(dst, p.Usual...)
		case p.Kind == Text:
			if dst, ok = j.appendText(dst, i, row.Values[p.Column].Data); !ok {
				return dst, p.Column, false
			}
		default:
			dst = p.Kind.appendValue(dst, row.Values[p.Column].Data)
		}
		if p.Kind == Gap {
			continue
		}
		switch width := j.ruler.Width(dst[start:]); {
		case width > 0 && short >= 0:
			return dst, short, false
		case width > p.Width, width < p.Width && p.Kind != Text:
			return dst, p.Column, false
		case width < p.Width && short < 0:
			short = p.Column
		}
	}
	return dst, -1, j.part < 0 && !j.residue.bad
}

func (j *Joiner) nextEdit() {
	if j.part = -1; len(j.residue.rest) > 0 {
		j.part, j.edit = j.residue.number(math.MaxInt32), j.residue.number(editCode)
	}
}

func (j *Joiner) has(part, edit int) bool { return j.part == part && j.edit == edit && !j.residue.bad }

func (j *Joiner) appendText(dst []byte, i int, text []byte) ([]byte, bool) {
	p := &j.shape.Parts[i]
	padding := p.Padding
	var before, after []byte
	if j.has(i, editPadding) {
		padding = Padding(j.residue.number(int(paddings) - 1))
		j.nextEdit()
	} else if j.has(i, editMargins) {
		padding, before, after = Unpadded, j.residue.bytes(), j.residue.bytes()
		j.nextEdit()
	}
	if !j.encode(i, text) {
		return dst, false
	}
	return append(j.ruler.AppendPadded(append(dst, before...), j.codes, padding, p.Width), after...), true
}

// encode sets j.codes to text, with the codes that the residue has for part i.
func (j *Joiner) encode(i int, text []byte) bool {
	var err error
	j.codes = j.codes[:0]
	done := 0
	for ; j.has(i, editCode); j.nextEdit() {
		offset, char, code := j.residue.number(len(text)), j.residue.bytes(), j.residue.bytes()
		if offset < done || !bytes.HasPrefix(text[offset:], char) {
			return false
		}
		if j.codes, err = j.ruler.enc.Encode(j.codes, text[done:offset]); err != nil {
			return false
		}
		j.codes, done = append(j.codes, code...), offset+len(char)
	}
	j.codes, err = j.ruler.enc.Encode(j.codes, text[done:])
	return err == nil
}
