package parents

import (
	"math"

	"github.com/zizu-records/zizu/record/internal/rule"
)

// A recipe is all that must be chosen for a rule. The rest follows from the rows.
type recipe struct {
	form          rule.Form
	parent, width int
	patience      int // see divide
}

// oneRange is the patience of a rule that has a single range, and so no need of its parent.
const oneRange = math.MaxInt32

// A tabulator makes rules' tables. It only keeps memory from one to the next.
type tabulator struct {
	counter counter
	windows [3]window
	lists   [3]list
	starts  []uint32
	merged  []tally
	kept    []tally
}

// reserve makes room for values below limit.
func (t *tabulator) reserve(limit int) {
	if len(t.counter.rows) >= limit {
		return
	}
	t.counter.rows = make([]uint32, limit)
	t.counter.bitmap = make([]uint64, limit/64+1)
}

func (t *tabulator) covers(r recipe) (covers [3]cover) {
	for i := range covers {
		if r.form != rule.List {
			t.windows[i].size = 1 << r.width
			covers[i] = &t.windows[i]
			continue
		}
		l := &t.lists[i]
		if len(l.stamps) < len(t.counter.rows) {
			l.stamps = make([]uint32, len(t.counter.rows))
		}
		l.size = 1 << r.width
		covers[i] = l
	}
	return covers
}

// tabulate fills table with the ranges of a recipe and the best targets for each. It
// passes the tallies that those reach to reach.
func (t *tabulator) tabulate(table *rule.Map, f *families, r recipe, reach func(tallies []tally)) {
	table.Starts = table.Starts[:0]
	table.Targets = table.Targets[:0]
	table.Ends = table.Ends[:0]
	t.starts = append(t.starts[:0], 0)
	if r.patience != oneRange {
		t.starts = divide(t.starts, f, t.covers(r), r.patience)
	}
	t.starts = append(t.starts, uint32(f.len()))
	for i, from := range t.starts[:len(t.starts)-1] {
		table.Starts = append(table.Starts, f.parents[from])
		if r.form == rule.List {
			reach(t.addList(table, f, int(from), int(t.starts[i+1]), 1<<r.width))
		} else {
			reach(t.addBase(table, f, int(from), int(t.starts[i+1]), 1<<r.width))
		}
	}
	table.Starts[0] = 0
}

func (t *tabulator) addList(table *rule.Map, f *families, from, to, size int) (reached []tally) {
	reached = t.merge(f, from, to)
	if len(reached) > size {
		t.kept = append(t.kept[:0], reached...)
		reached = keepLargest(t.kept, size)
	}
	for _, c := range reached {
		table.Targets = append(table.Targets, c.value)
	}
	table.Ends = append(table.Ends, uint32(len(table.Targets)))
	return reached
}

func (t *tabulator) addBase(table *rule.Map, f *families, from, to, size int) (reached []tally) {
	w := window{size: uint32(size)}
	w.reset()
	reached = f.span(from, to)
	lo, hi := reached[0].value, reached[0].value
	for _, c := range reached[1:] {
		lo = min(lo, c.value)
		hi = max(hi, c.value)
	}
	if !w.fits(lo, hi) {
		tallies := t.merge(f, from, to)
		first, end := w.bestSpan(tallies)
		reached = tallies[first:end]
		lo = reached[0].value
	}
	table.Targets = append(table.Targets, lo)
	return reached
}

// merge returns the tallies of several families as those of one.
func (t *tabulator) merge(f *families, from, to int) []tally {
	if to == from+1 {
		return f.span(from, to)
	}
	for _, c := range f.span(from, to) {
		t.counter.add(c.value, c.rows)
	}
	t.merged = t.counter.appendTallies(t.merged[:0])
	return t.merged
}
