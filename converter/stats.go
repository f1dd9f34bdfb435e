package converter

import (
	"context"

	"github.com/zizu-records/zizu/importers"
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
	Lengths   []LengthStats `json:"lengths"` // for L from 1 to a little beyond MinWorstLength

	// Novelty is how the novelty rates at BestLength fall as rows are read.
	Novelty []lengthstats.Novelty `json:"novelty"`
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
	t, err := src.open(ctx)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	s, err := study(ctx, t, func(rows.Row) {})
	if err != nil {
		return nil, err
	}
	s.Import = t.Report()
	return s, nil
}

// study also shows each row to visit.
func study(ctx context.Context, r rows.Reader, visit func(rows.Row)) (*Statistics, error) {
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
		s.Columns = append(s.Columns, studyColumn(ctx, name, &columns[i]))
		columns[i] = lengthstats.Column{}
	}
	return s, ctx.Err()
}

func studyColumn(ctx context.Context, name string, c *lengthstats.Column) ColumnStats {
	const alwaysMeasured, measuredChars = 32, 1 << 28
	h := c.Histogram()
	s := ColumnStats{
		Name: name, Mean: h.Mean(), Max: h.Max(), Distinct: c.Distinct(), MinWorstLength: h.MinWorst(c.Distinct()),
		Histogram: []LengthCount{}, BestLength: 1,
	}
	through := 0
	for n, count := range h.All() {
		through += count
		s.Histogram = append(s.Histogram, LengthCount{n, count, float64(through) / float64(h.Rows())})
	}
	last := max(min(max(s.MinWorstLength+2, 8), h.Max()), s.MinWorstLength)
	affordable := max(alwaysMeasured, measuredChars/(int(h.Mean())*c.Distinct()+1))
	s.Lengths = make([]LengthStats, last)
	curves := make([][]lengthstats.Novelty, last)
	parallel.Each(last, func(i int) {
		length := i + 1
		at := modelAt(h, length)
		if (length <= affordable || length == s.MinWorstLength) && ctx.Err() == nil {
			m := c.Measure(length)
			at.Measured, at.Novelty, curves[i] = &m.Space, map[int]float64{}, m.Novelty
			for _, n := range m.Novelty {
				at.Novelty[n.K] = n.Rate
			}
		}
		s.Lengths[i] = at
	})
	for _, at := range s.Lengths {
		if best := s.Lengths[s.BestLength-1].Measured; at.Measured != nil && best != nil && *at.Measured < *best {
			s.BestLength = at.Length
		}
	}
	s.Novelty = append([]lengthstats.Novelty{}, curves[s.BestLength-1]...)
	return s
}

func modelAt(h *lengthstats.Histogram, length int) LengthStats {
	at := LengthStats{
		Length: length, Worst: h.Worst(length), Difference: h.Difference(length),
		Contiguous: h.Contiguous(length), T1: h.T1(length), T2: h.T2(length), T3: h.T3(length),
	}
	if length > 1 {
		at.Floating, at.Fixed = new(h.Floating(length)), new(h.Fixed(length))
	}
	return at
}
