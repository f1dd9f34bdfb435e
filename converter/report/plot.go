package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A plot is the geometry of a chart on the page. Only numerals are drawn inside it:
// words are left to the browser, which knows how wide they are.
type plot struct {
	XTitle         string
	XTicks, YTicks []tick
	Traces         []trace
}

// The edges of a plot's axes. The page's template gives the whole a box of 330 by 194.
const plotLeft, plotRight, plotTop, plotBottom = 46, 314, 10, 168

type tick struct {
	At    float64
	Label string
}

// A trace is one series, as SVG path data.
type trace struct {
	Name, Path string
	Shape      shape
	Ink        int
}

// An axis maps the numbers from lo to hi onto the coordinates from start to end.
type axis struct {
	lo, hi, start, end float64
	logarithmic        bool
}

func (a axis) at(x float64) float64 {
	part := (x - a.lo) / (a.hi - a.lo)
	if a.logarithmic {
		part = math.Log(x/a.lo) / math.Log(a.hi/a.lo)
	}
	return math.Round(10*(a.start+part*(a.end-a.start))) / 10
}

// roundStep returns the least of 1, 2, 5, 10, 20, … or 0.1, 0.2, … that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= x {
			return m * power
		}
	}
	return 10 * power
}

func short(x float64) string { return scaled(x, -1, "", "k", "M", "G") }

// Plot lays the chart out.
func (c *chart) Plot() plot {
	p := plot{XTitle: c.data.Heads[0].Title}
	var x, y axis
	x, p.XTicks = c.xAxis()
	y, p.YTicks = c.yAxis()
	for _, s := range c.series {
		if path := c.path(s, x, y); path != "" {
			p.Traces = append(p.Traces, trace{c.data.Heads[s.column].Title, path, s.shape, s.ink})
		}
	}
	return p
}

// xStep returns the mean distance between points, which is the width of a bar.
func (c *chart) xStep() float64 {
	rows := c.data.Rows
	return max((rows[len(rows)-1].Cells[0].number-rows[0].Cells[0].number)/float64(max(len(rows)-1, 1)), 1)
}

func (c *chart) xAxis() (a axis, ticks []tick) {
	first, last := c.data.Rows[0].Cells[0].number, c.data.Rows[len(c.data.Rows)-1].Cells[0].number
	if c.logarithmic {
		a = axis{math.Pow(10, math.Floor(math.Log10(first))), 0, plotLeft, plotRight, true}
		a.hi = max(last, 10*a.lo)
		for x := a.lo; x <= a.hi; x *= 10 {
			ticks = append(ticks, tick{a.at(x), short(x)})
		}
		return a, ticks
	}
	margin := max(c.xStep()/2, 2-(last-first)/2) // a lone bar must not fill the plot
	if first < margin || c.series[0].shape != bars {
		margin = c.xStep() / 2
	}
	a = axis{first - margin, last + margin, plotLeft, plotRight, false}
	tickCount := 10.0
	if last >= 100 {
		tickCount = 5
	}
	step := roundStep(max((a.hi-a.lo)/tickCount, 1))
	for x := math.Ceil(max(a.lo, 0)/step) * step; x <= a.hi; x += step {
		ticks = append(ticks, tick{a.at(x), decimal(x, 0)})
	}
	return a, ticks
}

func (c *chart) yAxis() (a axis, ticks []tick) {
	if c.shares() {
		a = axis{0, 100, plotBottom, plotTop, false}
		for y := 0.0; y <= a.hi; y += 25 {
			ticks = append(ticks, tick{a.at(y), short(y) + "%"})
		}
		a.hi = 1
		return a, ticks
	}
	step := roundStep(max(c.highest()/5, 1))
	a = axis{0, step * max(math.Ceil(c.highest()/step), 1), plotBottom, plotTop, false}
	for y := 0.0; y <= a.hi; y += step {
		ticks = append(ticks, tick{a.at(y), short(y)})
	}
	return a, ticks
}

func (c *chart) shares() bool { return c.data.Heads[c.series[0].column].Kind == share }

func (c *chart) highest() (highest float64) {
	for _, r := range c.data.Rows {
		for _, s := range c.series {
			highest = max(highest, r.Cells[s.column].number)
		}
	}
	return highest
}

func (c *chart) path(s series, x, y axis) string {
	var points []string
	for _, r := range c.data.Rows {
		value := r.Cells[s.column]
		if !value.numeric {
			continue
		}
		at, height := r.Cells[0].number, y.at(value.number)
		switch half := 0.42 * c.xStep(); s.shape {
		case line:
			points = append(points, fmt.Sprint(x.at(at), height))
		case bars:
			points = append(points, fmt.Sprintf("M%v %vV%vH%vV%[2]vz", x.at(at-half), plotBottom, height, x.at(at+half)))
		case ring:
			points = append(points, fmt.Sprintf("M%v %vV%vm0 4.5a4.5 4.5 0 1 1 .01 0z", x.at(at), plotBottom, height))
		}
	}
	switch {
	case s.shape != line || points == nil:
		return strings.Join(points, "")
	case len(points) == 1: // a line of no length would not show
		return "M" + points[0] + "m-4 0h8"
	}
	return "M" + strings.Join(points, "L")
}

// A rank is one bar of a chart that lies on its side.
type rank struct {
	Name, Value string
	Width       string // as a share of the longest
	Y, Ink      int
	Tone        tone
}

const rankHeight = 21

// Ranks lays the chart out with a bar for each row.
func (c *chart) Ranks() (ranks []rank) {
	for i, r := range c.data.Rows {
		value := r.Cells[c.series[0].column].number
		width := strconv.FormatFloat(100*value/max(c.highest(), 1), 'f', 2, 64) + "%"
		ranks = append(ranks, rank{r.Cells[0].text, byteSize(int64(value)), width, i * rankHeight, r.Tone.ink(), r.Tone})
	}
	return ranks
}

// Height is that of the bars that Ranks returns.
func (c *chart) Height() int { return len(c.data.Rows) * rankHeight }
