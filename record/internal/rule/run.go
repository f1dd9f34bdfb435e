package rule

import (
	"math/bits"
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
)

// Scratch is the memory that reading a run of rows needs. The zero Scratch is ready.
type Scratch struct {
	levels [MaxRules]struct{ offsets, rows, passed []uint32 }
	values []uint32
}

// ReadRun finds the codes of consecutive rows. On the call, codes holds their bits from the
// records. parents gives each rule its parent's codes in the same rows, unless it is by row.
//
// Each rule is applied to all rows that come to it, exceptions too, since that is quicker
// than picking them out. What the later rules give for those is then written over it.
func (r *Reader) ReadRun(codes []uint32, firstRow uint32, parents [][]uint32, scratch *Scratch) error {
	if err := r.readLevel(0, codes, nil, firstRow, parents, scratch); err != nil {
		return err
	}
	if s := &r.Steps[0]; len(codes) > 0 && slices.Max(codes) >= s.phrases {
		return s.noCode()
	}
	return nil
}

// readLevel turns the offsets of the rows that come to a rule into codes. Their places
// follow the first one's. rows tells which of the run's they are, or is nil for all.
func (r *Reader) readLevel(level int, offsets, rows []uint32, first uint32, parents [][]uint32, scratch *Scratch) error {
	s, later := &r.Steps[level], &scratch.levels[level]
	if err := s.addBits(offsets, first); err != nil {
		return err
	}
	passed, next, err := s.appendExceptions(later.passed[:0], first, len(offsets))
	if err != nil {
		return err
	}
	later.passed = passed
	if len(passed) > 0 {
		later.offsets = pickInto(later.offsets, offsets, passed)
		later.rows = pickInto(later.rows, rows, passed)
		if err := r.readLevel(level+1, later.offsets, later.rows, next, parents, scratch); err != nil {
			return err
		}
	}
	values := parents[level]
	if values != nil && rows != nil {
		scratch.values = pickInto(scratch.values, values, rows)
		values = scratch.values
	}
	if err := s.applyAll(offsets, values, first); err != nil {
		return err
	}
	for i, place := range passed {
		offsets[place] = later.offsets[i]
	}
	return nil
}

// pickInto returns the values at some places, in the memory of dst. If values is nil, each
// place is its own value.
func pickInto(dst, values, places []uint32) []uint32 {
	if values == nil {
		return append(dst[:0], places...)
	}
	dst = slices.Grow(dst[:0], len(places))[:len(places)]
	for i, place := range places {
		dst[i] = values[place]
	}
	return dst
}

func (s *Step) addBits(offsets []uint32, first uint32) error {
	width := s.bits.Width
	if width == 0 {
		return nil
	}
	pos := s.bits.Start + int(first)*width
	data, err := s.bits.Section.Span(pos, pos+len(offsets)*width)
	if err != nil {
		return err
	}
	shift := s.shift & 31
	for i := range offsets {
		offsets[i] |= uint32(bitio.Get(data, pos, width)) << shift
		pos += width
	}
	return nil
}

// appendExceptions adds those among n places, counted from the first. next is the place
// that the first of them has under the next rule.
func (s *Step) appendExceptions(dst []uint32, first uint32, n int) (_ []uint32, next uint32, err error) {
	for i := 0; s.next != nil && i < n; {
		place := first + uint32(i)
		word, err := s.exceptions.word(place)
		if err != nil {
			return nil, 0, err
		}
		if i == 0 {
			next = word.before(place)
		}
		size := min(32-int(place%32), n-i)
		for set := uint64(uint32(word)>>(place%32)) & (1<<size - 1); set != 0; set &= set - 1 {
			dst = append(dst, uint32(i+bits.TrailingZeros64(set)))
		}
		i += size
	}
	return dst, next, nil
}

// beyond stands for what an offset gives that leads to no code.
const beyond = 1<<32 - 1

// applyAll is [Step.Code] for each offset, but that it leaves the result to be checked.
// The parent's values are nil for a rule by row.
func (s *Step) applyAll(offsets, values []uint32, first uint32) error {
	if s.form == Whole {
		return nil
	}
	if values == nil {
		return s.applyByRow(offsets, first)
	}
	if slices.Max(values) >= s.parentValues {
		return s.noCode()
	}
	if s.starts.words == nil && s.form != Slope {
		return s.applyRange(offsets, 0)
	}
	for len(offsets) > 0 {
		n := min(len(offsets), gatherRows)
		if err := s.applyScattered(offsets[:n], values[:n]); err != nil {
			return err
		}
		offsets = offsets[n:]
		values = values[n:]
	}
	return nil
}

// gatherRows is how many rows are looked up together.
const gatherRows = 256

// applyScattered is applyAll for rows that may each lie in another range. It gathers their
// marks, and then their bases, in loops so tight that the processor waits for many at once.
func (s *Step) applyScattered(offsets, values []uint32) error {
	var bases [gatherRows]uint32 // plus 1; 0 if the row needs the slow way
	switch {
	case s.form == List:
	case s.starts.words == nil:
		only := s.targets.bases[0].Load()
		for i := range values {
			bases[i] = only
		}
	default:
		var words [gatherRows]markWord
		for i, parent := range values {
			words[i] = s.starts.cached(parent)
		}
		for i, parent := range values {
			if words[i] != 0 {
				bases[i] = s.targets.bases[words[i].through(parent)].Load()
			}
		}
	}
	for i, parent := range values {
		if bases[i] != 0 {
			offsets[i] = uint32(min(s.fromBase(bases[i]-1, parent, offsets[i]), beyond))
		} else if err := s.applyRange(offsets[i:i+1], parent); err != nil {
			return err
		}
	}
	return nil
}

// applyByRow takes a range at a time, or as much of it as a word of its marks covers.
func (s *Step) applyByRow(offsets []uint32, place uint32) error {
	for len(offsets) > 0 {
		n := len(offsets)
		if s.starts.words != nil {
			word, err := s.starts.word(place)
			if err != nil {
				return err
			}
			later := uint32(word) >> (place % 32) >> 1
			n = min(n, 32-int(place%32), bits.TrailingZeros32(later)+1)
		}
		if err := s.applyRange(offsets[:n], place); err != nil {
			return err
		}
		offsets = offsets[n:]
		place += uint32(n)
	}
	return nil
}

// applyRange is applyAll for rows of one range, whose parent's values follow the first one's.
func (s *Step) applyRange(offsets []uint32, parent uint32) error {
	i, err := s.rangeOf(parent)
	if err != nil {
		return err
	}
	if s.form == List {
		list, err := s.targets.list(i)
		for j, offset := range offsets {
			offsets[j] = beyond
			if int(offset) < len(list) {
				offsets[j] = list[offset]
			}
		}
		return err
	}
	base, err := s.targets.base(i)
	for j, offset := range offsets {
		offsets[j] = uint32(min(s.fromBase(base, parent+uint32(j), offset), beyond))
	}
	return err
}
