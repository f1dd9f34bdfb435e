package lengthstats

import (
	"cmp"
	"maps"
	"slices"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/internal/textlist"
)

// Column remembers a column's distinct values, to measure what the histogram
// cannot tell: how often groups repeat. The zero Column is empty.
type Column struct {
	histogram Histogram
	values    textlist.Set
	lengths   []uint32 // by value
	marks     []mark
}

// A mark is the state of a column after some of its rows.
type mark struct {
	rows, distinct int
	lengths        map[int]int
}

// Add counts the next row's value.
func (c *Column) Add(value []byte) {
	id, added := c.values.Add(value)
	if added {
		c.lengths = append(c.lengths, uint32(chars.Count(value)))
	}
	c.histogram.Add(int(c.lengths[id]), 1)
	if c.histogram.rows == markRows(len(c.marks)) {
		c.marks = append(c.marks, c.mark())
	}
}

// markRows returns 10, 20, 50, 100, 200, 500, …
func markRows(i int) int {
	rows := [...]int{10, 20, 50}[i%3]
	for range i / 3 {
		rows *= 10
	}
	return rows
}

func (c *Column) mark() mark {
	return mark{c.histogram.rows, c.Distinct(), maps.Collect(c.histogram.All())}
}

// Histogram returns the column's lengths.
func (c *Column) Histogram() *Histogram { return &c.histogram }

// Distinct returns the number of different values.
func (c *Column) Distinct() int { return len(c.lengths) }

// Measurement is the result of cutting a column evenly.
type Measurement struct {
	// Space is S(L): L plus the characters of the distinct groups of two or more,
	// divided among the rows.
	Space float64

	// Novelty has an element for each k in use, by ascending k.
	Novelty []Novelty
}

// Novelty is how often a group of K characters had not been seen before.
type Novelty struct {
	K     int     `json:"k"`
	Rate  float64 `json:"rate"`  // the paper's ρ, over the whole column
	Curve []Point `json:"curve"` // the rate over the first 10, 20, 50, 100, … rows, and over all
}

// Point is a novelty rate after so many rows.
type Point struct {
	Rows int     `json:"rows"`
	Rate float64 `json:"rate"`
}

// Measure cuts every value evenly. Several calls may run at once, but not beside Add.
func (c *Column) Measure(length int) Measurement {
	marks := c.marks
	if len(marks) == 0 || marks[len(marks)-1].rows < c.histogram.rows {
		marks = append(slices.Clip(marks), c.mark())
	}
	var phrases textlist.Set
	novel := map[int]int{} // phrases by k
	curves := map[int][]Point{}
	stored, v := 0, 0
	for _, m := range marks {
		for ; v < m.distinct; v++ {
			eachLongGroup(c.values.List().At(v), int(c.lengths[v]), length, func(group []byte, k int) {
				if _, added := phrases.Add(group); added {
					novel[k]++
					stored += k
				}
			})
		}
		for k, groups := range m.longGroups(length) {
			curves[k] = append(curves[k], Point{m.rows, ratio(novel[k], groups)})
		}
	}
	result := Measurement{Space: float64(length) + ratio(stored, c.histogram.rows)}
	for k, curve := range curves {
		result.Novelty = append(result.Novelty, Novelty{k, curve[len(curve)-1].Rate, curve})
	}
	slices.SortFunc(result.Novelty, func(a, b Novelty) int { return cmp.Compare(a.K, b.K) })
	return result
}

// eachLongGroup visits the groups of two or more characters in a value of n.
func eachLongGroup(text []byte, n, length int, visit func(group []byte, k int)) {
	for position := 0; n > length && position < length; position++ {
		k := GroupLength(n, length, position)
		end := chars.Skip(text, k)
		if k > 1 {
			visit(text[:end], k)
		}
		text = text[end:]
	}
}

// longGroups returns how many groups of each k ≥ 2 the rows so far were cut into.
func (m mark) longGroups(length int) map[int]int {
	groups := map[int]int{}
	for n, rows := range m.lengths {
		each, over := n/length, n%length
		if each >= 2 {
			groups[each] += rows * (length - over)
		}
		if each >= 1 && over > 0 {
			groups[each+1] += rows * over
		}
	}
	return groups
}
