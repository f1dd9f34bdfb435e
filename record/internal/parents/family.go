package parents

import (
	"math/bits"
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
)

// A cell is the rows of a family that have one value. A value is a code or, for a
// rule with a slope, a code less its parent's value.
type cell struct{ value, rows uint32 }

// families is rows grouped by their parent's value, in the order of those values.
type families struct {
	parents []uint32 // the value of each family
	ends    []uint32 // in cells
	cells   []cell   // by ascending value within a family
}

func (f *families) len() int { return len(f.parents) }

// span returns the cells of the families from one up to another.
func (f *families) span(from, to int) []cell {
	if from == 0 {
		return f.cells[:f.ends[to-1]]
	}
	return f.cells[f.ends[from-1]:f.ends[to-1]]
}

func (f *families) reset() {
	f.parents = f.parents[:0]
	f.ends = f.ends[:0]
	f.cells = f.cells[:0]
}

// setOne makes one family of all rows.
func (f *families) setOne(cells []cell) {
	f.reset()
	f.cells = append(f.cells, cells...)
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
		before := len(f.cells)
		for value, rows := range counts[parent*values:][:values] {
			if rows > 0 {
				f.cells = append(f.cells, cell{uint32(value), rows})
			}
		}
		if len(f.cells) > before {
			f.end(uint32(parent))
		}
	}
}

func (f *families) add(parent uint32, values []uint32, c *counter) {
	if len(values) == 1 {
		f.cells = append(f.cells, cell{values[0], 1})
	} else {
		for _, value := range values {
			c.add(value, 1)
		}
		f.cells = c.appendCells(f.cells)
	}
	f.end(parent)
}

// end makes a family of the cells that have been added. Neighbours that have just one
// value, and the same, become one family, since no rule would part them.
func (f *families) end(parent uint32) {
	n := len(f.cells)
	if last := f.len() - 1; last >= 0 && int(f.ends[last]) == n-1 && f.cells[n-2].value == f.cells[n-1].value {
		if last == 0 && n == 2 || last > 0 && int(f.ends[last-1]) == n-2 {
			f.cells[n-2].rows += f.cells[n-1].rows
			f.cells = f.cells[:n-1]
			return
		}
	}
	f.parents = append(f.parents, parent)
	f.ends = append(f.ends, uint32(n))
}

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

// appendCells adds the counts to dst in ascending order of value, and empties c.
func (c *counter) appendCells(dst []cell) []cell {
	c.sortSeen()
	for _, value := range c.seen {
		dst = append(dst, cell{value, c.rows[value]})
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
