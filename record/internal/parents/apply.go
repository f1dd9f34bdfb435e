package parents

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/rule"
)

const fewExceptions = 50 // one row in so many

// exception stands for the offset of a row that a rule does not reach.
const exception = ^uint32(0)

// build makes a recipe's rule for all rows of the remainder, and sets leftOffsets.
func (s *searcher) build(rest *remainder, r recipe) (rule.Fitted, error) {
	fitted := rule.Fitted{Form: r.form, Width: r.width, Parent: rule.ByRow, ParentValues: len(s.left)}
	if r.form == rule.Whole {
		s.leftOffsets = append(s.leftOffsets[:0], s.leftCodes...)
		return fitted, nil
	}
	s.values = append(s.values[:0], s.leftCodes...)
	if err := s.loadParents(r.parent); err != nil {
		return fitted, err
	}
	if r.parent != rule.ByRow {
		fitted.Parent = s.nodes[r.parent].number
		fitted.ParentValues = s.nodes[r.parent].Phrases
	}
	limit := rest.phrases
	if r.form == rule.Slope {
		limit += fitted.ParentValues
		s.reserve(limit)
		subtractParents(s.values, s.parents, uint32(fitted.ParentValues))
	}
	switch {
	case r.patience == oneRange:
		s.families.setOne(rest.tallies)
	case r.parent == rule.ByRow:
		s.families.gather(s.parents, s.values, &s.counter)
	default:
		s.gatherUnsorted(fitted.ParentValues, limit)
	}
	missed := rest.total
	s.tabulate(&fitted.Map, &s.families, r, func(reached []tally) { missed -= rowsOf(reached) })
	// Where the parent does fix the code, a few exceptions save next to nothing. They would
	// also have inspect tell of rows that break a pattern, when none does.
	if r.parent != rule.ByRow && missed > 0 && missed < rest.total/fewExceptions && s.families.determined() {
		r.patience = 0
		s.tabulate(&fitted.Map, &s.families, r, func([]tally) {})
	}
	fitted.Exceptions = s.findOffsets(&fitted)
	return fitted, nil
}

// loadParents sets parents to a parent's value in each row that is left.
func (s *searcher) loadParents(parent int) error {
	s.parents = resize(s.parents, s.rows)
	if parent == rule.ByRow {
		for place := range s.left {
			s.parents[place] = uint32(place)
		}
	} else {
		if err := s.nodes[parent].Codes(s.parents); err != nil {
			return err
		}
		for place, row := range s.left {
			s.parents[place] = s.parents[row]
		}
	}
	s.parents = s.parents[:len(s.left)]
	return nil
}

// gatherUnsorted makes families of the parents and values, which are below the given limits.
func (s *searcher) gatherUnsorted(parentLimit, valueLimit int) {
	if parentLimit*valueLimit <= len(s.values) { // then every pair can have a count
		s.pairCounts = resize(s.pairCounts, parentLimit*valueLimit)
		clear(s.pairCounts)
		for i, value := range s.values {
			s.pairCounts[int(s.parents[i])*valueLimit+int(value)]++
		}
		s.families.gatherCounts(s.pairCounts, valueLimit)
		return
	}
	s.sorted = resize(s.sorted, len(s.values))
	s.ends = startsOf(s.ends, s.parents, parentLimit)
	for i, parent := range s.parents {
		s.sorted[s.ends[parent]] = s.values[i]
		s.ends[parent]++
	}
	s.families.reset()
	from := uint32(0)
	for parent, to := range s.ends {
		if to > from {
			s.families.add(uint32(parent), s.sorted[from:to], &s.counter)
		}
		from = to
	}
}

// findOffsets sets leftOffsets, and returns the places of the exceptions.
func (s *searcher) findOffsets(r *rule.Fitted) (exceptions []uint32) {
	s.findRanges(r.Map.Starts, r.ParentValues)
	s.leftOffsets = resize(s.leftOffsets, len(s.values))
	s.exceptions = resize(s.exceptions, len(s.values))
	n := 0
	for place, value := range s.values {
		var offset uint32
		if i := s.rangeOf[s.parents[place]]; r.Form == rule.List {
			offset = offsetInList(r.Map.Of(int(i)), value)
		} else {
			offset = offsetFromBase(r.Map.Targets[i], value, r.Width)
		}
		s.leftOffsets[place] = offset
		s.exceptions[n] = uint32(place)
		if offset == exception {
			n++
		}
	}
	return slices.Clone(s.exceptions[:n])
}

func (s *searcher) findRanges(starts []uint32, parentValues int) {
	s.rangeOf = resize(s.rangeOf, parentValues)
	end := parentValues
	for i, start := range slices.Backward(starts) {
		for parent := int(start); parent < end; parent++ {
			s.rangeOf[parent] = uint32(i)
		}
		end = int(start)
	}
}

func offsetFromBase(base, value uint32, width int) uint32 {
	if offset := value - base; offset>>(width&31) == 0 {
		return offset
	}
	return exception
}

// offsetInList is a binary search with no branch to mispredict.
func offsetInList(list []uint32, value uint32) uint32 {
	at := 0
	for n := len(list); n > 1; n -= n / 2 {
		past := (int(value) - int(list[at+n/2])) >> 63 // all ones if the middle is
		at += n / 2 &^ past
	}
	if list[at] == value {
		return uint32(at)
	}
	return exception
}
