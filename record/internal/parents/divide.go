package parents

import "slices"

// A cover is the targets of a range while it is growing: a window of values above a
// base, or a list.
type cover interface {
	reset()
	// take adds a family, as far as there is room, and returns the rows that it reaches.
	take(family []tally) (reached int)
}

// divide returns the families at which a rule's ranges begin.
//
// A range goes on for as long as its cover reaches the rows. When it misses some, that
// may be a stray, which is cheaper as an exception, or the start of something else. So a
// challenger starts there, and takes over from that point once it has reached more than
// patience rows more. With room for one value and a patience of 1,
//
//	a a a b a a c c c     gives the ranges   a a a b a a   and   c c c
//
// and b is an exception. With a patience of 0 there would be four ranges, and none.
func divide(starts []uint32, f *families, covers [3]cover, patience int) []uint32 {
	// A lead is counted in quarters of a row. It loses one for each row that both miss, lest it linger.
	const quarters = 4
	current, challenger, fresh := covers[0], covers[1], covers[2]
	current.reset()
	starts = append(starts[:0], 0)
	lead, since := 0, 0
	for i := range f.len() {
		family := f.span(i, i+1)
		rows := rowsOf(family)
		reached := current.take(family)
		if lead > 0 {
			challenged := challenger.take(family)
			lead += quarters*(challenged-reached) - (rows - max(challenged, reached))
		}
		if reached < rows && quarters*(rows-reached) >= lead {
			fresh.reset()
			if freshLead := quarters * (fresh.take(family) - reached); freshLead >= lead {
				challenger, fresh = fresh, challenger
				lead = freshLead
				since = i
			}
		}
		lead = max(lead, 0)
		if lead > quarters*patience {
			current, challenger = challenger, current
			starts = append(starts, uint32(since))
			lead = 0
		}
	}
	return starts
}

func rowsOf(tallies []tally) (rows int) {
	for _, c := range tallies {
		rows += int(c.rows)
	}
	return rows
}

// A window covers values that differ by less than its size.
type window struct {
	size   uint32
	lo, hi uint32 // of the values taken; lo is the greater if there are none
}

func (w *window) reset() {
	w.lo = ^uint32(0)
	w.hi = 0
}

func (w *window) fits(lo, hi uint32) bool { return max(hi, w.hi)-min(lo, w.lo) < w.size }

func (w *window) take(family []tally) (reached int) {
	from, to := 0, len(family)
	if !w.fits(family[0].value, family[to-1].value) {
		from, to = w.bestSpan(family)
		if from == to {
			return 0
		}
	}
	w.lo = min(w.lo, family[from].value)
	w.hi = max(w.hi, family[to-1].value)
	return rowsOf(family[from:to])
}

// bestSpan returns the tallies with the most rows that the window can still take.
func (w *window) bestSpan(tallies []tally) (from, to int) {
	most, rows, first := uint32(0), uint32(0), 0
	for last, c := range tallies {
		rows += c.rows
		for first <= last && !w.fits(tallies[first].value, c.value) {
			rows -= tallies[first].rows
			first++
		}
		if rows > most {
			most = rows
			from, to = first, last+1
		}
	}
	return from, to
}

// A list covers any values, up to its size.
type list struct {
	size, room int
	stamps     []uint32 // by value; those in the list have the current one
	stamp      uint32
	missing    []tally
}

func (l *list) reset() {
	l.room = l.size
	l.stamp++
	if l.stamp == 0 {
		clear(l.stamps)
		l.stamp++
	}
}

func (l *list) take(family []tally) (reached int) {
	missing := l.missing[:0]
	for _, c := range family {
		if l.stamps[c.value] == l.stamp {
			reached += int(c.rows)
		} else if l.room > 0 {
			missing = append(missing, c)
		}
	}
	l.missing = missing
	for _, c := range keepLargest(missing, l.room) {
		l.stamps[c.value] = l.stamp
		l.room--
		reached += int(c.rows)
	}
	return reached
}

// keepLargest moves the n tallies with the most rows to the front, in their order, and
// returns them. Of equals it takes the first.
func keepLargest(tallies []tally, n int) []tally {
	if len(tallies) <= n {
		return tallies
	}
	least, equals := threshold(tallies, n)
	kept := tallies[:0]
	for _, c := range tallies {
		if c.rows == least && equals > 0 {
			equals--
			kept = append(kept, c)
		} else if c.rows > least {
			kept = append(kept, c)
		}
	}
	return kept
}

// threshold returns the rows of the nth largest tally, and how many of the n have just so many.
func threshold(tallies []tally, n int) (least uint32, equals int) {
	const small = 16 // most tallies are, and are counted rather than sorted
	var counts [small]int
	var space [64]uint32
	large := space[:0]
	for _, c := range tallies {
		if c.rows < small {
			counts[c.rows]++
		} else {
			large = append(large, c.rows)
		}
	}
	if len(large) >= n {
		slices.Sort(large)
		top := large[len(large)-n:]
		equals, _ = slices.BinarySearch(top, top[0]+1)
		return top[0], equals
	}
	n -= len(large)
	for least = small - 1; counts[least] < n; least-- {
		n -= counts[least]
	}
	return least, n
}
