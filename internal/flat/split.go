package flat

import (
	"bytes"
	"slices"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Splitter turns records into rows. Its caller hands it every part in order.
type Splitter struct {
	shape  *Shape
	ruler  *Ruler            // of the frozen encoding, as the writer will have it
	mapped *charset.Encoding // with any char map
	again  *charset.Encoding // the same, for text whose replacements have been counted
	hasMap bool
	row    rows.Row
	buf    []byte
	char   []byte
	codes  []byte
}

// NewSplitter returns a Splitter of records that have the given shape and encoding.
func NewSplitter(shape *Shape, enc *charset.Encoding) *Splitter {
	s := &Splitter{shape: shape, ruler: NewRuler(enc.Frozen(), shape.Chars), mapped: enc, again: enc.Counting(nil)}
	plain, _ := charset.Lookup(enc.Name()) // it knows its own names
	s.hasMap = enc != plain
	for _, p := range shape.Parts {
		if p.Kind != Gap {
			s.row.Values = append(s.row.Values, rows.Value{})
		}
	}
	return s
}

// Value returns what part i would hold if it were raw, and whether that is a value at all.
// The part is a field of fixed-width text. The value lasts until the splitter is next used.
func (s *Splitter) Value(i int, raw []byte) ([]byte, bool) {
	p := &s.shape.Parts[i]
	switch {
	case p.Kind == Number:
		v, _, err := p.readNumber(s.buf[:0], raw)
		s.buf = v.Data
		return s.buf, err == nil
	case s.ruler.host:
		s.buf = s.ruler.hostText(s.buf[:0], raw, p.Kind, s.again)
		return s.buf, true
	}
	s.buf = s.again.Decode(s.buf[:0], raw)
	start, end := TrimFixed.Apply(s.buf)
	return s.buf[start:end], true
}

// Learn makes usual in part i what is most frequent in the samples of it, so that
// most residues are empty.
func (s *Splitter) Learn(i int, samples [][]byte, trim Trim) {
	p := &s.shape.Parts[i]
	switch p.Kind {
	case Gap:
		votes := map[string]int{}
		most := 0
		for _, raw := range samples {
			votes[string(raw)]++
			if votes[string(raw)] > most {
				p.Usual = bytes.Clone(raw)
				most++
			}
		}
	case Text, Graphic:
		var votes [paddings]int
		for _, raw := range samples {
			s.voteOnPadding(&votes, p, raw, trim)
		}
		p.Padding = Padding(slices.Index(votes[:], slices.Max(votes[:])))
	case Number:
		p.learnNumber(samples)
	}
}

// voteOnPadding counts each padding that the field raw may have.
func (s *Splitter) voteOnPadding(votes *[paddings]int, p *Part, raw []byte, trim Trim) {
	if s.ruler.host {
		hasCodes := s.readHost(p, raw)
		for padding := range paddings {
			votes[padding] += oneIf(hasCodes && s.padsHost(padding, p.Width, raw))
		}
		return
	}
	start, end := s.decode(p, raw, trim)
	for padding := range paddings {
		votes[padding] += oneIf(s.padded(padding, p.Width, raw, start, end))
	}
}

// Row returns the row of the parts added since the last call, until the next is added.
func (s *Splitter) Row() rows.Row {
	row := s.row
	s.row.Residue = row.Residue[:0]
	return row
}

// Add takes raw as part i, which is no Number. Only a Text part heeds trim.
func (s *Splitter) Add(i int, raw []byte, trim Trim) {
	switch p := &s.shape.Parts[i]; p.Kind {
	case Gap:
		s.keep(i, raw, p.Usual)
	case Text, Graphic:
		if s.ruler.host {
			s.addHost(i, raw)
			return
		}
		start, end := s.decode(p, raw, trim)
		s.finishText(i, raw, start, end)
	default:
		v := &s.row.Values[p.Column]
		*v = p.Kind.value(v.Data[:0], raw)
		s.buf = p.Kind.appendValue(s.buf[:0], v.Data)
		s.keep(i, raw, s.buf)
	}
}

// AddPrefix takes raw as the Text part i, whose value is exactly its first n bytes.
func (s *Splitter) AddPrefix(i int, raw []byte, n int) {
	v := &s.row.Values[s.shape.Parts[i].Column]
	*v = rows.Value{Data: s.ruler.enc.Decode(v.Data[:0], raw[:n])}
	s.finishText(i, raw, 0, n)
}

// AddAs takes raw as the field i, whose value does not follow from it alone.
func (s *Splitter) AddAs(i int, raw []byte, value rows.Value) {
	v := &s.row.Values[s.shape.Parts[i].Column]
	*v = rows.Value{Kind: value.Kind, Data: append(v.Data[:0], value.Data...)}
	s.edit(i, editBytes, raw)
}

func (s *Splitter) keep(i int, raw, rendered []byte) {
	if !bytes.Equal(raw, rendered) {
		s.edit(i, editBytes, raw)
	}
}

func (s *Splitter) edit(i, edit int, args ...[]byte) {
	s.row.Residue = appendNumbers(s.row.Residue, i, edit)
	for _, arg := range args {
		s.row.Residue = appendBytes(s.row.Residue, arg)
	}
}

// decode sets the value of the field p, and returns its bounds in raw. Padding is
// found in the decoded text, where it cannot be the second half of a character.
func (s *Splitter) decode(p *Part, raw []byte, trim Trim) (start, end int) {
	r := s.ruler
	v := &s.row.Values[p.Column]
	end = len(raw)
	if len(r.space) == 1 { // then a space is never such a half, and one stands for them all
		end = min(endOfText(raw)+1, end)
	}
	text := r.enc.Decode(v.Data[:0], raw[:end])
	from, to := trim.Apply(text)
	end = r.startOfPadding(raw[:end], text[to:])
	*v = rows.Value{Data: append(text[:0], text[from:to]...)}
	return from * len(r.space), end
}

// finishText notes how raw differs from the usual rendering of the value in raw[start:end].
func (s *Splitter) finishText(i int, raw []byte, start, end int) {
	p := &s.shape.Parts[i]
	s.notePadding(i, raw, start, end)
	v := &s.row.Values[p.Column]
	codes := raw[start:end]
	if s.hasMap {
		v.Data = s.mapped.Decode(v.Data[:0], codes)
	}
	if !s.rewritten(v.Data, codes) {
		return
	}
	for offset := 0; len(codes) > 0; {
		code := codes[:s.mapped.CharLen(codes)]
		s.char = s.again.Decode(s.char[:0], code)
		if s.rewritten(s.char, code) {
			s.noteCode(i, offset, s.char, code)
		}
		offset += len(s.char)
		codes = codes[len(code):]
	}
}

func (s *Splitter) noteCode(i, offset int, char, code []byte) {
	s.row.Residue = appendNumbers(s.row.Residue, i, editCode, offset)
	s.row.Residue = appendBytes(s.row.Residue, char)
	s.row.Residue = appendBytes(s.row.Residue, code)
}

// rewritten reports whether the writer, left to itself, would not turn text into codes.
func (s *Splitter) rewritten(text, codes []byte) bool {
	var err error
	s.buf, err = s.ruler.enc.Encode(s.buf[:0], text)
	return err != nil || !bytes.Equal(s.buf, codes)
}

func (s *Splitter) notePadding(i int, raw []byte, start, end int) {
	p := &s.shape.Parts[i]
	if s.padded(p.Padding, p.Width, raw, start, end) {
		return
	}
	for padding := range paddings {
		if s.padded(padding, p.Width, raw, start, end) {
			s.row.Residue = appendNumbers(s.row.Residue, i, editPadding, int(padding))
			return
		}
	}
	s.edit(i, editMargins, raw[:start], raw[end:])
}

// padded reports whether raw is the value raw[start:end] with the given padding.
func (s *Splitter) padded(padding Padding, width int, raw []byte, start, end int) bool {
	fill, otherSide := raw[end:], raw[:start]
	if padding == SpacesBefore && start < end {
		fill, otherSide = otherSide, fill
	}
	room := width - s.ruler.Width(raw[start:end])
	return len(otherSide) == 0 && s.ruler.isFill(fill, padding, room)
}
