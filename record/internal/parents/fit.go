package parents

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/rule"
)

// fit finds a field's rules one after another, each for the exceptions of the last.
// A rule is chosen on samples, and then applied to all of its rows.
func (s *searcher) fit(n *node, c *child) (*rule.Chain, error) {
	s.offsets = resize(s.offsets, s.rows)
	s.left = resize(s.left, s.rows)
	s.leftCodes = append(s.leftCodes[:0], c.codes...)
	for row := range s.left {
		s.left[row] = uint32(row)
	}
	chain := &rule.Chain{Offsets: s.offsets}
	for width := 0; len(s.left) > 0; {
		rest := s.newRemainder(s.leftCodes, c.phrases, width)
		fitted, err := s.nextRule(rest, s.trialsFor(rest, n, c, len(chain.Rules)), c)
		if err != nil {
			return nil, err
		}
		chain.Rules = append(chain.Rules, fitted)
		s.keepExceptions(fitted.Exceptions)
		c.offsets = s.offsets
		width = fitted.Width
	}
	return chain, nil
}

func (s *searcher) trialsFor(rest *remainder, n *node, c *child, rulesBefore int) []trial {
	switch {
	case rulesBefore == maxRules-1 || rest.whole().price < 2*rest.surcharge:
		return []trial{rest.whole()}
	case rulesBefore == 0: // priced with the links
		trials := slices.Clone(n.alone)
		for _, parent := range n.parents {
			trials = append(trials, n.trials[parent]...)
		}
		return trials
	}
	trials := s.trialsAlone(rest, c)
	for _, parent := range n.parents {
		trials = s.addTrials(trials, rest, c, parent)
	}
	return trials
}

// nextRule applies the best of the trials. If its sample turns out to have misled, it
// takes the best that does not rest on that sample.
func (s *searcher) nextRule(rest *remainder, trials []trial, c *child) (rule.Fitted, error) {
	for {
		first, _ := rest.choose(trials)
		trials = s.refine(trials, rest, c, first)
		first, _ = rest.choose(trials)
		fitted, err := s.build(rest, first.recipe)
		if err != nil {
			return fitted, err
		}
		if reached := rest.total - len(fitted.Exceptions); 2*reached > first.reached || !first.sampled() {
			for place, row := range s.left {
				s.offsets[row] = s.leftOffsets[place]
			}
			return fitted, nil
		}
		trials = slices.DeleteFunc(trials, func(t trial) bool { return t.sampled() && t.parent == first.parent })
	}
}

// keepExceptions drops the rows that a rule has reached.
func (s *searcher) keepExceptions(places []uint32) {
	for kept, place := range places {
		s.left[kept] = s.left[place]
		s.leftCodes[kept] = s.leftCodes[place]
	}
	s.left = s.left[:len(places)]
	s.leftCodes = s.leftCodes[:len(places)]
}
