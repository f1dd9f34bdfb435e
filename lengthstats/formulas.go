package lengthstats

// GroupLength returns the characters in one group, counted from 0, when a value
// of n characters is cut evenly. What is left over goes to the last group, the
// first, the last but one, and so on, because names repeat most at their ends.
func GroupLength(n, length, position int) int {
	if n <= length {
		return min(max(n-position, 0), 1)
	}
	each, over := n/length, n%length
	if position < over/2 || position >= length-(over+1)/2 {
		return each + 1
	}
	return each
}

// Worst returns S_w, the space of phrase coding if no group ever repeats.
func (h *Histogram) Worst(length int) float64 {
	return float64(length) + h.mean(func(n int) int { return min(2*max(n-length, 0), n) })
}

// Difference returns D, which is Worst(length+1) − Worst(length).
func (h *Histogram) Difference(length int) float64 {
	return 1 + 2*h.CDF(length) - h.CDF(2*length) - h.CDF(2*length+1)
}

// MinWorst returns the min-worst point: of the lengths at which Worst has a local
// minimum, the one where it is least. A length of 1 pays only if whole values
// repeat, so where more than half are distinct, the next best is taken.
func (h *Histogram) MinWorst(distinct int) int {
	through := make([]int, h.Max()+1) // F, in rows
	sum := 0
	for n, rows := range h.counts {
		sum += rows
		through[n] = sum
	}
	f := func(n int) int { return through[min(n, h.Max())] }

	// least and worst are in rows, and relative to Worst(1).
	var least, worst int
	best := 1
	found := false
	falling := true
	oneCounts := 2*distinct <= h.rows
	for length := 1; length <= max(h.Max(), 1); length++ {
		d := h.rows + 2*f(length) - f(2*length) - f(2*length+1)
		isMinimum := falling && d > 0 && (length > 1 || oneCounts)
		if isMinimum && (!found || worst < least) {
			best = length
			least = worst
			found = true
		}
		falling = d <= 0
		worst += d
	}
	return best
}

// segments returns how many segments of the given capacity hold n characters.
// An empty value takes one.
func segments(n, capacity int) int { return max((n+capacity-1)/capacity, 1) }

// Contiguous returns the space of partitioned storage without links.
func (h *Histogram) Contiguous(length int) float64 {
	return h.mean(func(n int) int { return length * segments(n, length) })
}

// Floating returns the space of partitioned storage in which a segment that goes
// on gives one cell to a pointer. The length must be at least 2.
func (h *Histogram) Floating(length int) float64 {
	return h.mean(func(n int) int { return length * segments(n-1, length-1) })
}

// Fixed returns the space of partitioned storage in which every segment gives
// one cell to a pointer. The length must be at least 2.
func (h *Histogram) Fixed(length int) float64 {
	return h.mean(func(n int) int { return length * segments(n, length-1) })
}

// T1 returns the memory references that read a value from partitioned storage.
func (h *Histogram) T1(length int) float64 {
	return h.mean(func(n int) int { return n + segments(n, length) - 1 })
}

// T2 returns the memory references that read a phrase-coded value.
func (h *Histogram) T2(length int) float64 {
	return h.mean(func(n int) int { return n + min(max(n-length, 0), length) })
}

// T3 returns the same when the code tables hold the characters themselves.
func (h *Histogram) T3(length int) float64 {
	return h.mean(func(n int) int { return min(n, length) })
}
