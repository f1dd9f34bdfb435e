package rule

import (
	"github.com/zizu-records/zizu/record/internal/parts"
)

// Reader reads the codes of one field. It is safe for concurrent use.
//
// A read has two halves. [Located.Locate] finds the row's rule and its whole offset, and
// needs no other field. [Step.Code] then needs the value of that rule's parent.
type Reader struct {
	Steps []Step
}

// Step is an open rule.
type Step struct {
	exceptions marks       // which has no words in the last rule
	bits       parts.Array // of the offsets, beyond those that a row has on reaching the rule
	shift      uint32      // how many those are
	next       *Step

	form                  Form
	parentValues, phrases uint32
	Parent                int
	starts                marks // of the ranges but the first; it has no words if there is only that
	targets               targets
}

// input lays out a field's parts. Its pieces are known only once all have been counted.
type input struct {
	*parts.Head
	pieces      *parts.Pieces
	piecesTaken int
}

// A pieceRange is the pieces of one structure.
type pieceRange struct {
	all   *parts.Pieces
	first int
}

func (in *input) takePieces(n int) pieceRange {
	taken := pieceRange{in.pieces, in.piecesTaken}
	in.piecesTaken += n
	if in.piecesTaken > 8*in.Section.Size { // each has an end, of a bit or more
		in.Fail()
	}
	return taken
}

func (p pieceRange) at(i int) ([]byte, error) { return p.all.At(p.first + i) }

func (p pieceRange) malformed() error { return p.all.Section().Malformed() }

// open reads a field's head.
func (f *File) open(e *entry) (*Reader, error) {
	head, err := parts.OpenAt(f.section, e.start, e.HeadBytes)
	if err != nil {
		return nil, err
	}
	in := &input{Head: head, pieces: new(parts.Pieces)}
	r := &Reader{Steps: make([]Step, len(e.Rules))}
	rows, width := f.rows, e.Width
	for i, rule := range e.Rules {
		s := &r.Steps[i]
		*s = Step{form: rule.Form, Parent: rule.Parent, shift: uint32(width), parentValues: uint32(rows), phrases: uint32(e.phrases)}
		if rule.Parent != ByRow {
			s.parentValues = uint32(f.fields[rule.Parent].phrases)
		}
		if rule.Exceptions > 0 {
			s.next = &r.Steps[i+1]
		}
		s.open(in, rule, rows, e.lanes[i])
		rows = rule.Exceptions
		width = rule.Width
	}
	if in.piecesTaken > 0 {
		*in.pieces = in.Pieces(in.piecesTaken)
	}
	if !in.OK() || in.Next() > e.start+e.Bytes {
		return nil, f.section.Malformed()
	}
	return r, nil
}

func (s *Step) open(in *input, r Rule, rows int, lanes ruleLanes) {
	if r.Ranges > int(s.parentValues) {
		in.Fail()
	}
	s.bits = in.Array(rows, r.Width-int(s.shift))
	if r.Exceptions > 0 {
		s.exceptions = openMarks(in, r.Exceptions, lanes.exceptions)
	}
	if r.Ranges > 1 {
		s.starts = openMarks(in, r.Ranges-1, lanes.starts)
	}
	if r.Form != Whole {
		s.targets = openTargets(in, r, int(s.phrases))
	}
}

// Located is a rule that a row has come to, and its offset so far.
type Located struct {
	Step   *Step
	Place  uint32 // among the rows that reach the rule
	Offset uint32

	touched byte
}

// Start returns a row at the first rule, given the bits of its offset that the record holds.
func (r *Reader) Start(row, offset uint32) Located {
	return Located{Step: &r.Steps[0], Place: row, Offset: offset}
}

// Locate follows a row to the rule that reaches it.
func (at *Located) Locate() error {
	for {
		if moved, err := at.advance(); !moved {
			return err
		}
	}
}

// advance adds the rule's bits to the offset, and moves an exception to the next rule.
func (at *Located) advance() (moved bool, err error) {
	s := at.Step
	if s.bits.Width > 0 {
		more, err := s.bits.At(int(at.Place))
		if err != nil {
			return false, err
		}
		at.Offset |= uint32(more) << (s.shift & 31)
	}
	if s.next == nil {
		return false, nil
	}
	word := s.exceptions.cached(at.Place)
	if word == 0 {
		if word, err = s.exceptions.expand(at.Place); err != nil {
			return false, err
		}
	}
	if !word.has(at.Place) {
		return false, nil
	}
	at.Step = s.next
	at.Place = word.before(at.Place)
	return true, nil
}

// Code returns the code for an offset, which is one of the table's. For a rule by row,
// the parent's value is the row's place.
func (s *Step) Code(parent, offset uint32) (uint32, error) {
	if s.form == Whole {
		return s.checked(uint64(offset))
	}
	i, err := s.rangeOf(parent)
	if err != nil {
		return 0, err
	}
	if s.form == List {
		list, err := s.targets.list(i)
		if err != nil {
			return 0, err
		}
		if int(offset) >= len(list) {
			return 0, s.noCode()
		}
		return s.checked(uint64(list[offset]))
	}
	base, err := s.targets.base(i)
	if err != nil {
		return 0, err
	}
	return s.checked(s.fromBase(base, parent, offset))
}

func (s *Step) rangeOf(parent uint32) (uint32, error) {
	if parent >= s.parentValues {
		return 0, s.noCode()
	}
	if s.starts.words == nil {
		return 0, nil
	}
	if word := s.starts.cached(parent); word != 0 {
		return word.through(parent), nil
	}
	word, err := s.starts.expand(parent)
	return word.through(parent), err
}

func (s *Step) fromBase(base, parent, offset uint32) uint64 {
	code := uint64(base) + uint64(offset)
	if s.form == Slope {
		code += uint64(parent) - uint64(s.parentValues)
	}
	return code
}

func (s *Step) checked(code uint64) (uint32, error) {
	if code >= uint64(s.phrases) {
		return 0, s.noCode()
	}
	return uint32(code), nil
}

func (s *Step) noCode() error { return s.bits.Section.Damaged("an offset leads to no code") }

// ExpandAll reads every block of the field's marks and targets, and returns their size in memory.
func (r *Reader) ExpandAll() (bytes int, err error) {
	for i := range r.Steps {
		s := &r.Steps[i]
		for _, expand := range []func() (int, error){s.exceptions.expandAll, s.starts.expandAll, s.targets.expandAll} {
			n, err := expand()
			if err != nil {
				return 0, err
			}
			bytes += n
		}
	}
	return bytes, nil
}
