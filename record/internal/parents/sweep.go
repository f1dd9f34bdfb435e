package parents

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/info"
	"github.com/zizu-records/zizu/record/internal/rule"
)

// A trial takes a pass over the sample, so only a few recipes get one: a coarse sweep of
// the widths for every parent, and a closer look round the winner.

// worthTrying reports whether a rule of some form and width could beat the best price so far.
func (rest *remainder) worthTrying(form rule.Form, width int, trials []trial) bool {
	if width < rest.minWidth || width >= rest.width() {
		return false
	}
	if form == rule.List && (width == 0 || width > rule.MaxListWidth) { // at width 0 a base does the same
		return false
	}
	return info.Bits(width*rest.total)*info.Bit < cheapest(trials).price
}

func (b *tester) tryOneRange(trials []trial, form rule.Form, width int) []trial {
	if !b.worthTrying(form, width, trials) {
		return trials
	}
	return append(trials, b.try(recipe{form: form, parent: rule.ByRow, width: width, patience: oneRange}))
}

// sweep tries a form at every other width, where the steps between neighbours give hope.
func (b *tester) sweep(trials []trial, form rule.Form, parent int, near, far *steps) []trial {
	for width := b.minWidth; width < b.width(); width++ {
		skipped := width > b.minWidth+1 && (b.width()-width)%2 == 1
		if skipped || !b.worthTrying(form, width, trials) {
			continue
		}
		step := width // in bits, that the rule would reach
		if form == rule.List {
			step = 0
		}
		if !near.below(step).exceeds(far.below(step)) {
			continue
		}
		r := recipe{form: form, parent: parent, width: width, patience: b.usualPatience(form, width)}
		if width == 0 { // first, so that a tie goes to the recipe that leaves no needless exception
			trials = append(trials, b.try(recipe{form: form, parent: parent}))
		}
		trials = append(trials, b.try(r))
	}
	return trials
}

// usualPatience is about how many exceptions cost as much as a new range.
func (rest *remainder) usualPatience(form rule.Form, width int) int {
	if form == rule.List {
		entries := 1 << width
		return 1 + entries/4
	}
	rangeBits := 8 + rest.width()             // its start and its base
	exceptionBits := rest.width() - width + 2 // its further bits and its mark
	return max(1, rangeBits/exceptionBits)
}

// refine tries recipes like one that did well, for as long as they do better.
func (b *tester) refine(trials []trial, best trial) []trial {
	attempt := func(r recipe) (better bool) {
		if !b.worthTrying(r.form, r.width, trials) || slices.ContainsFunc(trials, func(t trial) bool { return t.recipe == r }) {
			return false
		}
		t := b.try(r)
		trials = append(trials, t)
		if t.price >= best.price {
			return false
		}
		best = t
		return true
	}
	start := best.recipe
	for _, width := range []int{start.width - 1, start.width + 1} {
		attempt(recipe{form: start.form, parent: start.parent, width: width, patience: b.usualPatience(start.form, max(width, 0))})
	}
	withPatience := func(patience int) recipe {
		r := best.recipe
		r.patience = min(patience, b.total)
		return r
	}
	for better := true; better; {
		better = attempt(withPatience(2*best.patience+1)) || attempt(withPatience(best.patience/3))
	}
	return trials
}
