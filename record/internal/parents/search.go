package parents

import (
	"github.com/zizu-records/zizu/record/internal/rule"
)

// A searcher looks for one field's rules. It keeps its memory from field to field.
type searcher struct {
	*Plan
	tabulator
	families families
	table    rule.Table

	codes           []uint32 // of the child
	offsets         []uint32 // by row
	left, leftCodes []uint32 // the rows that no rule has reached so far

	parents, packed, values []uint32 // of the rows of a sample, or of those left
	sorted, ends            []uint32 // scratch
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

func (s *searcher) newStage(codes []uint32, phrases, minWidth int) *stage {
	s.reserve(phrases)
	return &stage{skew: newSkew(codes, phrases), minWidth: minWidth, surcharge: ruleSurcharge(s.rows)}
}

func (s *searcher) newBench(st *stage, parentValues int, slope, allRows bool) *bench {
	b := &bench{
		stage: st, tabulator: &s.tabulator, families: &s.families, table: &s.table,
		parentValues: parentValues, slope: slope, allRows: allRows,
	}
	b.count(&b.rows, s.families.cells)
	return b
}

// trialsAlone returns the trials that need no other field.
func (s *searcher) trialsAlone(st *stage, c *child) []trial {
	trials := []trial{st.whole()}
	s.families.setOne(st.cells)
	b := s.newBench(st, 1, false, true)
	for width := range st.width() {
		// Among many codes a trial is slow, and a base gains only at the ends of its widths.
		few := len(st.cells) <= 1024
		if few || width == 0 || width >= st.width()-2 {
			trials = b.tryOneRange(trials, rule.Base, width)
		}
		if few || width%2 == 0 {
			trials = b.tryOneRange(trials, rule.List, width)
		}
	}
	return s.addTrials(trials, st, c, rule.ByRow)
}

// addTrials adds those with one parent.
func (s *searcher) addTrials(trials []trial, st *stage, c *child, parent int) []trial {
	const fewRows = 16
	s.draw(s.sampleOf(parent), c)
	if len(s.values) < fewRows {
		return trials
	}
	near, far := stepsOf(s.values, 1), s.farSteps()
	b := s.benchOfDrawn(st, parent, false)
	trials = b.sweep(trials, rule.Base, parent, &near, &far)
	trials = b.sweep(trials, rule.List, parent, &near, &far)

	s.tiltDrawn(c)
	if tilted := stepsOf(s.values, 1); tilted.price() < near.price() {
		trials = s.benchOfDrawn(st, parent, true).sweep(trials, rule.Slope, parent, &tilted, &far)
	}
	return trials
}

// farSteps pairs rows of the sample that have nothing to do with each other.
func (s *searcher) farSteps() steps { return stepsOf(s.values, len(s.values)*5/13) }

func (s *searcher) tiltDrawn(c *child) {
	parentValues := s.parents[len(s.parents)-1] + 1
	s.reserve(c.phrases + int(parentValues))
	tilt(s.values, s.parents, parentValues)
}

func (s *searcher) benchOfDrawn(st *stage, parent int, slope bool) *bench {
	s.families.gather(s.packed, s.values, &s.counter)
	return s.newBench(st, int(s.packed[len(s.packed)-1])+1, slope, s.sampleOf(parent).allRows)
}

// refine adds trials like one that did well.
func (s *searcher) refine(trials []trial, st *stage, c *child, t trial) []trial {
	if !t.sampled() {
		return trials
	}
	s.draw(s.sampleOf(t.parent), c)
	if t.form == rule.Slope {
		s.tiltDrawn(c)
	}
	return s.benchOfDrawn(st, t.parent, t.form == rule.Slope).refine(trials, t)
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

// tilt turns codes into the values of a rule with a slope, whose parent has so many values.
func tilt(codes, parents []uint32, parentValues uint32) {
	for i := range codes {
		codes[i] += parentValues - parents[i]
	}
}
