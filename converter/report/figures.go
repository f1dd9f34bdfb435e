package report

import (
	"cmp"
	"slices"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/lengthstats"
)

// mostPoints is about as many points as a small chart can show.
const mostPoints = 40

// figures returns figures 4 to 8 of Hwang and Hsueh, for a column that has rows.
func (w *writer) figures(c *converter.ColumnStats) []*chart {
	space := w.spaceTable(c)
	const worst, phrase, contiguous, floating, fixed, best, minWorst = 1, 2, 3, 4, 5, 6, 7
	charts := []*chart{
		w.lengthChart(c),
		{
			Title: w.say("chart.space"), Basis: w.model(), Unit: w.say("unit.cells"), data: space,
			series: []series{{phrase, line, teal}, {worst, line, amber}, {best, ring, teal}, {minWorst, ring, amber}},
		},
		{
			Title: w.say("chart.methods"), Basis: w.model(), Unit: w.say("unit.cells"), data: space,
			series: []series{{phrase, line, teal}, {contiguous, line, amber}, {floating, line, violet}, {fixed, line, slate}},
		},
	}
	if len(c.Novelty) > 0 {
		charts = slices.Insert(charts, 2, w.noveltyChart(c))
	}
	return charts
}

// lengthChart leaves out a thin tail of long values, which would crowd the rest into one bar.
func (w *writer) lengthChart(c *converter.ColumnStats) *chart {
	first, last := c.Histogram[0].Length, c.Max
	if last-first >= mostPoints {
		last = c.Histogram[slices.IndexFunc(c.Histogram, func(h converter.LengthCount) bool { return h.CDF >= 0.99 })].Length
	}
	step := (last-first)/mostPoints + 1
	t := &table{Title: w.say("chart.lengths"), Basis: w.measured(), Heads: []head{
		w.head("characters", amount, 0), w.head("share", share, 1), w.head("cdf", share, 1),
	}}
	rest := c.Histogram
	cdf := 0.0
	for from := first; from <= last; from += step {
		before := cdf
		for len(rest) > 0 && rest[0].Length < from+step {
			cdf = rest[0].CDF
			rest = rest[1:]
		}
		t.add(number(from), number(cdf-before), number(cdf))
	}
	lengths := &chart{Title: t.Title, Basis: t.Basis, Unit: w.say("head.share"), data: t, series: []series{{1, bars, mist}, {2, line, teal}}}
	if step > 1 {
		lengths.Note = w.say("chart.lengths.step", grouped(step)) + w.say("space")
	}
	if len(rest) > 0 {
		lengths.Note += w.say("chart.lengths.tail", grouped(c.Max))
	}
	return lengths
}

func (w *writer) spaceTable(c *converter.ColumnStats) *table {
	t := &table{Title: w.say("table.space"), Basis: w.model(), Heads: []head{w.head("length", amount, 0)}}
	for _, key := range []string{"worst", "phrase", "contiguous", "floating", "fixed"} {
		t.Heads = append(t.Heads, w.modelHead(key, amount, 2))
	}
	t.Heads = append(t.Heads,
		head{Title: w.say("head.best", grouped(c.BestLength)), Kind: amount, Digits: 2, Model: true},
		head{Title: w.say("head.min-worst", grouped(c.MinWorstLength)), Kind: amount, Digits: 2, Model: true})
	step := c.Lengths[len(c.Lengths)-1].Length/mostPoints + 1
	next := 1
	for _, l := range c.Lengths {
		var best, minWorst cell
		if l.Length == c.BestLength {
			best = optional(l.Measured)
		}
		if l.Length == c.MinWorstLength {
			minWorst = number(l.Worst)
		}
		due := l.Length >= next
		if due {
			next += step
		}
		if due || best.numeric || minWorst.numeric {
			t.add(number(l.Length), number(l.Worst), optional(l.Measured), number(l.Contiguous), optional(l.Floating), optional(l.Fixed), best, minWorst)
		}
	}
	return t
}

func (w *writer) noveltyChart(c *converter.ColumnStats) *chart {
	t := &table{Title: w.say("chart.novelty", grouped(c.BestLength)), Basis: w.measured(), Heads: []head{w.head("rows-read", amount, 0)}}
	novelty := &chart{Title: t.Title, Basis: t.Basis, Unit: w.say("unit.novelty"), data: t, logarithmic: true}
	curves := commonestCurves(c)
	var marks []int
	for i, n := range curves {
		t.Heads = append(t.Heads, head{Title: w.say("head.groups", grouped(n.K)), Kind: share, Digits: 1})
		novelty.series = append(novelty.series, series{i + 1, line, i})
		for _, p := range n.Curve {
			marks = append(marks, p.Rows)
		}
	}
	slices.Sort(marks)
	for _, rows := range slices.Compact(marks) {
		cells := []cell{number(rows)}
		for _, n := range curves {
			var rate cell
			if at := slices.IndexFunc(n.Curve, func(p lengthstats.Point) bool { return p.Rows == rows }); at >= 0 {
				rate = number(n.Curve[at].Rate)
			}
			cells = append(cells, rate)
		}
		t.add(cells...)
	}
	return novelty
}

// commonestCurves returns the curves of the three sizes of group that the most rows have.
func commonestCurves(c *converter.ColumnStats) []lengthstats.Novelty {
	rows := map[int]int{}
	for _, h := range c.Histogram {
		shorter := h.Length / c.BestLength
		rows[shorter] += h.Rows
		if h.Length%c.BestLength > 0 {
			rows[shorter+1] += h.Rows
		}
	}
	curves := slices.SortedStableFunc(slices.Values(c.Novelty), func(a, b lengthstats.Novelty) int { return rows[b.K] - rows[a.K] })
	curves = curves[:min(len(curves), 3)]
	slices.SortFunc(curves, func(a, b lengthstats.Novelty) int { return cmp.Compare(a.K, b.K) })
	return curves
}
