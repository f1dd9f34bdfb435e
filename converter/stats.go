package converter

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/parallel"
	"github.com/zizu-records/zizu/lengthstats"
	"github.com/zizu-records/zizu/record/rows"
)

// Statistics is the result of [Stats]. See package lengthstats for the quantities.
type Statistics struct {
	Import  importers.Report `json:"-"`
	Rows    int              `json:"rows"`
	Columns []ColumnStats    `json:"columns"`
}

// ColumnStats is the lengths of one column's values. NULL counts as empty.
type ColumnStats struct {
	Name     string  `json:"name"`
	Mean     float64 `json:"mean"`
	Max      int     `json:"max"`
	Distinct int     `json:"distinct"`

	MinWorstLength int `json:"min_worst_length"`
	BestLength     int `json:"best_length"` // the L in Lengths at which Measured is least

	Histogram []LengthCount `json:"histogram"`

	// Lengths is for L from 1 to a little beyond MinWorstLength. Above 512 it has
	// only some, always with BestLength and MinWorstLength: see [ColumnStats.At].
	Lengths []LengthStats `json:"lengths"`

	// Novelty is how the novelty rates at BestLength fall as rows are read.
	Novelty []lengthstats.Novelty `json:"novelty"`
}

// At returns the element of Lengths for one L, or the zero LengthStats if it has none.
func (c *ColumnStats) At(length int) LengthStats {
	i := slices.IndexFunc(c.Lengths, func(l LengthStats) bool { return l.Length == length })
	if i < 0 {
		return LengthStats{}
	}
	return c.Lengths[i]
}

// LengthCount is one bar of a histogram.
type LengthCount struct {
	Length int     `json:"length"`
	Rows   int     `json:"rows"`
	CDF    float64 `json:"cdf"`
}

// LengthStats is what a column would cost at one L: space in cells for each row,
// and access in memory references for each read.
type LengthStats struct {
	Length     int     `json:"length"`
	Worst      float64 `json:"worst"`
	Difference float64 `json:"difference"`

	// Measured takes a pass over the column for each L, so in a large column of
	// long values it is nil for most L above 32.
	Measured *float64 `json:"measured"`

	Contiguous float64  `json:"contiguous"`
	Floating   *float64 `json:"floating"` // nil at L = 1, like Fixed
	Fixed      *float64 `json:"fixed"`

	T1 float64 `json:"t1"`
	T2 float64 `json:"t2"`
	T3 float64 `json:"t3"`

	// Novelty is ρ by k.
	Novelty map[int]float64 `json:"novelty,omitempty"`
}

// Stats studies the lengths of each column's values. It keeps the table's distinct
// values in memory.
func Stats(ctx context.Context, src Source) (*Statistics, error) {
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Statistics, error) {
		t, err := src.open(ctx, j)
		if err != nil {
			return nil, err
		}
		defer t.Close()
		s, err := tableStats(ctx, t, func(rows.Row) {})
		if err != nil {
			return nil, err
		}
		s.Import = t.Report()
		return s, nil
	})
}

// tableStats also shows each row to visit.
func tableStats(ctx context.Context, r rows.Reader, visit func(rows.Row)) (*Statistics, error) {
	s := new(Statistics)
	columns := make([]lengthstats.Column, len(r.Schema().Columns))
	for row, err := range rows.All(r) {
		if err != nil {
			return nil, err
		}
		for i, v := range row.Values {
			columns[i].Add(v.Data)
		}
		visit(row)
		s.Rows++
	}
	for i, name := range r.Schema().Names() {
		s.Columns = append(s.Columns, columnStats(ctx, name, &columns[i]))
		columns[i] = lengthstats.Column{}
	}
	return s, ctx.Err()
}

func columnStats(ctx context.Context, name string, c *lengthstats.Column) ColumnStats {
	h := c.Histogram()
	s := ColumnStats{
		Name: name, Mean: h.Mean(), Max: h.Max(), Distinct: c.Distinct(),
		MinWorstLength: h.MinWorst(c.Distinct()), Histogram: []LengthCount{},
	}
	through := 0
	for n, count := range h.All() {
		through += count
		s.Histogram = append(s.Histogram, LengthCount{n, count, float64(through) / float64(h.Rows())})
	}
	// The list goes a little beyond the min-worst point, to show the space rising again.
	const fewest, beyond = 8, 2
	last := max(min(max(s.MinWorstLength+beyond, fewest), h.Max()), s.MinWorstLength)
	measured := measureLengths(ctx, c, last, s.MinWorstLength)
	s.BestLength = bestLength(measured)
	s.Novelty = append([]lengthstats.Novelty{}, measured[s.BestLength].Novelty...)
	for _, length := range listedLengths(last, s.BestLength, s.MinWorstLength) {
		at := modelAt(h, length)
		if m, ok := measured[length]; ok {
			at.Measured = &m.Space
			at.Novelty = map[int]float64{}
			for _, n := range m.Novelty {
				at.Novelty[n.K] = n.Rate
			}
		}
		s.Lengths = append(s.Lengths, at)
	}
	return s
}

// measureLengths cuts the column at the min-worst point, and at as many L from 1
// to last as a few seconds allow, since each takes a pass over the distinct values.
func measureLengths(ctx context.Context, c *lengthstats.Column, last, minWorst int) map[int]lengthstats.Measurement {
	const alwaysMeasured, measuredChars = 32, 1 << 28
	charsInPass := int(c.Histogram().Mean())*c.Distinct() + 1
	affordable := min(max(alwaysMeasured, measuredChars/charsInPass), last)
	var lengths []int
	for length := 1; length <= affordable; length++ {
		lengths = append(lengths, length)
	}
	if minWorst > affordable {
		lengths = append(lengths, minWorst)
	}
	results := make([]lengthstats.Measurement, len(lengths))
	parallel.Each(len(lengths), func(i int) {
		if ctx.Err() == nil {
			results[i] = c.Measure(lengths[i])
		}
	})
	measured := map[int]lengthstats.Measurement{}
	for i, length := range lengths {
		measured[length] = results[i]
	}
	return measured
}

// bestLength returns the L with the least space, and the shortest of equals.
func bestLength(measured map[int]lengthstats.Measurement) int {
	return slices.MinFunc(slices.Sorted(maps.Keys(measured)), func(a, b int) int {
		return cmp.Compare(measured[a].Space, measured[b].Space)
	})
}

// listedLengths returns every L up to 512, and from there to last at most 64
// evenly spaced ones, with those that must be there. It is in ascending order.
func listedLengths(last int, required ...int) []int {
	const everyUpTo, spacedCount = 512, 64
	lengths := append([]int{last}, required...)
	for length := 1; length <= min(last, everyUpTo); length++ {
		lengths = append(lengths, length)
	}
	step := max(last-everyUpTo, 0)/spacedCount + 1
	for length := everyUpTo + step; length < last; length += step {
		lengths = append(lengths, length)
	}
	slices.Sort(lengths)
	return slices.Compact(lengths)
}

func modelAt(h *lengthstats.Histogram, length int) LengthStats {
	at := LengthStats{
		Length: length, Worst: h.Worst(length), Difference: h.Difference(length),
		Contiguous: h.Contiguous(length), T1: h.T1(length), T2: h.T2(length), T3: h.T3(length),
	}
	if length > 1 {
		at.Floating = new(h.Floating(length))
		at.Fixed = new(h.Fixed(length))
	}
	return at
}
