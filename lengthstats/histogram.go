// Package lengthstats studies the lengths of a column's values, by the formulas
// of Kuo-An Hwang and Jung-Tao Hsueh, "An Algorithm of Storing Variables-Length
// Chinese Data".
//
// Lengths count characters. Space counts cells for each row, where a cell holds
// one code. The parameter called length is the paper's L, and is at least 1.
package lengthstats

import "iter"

// Histogram counts a column's rows by the length of their values.
// The zero Histogram is empty.
type Histogram struct {
	counts  []int // by length
	lengths []int // those that occur, in no order
	rows    int
}

// Add counts rows more values of n characters.
func (h *Histogram) Add(n, rows int) {
	if rows <= 0 {
		return
	}
	if n >= len(h.counts) {
		h.counts = append(h.counts, make([]int, n+1-len(h.counts))...)
	}
	if h.counts[n] == 0 {
		h.lengths = append(h.lengths, n)
	}
	h.counts[n] += rows
	h.rows += rows
}

// Rows returns the number of values counted.
func (h *Histogram) Rows() int { return h.rows }

// Max returns the length of the longest value.
func (h *Histogram) Max() int { return max(len(h.counts)-1, 0) }

// Mean returns the mean length.
func (h *Histogram) Mean() float64 { return h.mean(func(n int) int { return n }) }

// All iterates over the lengths that occur, in ascending order, and their rows.
func (h *Histogram) All() iter.Seq2[int, int] {
	return func(yield func(n, rows int) bool) {
		for n, rows := range h.counts {
			if rows > 0 && !yield(n, rows) {
				return
			}
		}
	}
}

// CDF returns the share of values with at most length characters: the paper's F.
func (h *Histogram) CDF(length int) float64 {
	return h.mean(func(n int) int {
		if n <= length {
			return 1
		}
		return 0
	})
}

// sum adds up a cost over all rows. Whole numbers keep every formula exact.
func (h *Histogram) sum(cost func(n int) int) int {
	total := 0
	for _, n := range h.lengths {
		total += h.counts[n] * cost(n)
	}
	return total
}

func (h *Histogram) mean(cost func(n int) int) float64 { return ratio(h.sum(cost), h.rows) }

func ratio(a, b int) float64 { return float64(a) / float64(max(b, 1)) }
