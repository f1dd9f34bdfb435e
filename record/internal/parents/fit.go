package parents

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/rule"
)

// fit finds a field's rules one after another, each for the exceptions of the last.
// A rule is chosen on samples, and then applied to all of its rows.
func (s *searcher) fit(n *node, c *child) (*rule.Draft, error) {
	s.offsets = resize(s.offsets, s.rows)
	s.left = resize(s.left, s.rows)
	s.leftCodes = append(s.leftCodes[:0], c.codes...)
	for row := range s.left {
		s.left[row] = uint32(row)
	}
	d := &rule.Draft{Offsets: s.offsets}
	for width := 0; len(s.left) > 0; {
		st := s.newStage(s.leftCodes, c.phrases, width)
		fitted, err := s.nextRule(st, s.trialsFor(st, n, c, len(d.Rules)), c)
		if err != nil {
			return nil, err
		}
		d.Rules = append(d.Rules, fitted)
		s.keepExceptions()
		c.offsets = s.offsets
		width = fitted.Width
	}
	return d, nil
}

func (s *searcher) trialsFor(st *stage, n *node, c *child, rulesBefore int) []trial {
	switch {
	case rulesBefore == maxRules-1 || st.whole().price < 2*st.surcharge:
		return []trial{st.whole()}
	case rulesBefore == 0: // priced with the links
		trials := slices.Clone(n.alone)
		for _, parent := range n.parents {
			trials = append(trials, n.trials[parent]...)
		}
		return trials
	}
	trials := s.trialsAlone(st, c)
	for _, parent := range n.parents {
		trials = s.addTrials(trials, st, c, parent)
	}
	return trials
}

// nextRule applies the best of the trials. If its sample turns out to have misled, it
// takes the best that does not rest on that sample.
func (s *searcher) nextRule(st *stage, trials []trial, c *child) (rule.Fitted, error) {
	for {
		first, _ := st.choose(trials)
		trials = s.refine(trials, st, c, first)
		first, _ = st.choose(trials)
		fitted, err := s.apply(st, first.recipe)
		if reached := st.total - len(fitted.Exceptions); err != nil || 2*reached > first.reached || !first.sampled() {
			return fitted, err
		}
		trials = slices.DeleteFunc(trials, func(t trial) bool { return t.sampled() && t.parent == first.parent })
	}
}

// exception stands for the offset of a row that a rule does not reach.
const exception = ^uint32(0)

// keepExceptions notes the offsets that a rule has left in values, and drops the rows that have one.
func (s *searcher) keepExceptions() {
	kept := 0
	for place, row := range s.left {
		offset := s.values[place]
		s.offsets[row] = offset
		s.left[kept] = row
		s.leftCodes[kept] = s.leftCodes[place]
		if offset == exception {
			kept++
		}
	}
	s.left = s.left[:kept]
	s.leftCodes = s.leftCodes[:kept]
}

// apply makes a recipe's rule for the rows that are left, and leaves their offsets in values.
func (s *searcher) apply(st *stage, r recipe) (rule.Fitted, error) {
	fitted := rule.Fitted{Form: r.form, Width: r.width, Parent: rule.ByRow, ParentValues: len(s.left)}
	s.values = append(s.values[:0], s.leftCodes...)
	if r.form == rule.Whole {
		return fitted, nil
	}
	if err := s.loadParents(r.parent); err != nil {
		return fitted, err
	}
	if r.parent != rule.ByRow {
		fitted.Parent = s.nodes[r.parent].number
		fitted.ParentValues = s.nodes[r.parent].Phrases
	}
	limit := st.phrases
	if r.form == rule.Slope {
		limit += fitted.ParentValues
		s.reserve(limit)
		tilt(s.values, s.parents, uint32(fitted.ParentValues))
	}
	switch {
	case r.patience == oneRange:
		s.families.setOne(st.cells)
	case r.parent == rule.ByRow:
		s.families.gather(s.parents, s.values, &s.counter)
	default:
		s.gatherUnsorted(fitted.ParentValues, limit)
	}
	s.tabulate(&fitted.Table, &s.families, r, func([]cell) {})
	fitted.Exceptions = s.toOffsets(&fitted)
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
		s.sorted = resize(s.sorted, parentLimit*valueLimit)
		clear(s.sorted)
		for i, value := range s.values {
			s.sorted[int(s.parents[i])*valueLimit+int(value)]++
		}
		s.families.gatherCounts(s.sorted, valueLimit)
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

// toOffsets turns each value into its offset, and returns the places of the exceptions.
func (s *searcher) toOffsets(r *rule.Fitted) (exceptions []uint32) {
	starts := r.Table.Starts
	rangeOf := resize(s.ends, r.ParentValues)
	s.ends = rangeOf
	for i, start := range starts {
		end := len(rangeOf)
		if i+1 < len(starts) {
			end = int(starts[i+1])
		}
		for parent := int(start); parent < end; parent++ {
			rangeOf[parent] = uint32(i)
		}
	}
	found := resize(s.sorted, len(s.values))
	s.sorted = found
	n := 0
	for place, value := range s.values {
		var offset uint32
		if i := rangeOf[s.parents[place]]; r.Form == rule.List {
			offset = offsetInList(r.Table.Of(int(i)), value)
		} else {
			offset = offsetFromBase(r.Table.Targets[i], value, r.Width)
		}
		s.values[place] = offset
		found[n] = uint32(place)
		if offset == exception {
			n++
		}
	}
	return slices.Clone(found[:n])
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
