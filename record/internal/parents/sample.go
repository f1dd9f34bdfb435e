package parents

import "slices"

// A sample is some rows in the order of a parent's values. It is taken in a few runs
// of whole families, so that a range costs each row of it what it would cost in the
// whole table.
type sample struct {
	rows    []uint32
	values  []uint32 // the parent's, in each of those
	packed  []uint32 // the same, without the values that lie between the runs
	allRows bool
}

// sampleByRow takes runs of consecutive rows. Its values are left out, since a row's
// place depends on the rule.
func sampleByRow(rows, size int) *sample {
	s := &sample{allRows: rows <= size}
	for _, run := range runsOf(rows, size, size/rowRuns) {
		for row := run.from; row < run.to; row++ {
			s.rows = append(s.rows, uint32(row))
		}
	}
	return s
}

type run struct{ from, to int }

// runsOf spreads runs of the given length evenly, so that they hold size of the rows.
func runsOf(rows, size, length int) (runs []run) {
	if rows <= size {
		return []run{{0, rows}}
	}
	n := size / length
	for i := range n {
		from := (2*i+1)*rows/(2*n) - length/2
		runs = append(runs, run{from, from + length})
	}
	return runs
}

// sampleByCode takes runs of the rows when they are sorted by a field's codes.
func (s *searcher) sampleByCode(c *child, size int) *sample {
	s.sorted = resize(s.sorted, len(c.codes))
	s.ends = startsOf(s.ends, c.codes, c.phrases)
	for row, code := range c.codes {
		s.sorted[s.ends[code]] = uint32(row)
		s.ends[code]++
	}
	return sampleSorted(s.sorted, s.ends, c.codes, size)
}

// sampleSorted takes the rows in the order of their codes, and where those of each code end.
func sampleSorted(order, ends, codes []uint32, size int) *sample {
	s := &sample{allRows: len(codes) <= size}
	for _, run := range runsOf(len(codes), size, runLength(order, ends, codes, size)) {
		first := codes[order[run.from]]
		shift := first - s.packedOfNext(first) // from a value to its packed one
		for pos := run.from; pos < run.to; {
			value := codes[order[pos]]
			family := order[familyStart(ends, value):ends[value]]
			n := min(int(ends[value]), run.to) - pos
			s.addSpread(family, n, pos-familyStart(ends, value), value, value-shift)
			pos += n
		}
	}
	return s
}

// packedOfNext returns the packed value with which a run begins: the one after the last,
// unless the run goes on with the same family.
func (s *sample) packedOfNext(value uint32) uint32 {
	last := len(s.rows) - 1
	switch {
	case last < 0:
		return 0
	case s.values[last] == value:
		return s.packed[last]
	}
	return s.packed[last] + 1
}

func familyStart(ends []uint32, value uint32) int {
	if value == 0 {
		return 0
	}
	return int(ends[value-1])
}

// runLength is a few times the family of a typical row, within bounds that leave several runs.
func runLength(order, ends, codes []uint32, size int) int {
	const probes = 15
	var sizes [probes]int
	for i := range sizes {
		value := codes[order[(2*i+1)*len(order)/(2*probes)]]
		sizes[i] = int(ends[value]) - familyStart(ends, value)
	}
	slices.Sort(sizes[:])
	return min(max(4*sizes[probes/2], size/16), size/4)
}

// addSpread takes n rows of a family, after the first few, in an order that leaps all
// over it. Otherwise they might be alike just for being neighbours in the table.
func (s *sample) addSpread(family []uint32, n, skipped int, value, packed uint32) {
	leap := len(family) * 5 / 13
	for leap > 1 && !coprime(leap, len(family)) {
		leap--
	}
	for i := skipped; i < skipped+n; i++ {
		s.rows = append(s.rows, family[i*max(leap, 1)%len(family)])
		s.values = append(s.values, value)
		s.packed = append(s.packed, packed)
	}
}

func coprime(a, b int) bool {
	for b != 0 {
		a, b = b, a%b
	}
	return a == 1
}
