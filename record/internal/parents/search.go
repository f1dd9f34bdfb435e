package parents

import (
	"github.com/zizu-records/zizu/record/internal/rule"
)

// A searcher looks for one field's rules. It keeps its memory from field to field.
type searcher struct {
	*Plan
	tabulator
	families families
	table    rule.Map

	codes           []uint32 // of the child
	offsets         []uint32 // by row
	left, leftCodes []uint32 // the rows of the remainder
	leftOffsets     []uint32 // those that the last rule built gives them

	parents, packed, values []uint32 // of the rows of a sample, or of those left
	sorted, ends            []uint32 // of a counting sort
	pairCounts              []uint32 // by parent and value
	rangeOf                 []uint32 // by a parent's value
	exceptions              []uint32 // their places
}

// A child is the field that rules are sought for.
type child struct {
	codes   []uint32
	phrases int
	offsets []uint32 // by row, under the rules so far; nil before the first
}

func (s *searcher) load(n *node) (*child, error) {
	s.codes = resize(s.codes, s.rows)
	return &child{codes: s.codes, phrases: n.Phrases}, n.Codes(s.codes)
}

func (s *searcher) newRemainder(codes []uint32, phrases, minWidth int) *remainder {
	s.reserve(phrases)
	return &remainder{frequencies: newFrequencies(codes, phrases), minWidth: minWidth, surcharge: ruleSurcharge(s.rows)}
}

func (s *searcher) newTester(rest *remainder, parentValues int, slope, allRows bool) *tester {
	b := &tester{
		remainder: rest, tabulator: &s.tabulator, families: &s.families, table: &s.table,
		parentValues: parentValues, slope: slope, allRows: allRows,
	}
	b.count(&b.sampled, s.families.tallies)
	return b
}

// trialsAlone returns the trials that need no other field.
func (s *searcher) trialsAlone(rest *remainder, c *child) []trial {
	trials := []trial{rest.whole()}
	s.families.setOne(rest.tallies)
	b := s.newTester(rest, 1, false, true)
	for width := range rest.width() {
		// Among many codes a trial is slow, and a base gains only at the ends of its widths.
		few := len(rest.tallies) <= 1024
		if few || width == 0 || width >= rest.width()-2 {
			trials = b.tryOneRange(trials, rule.Base, width)
		}
		if few || width%2 == 0 {
			trials = b.tryOneRange(trials, rule.List, width)
		}
	}
	return s.addTrials(trials, rest, c, rule.ByRow)
}

// addTrials adds those with one parent.
func (s *searcher) addTrials(trials []trial, rest *remainder, c *child, parent int) []trial {
	const fewRows = 16
	s.draw(s.sampleOf(parent), c)
	if len(s.values) < fewRows {
		return trials
	}
	near, far := stepsOf(s.values, 1), s.farSteps()
	b := s.testerOfDrawn(rest, parent, false)
	trials = b.sweep(trials, rule.Base, parent, &near, &far)
	trials = b.sweep(trials, rule.List, parent, &near, &far)

	s.slopeDrawn(c)
	if sloped := stepsOf(s.values, 1); sloped.price() < near.price() {
		trials = s.testerOfDrawn(rest, parent, true).sweep(trials, rule.Slope, parent, &sloped, &far)
	}
	return trials
}

// farSteps pairs rows of the sample that have nothing to do with each other.
func (s *searcher) farSteps() steps { return stepsOf(s.values, len(s.values)*5/13) }

func (s *searcher) slopeDrawn(c *child) {
	parentValues := s.parents[len(s.parents)-1] + 1
	s.reserve(c.phrases + int(parentValues))
	subtractParents(s.values, s.parents, parentValues)
}

func (s *searcher) testerOfDrawn(rest *remainder, parent int, slope bool) *tester {
	s.families.gather(s.packed, s.values, &s.counter)
	return s.newTester(rest, int(s.packed[len(s.packed)-1])+1, slope, s.sampleOf(parent).allRows)
}

// refine adds trials like one that did well.
func (s *searcher) refine(trials []trial, rest *remainder, c *child, t trial) []trial {
	if !t.sampled() {
		return trials
	}
	s.draw(s.sampleOf(t.parent), c)
	if t.form == rule.Slope {
		s.slopeDrawn(c)
	}
	return s.testerOfDrawn(rest, t.parent, t.form == rule.Slope).refine(trials, t)
}

// draw takes the rows of a sample that no rule has reached.
func (s *searcher) draw(from *sample, c *child) {
	s.parents = s.parents[:0]
	s.packed = s.packed[:0]
	s.values = s.values[:0]
	for i, row := range from.rows {
		if c.offsets != nil && c.offsets[row] != exception {
			continue
		}
		if from.values == nil {
			s.parents = append(s.parents, uint32(len(s.values)))
			s.packed = append(s.packed, uint32(len(s.values)))
		} else {
			s.parents = append(s.parents, from.values[i])
			s.packed = append(s.packed, from.packed[i])
		}
		s.values = append(s.values, c.codes[row])
	}
}

// subtractParents turns codes into the values of a rule with a slope: each less its
// parent's value, and plus how many values that can have, so that none is negative.
func subtractParents(codes, parents []uint32, parentValues uint32) {
	for i := range codes {
		codes[i] += parentValues - parents[i]
	}
}
