package parents

import (
	"math/bits"
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
)

// A tally is the rows of a family that have one value. A value is a code or, for a
// rule with a slope, what subtractParents makes of one.
type tally struct{ value, rows uint32 }

// families is rows grouped by their parent's value, in the order of those values.
type families struct {
	parents []uint32 // the value of each family
	ends    []uint32 // in tallies
	tallies []tally  // by ascending value within a family
}

func (f *families) len() int { return len(f.parents) }

// span returns the tallies of the families from one up to another.
func (f *families) span(from, to int) []tally {
	if from == 0 {
		return f.tallies[:f.ends[to-1]]
	}
	return f.tallies[f.ends[from-1]:f.ends[to-1]]
}

func (f *families) reset() {
	f.parents = f.parents[:0]
	f.ends = f.ends[:0]
	f.tallies = f.tallies[:0]
}

// setOne makes one family of all rows.
func (f *families) setOne(tallies []tally) {
	f.reset()
	f.tallies = append(f.tallies, tallies...)
	f.end(0)
}

// gather sets f to rows that are sorted by parent.
func (f *families) gather(parents, values []uint32, c *counter) {
	f.reset()
	for from := 0; from < len(values); {
		to := from + 1
		for to < len(values) && parents[to] == parents[from] {
			to++
		}
		f.add(parents[from], values[from:to], c)
		from = to
	}
}

// gatherCounts sets f to the rows that a matrix counts, with a line of so many values for each parent.
func (f *families) gatherCounts(counts []uint32, values int) {
	f.reset()
	for parent := range len(counts) / values {
		before := len(f.tallies)
		for value, rows := range counts[parent*values:][:values] {
			if rows > 0 {
				f.tallies = append(f.tallies, tally{uint32(value), rows})
			}
		}
		if len(f.tallies) > before {
			f.end(uint32(parent))
		}
	}
}

func (f *families) add(parent uint32, values []uint32, c *counter) {
	if len(values) == 1 {
		f.tallies = append(f.tallies, tally{values[0], 1})
	} else {
		for _, value := range values {
			c.add(value, 1)
		}
		f.tallies = c.appendTallies(f.tallies)
	}
	f.end(parent)
}

// end makes a family of the tallies that have been added. Neighbours that have just one
// value, and the same, become one family, since no rule would part them.
func (f *families) end(parent uint32) {
	n := len(f.tallies)
	if f.endsInTwins() {
		f.tallies[n-2].rows += f.tallies[n-1].rows
		f.tallies = f.tallies[:n-1]
		return
	}
	f.parents = append(f.parents, parent)
	f.ends = append(f.ends, uint32(n))
}

// endsInTwins reports whether the last family and the one being added have one value each, and the same.
func (f *families) endsInTwins() bool {
	if f.len() == 0 {
		return false
	}
	last := f.span(f.len()-1, f.len())
	added := f.tallies[f.ends[f.len()-1]:]
	return len(last) == 1 && len(added) == 1 && last[0].value == added[0].value
}

// determined reports whether the parent's value leaves only one value in every family.
func (f *families) determined() bool { return len(f.tallies) == f.len() }

// A counter counts rows by value, in time that follows the values counted and not all that there are.
type counter struct {
	rows   []uint32 // by value
	seen   []uint32
	bitmap []uint64 // by value; all zeros between uses
}

func (c *counter) add(value, rows uint32) {
	if c.rows[value] == 0 {
		c.seen = append(c.seen, value)
	}
	c.rows[value] += rows
}

// appendTallies adds the counts to dst in ascending order of value, and empties c.
func (c *counter) appendTallies(dst []tally) []tally {
	c.sortSeen()
	for _, value := range c.seen {
		dst = append(dst, tally{value, c.rows[value]})
		c.rows[value] = 0
	}
	c.seen = c.seen[:0]
	return dst
}

// sortSeen puts values that are not too far apart in a bitmap and reads them off it, which
// is quicker than comparing them.
func (c *counter) sortSeen() {
	const few, near = 8, 512
	if len(c.seen) <= few {
		slices.Sort(c.seen)
		return
	}
	lo, hi := slices.Min(c.seen), slices.Max(c.seen)
	if int(hi-lo) > near*len(c.seen) {
		slices.Sort(c.seen)
		return
	}
	for _, value := range c.seen {
		c.bitmap[value/64] |= 1 << (value % 64)
	}
	c.seen = c.seen[:0]
	for i := lo / 64; i <= hi/64; i++ {
		for word := c.bitmap[i]; word != 0; word &= word - 1 {
			c.seen = append(c.seen, 64*i+uint32(bits.TrailingZeros64(word)))
		}
		c.bitmap[i] = 0
	}
}

// startsOf returns where each key's run would begin if the keys, which are below limit, were
// sorted. It uses the memory of dst.
func startsOf(dst, keys []uint32, limit int) []uint32 {
	starts := resize(dst, limit)
	clear(starts)
	for _, key := range keys {
		starts[key]++
	}
	next := uint32(0)
	for key, n := range starts {
		starts[key] = next
		next += n
	}
	return starts
}

// resize returns n numbers of any value, in the memory of numbers if it can.
func resize(numbers []uint32, n int) []uint32 {
	if cap(numbers) < n {
		return bulk.Make[uint32](n)
	}
	return numbers[:n]
}
