package ingest

import (
	"slices"

	"github.com/zizu-records/zizu/internal/textlist"
)

// The bounds of an overlap that is worth a shared table. Shorter values take too little in
// a table, and fewer are too small a part of the file.
const (
	leastMeanBytes = 8
	leastShare     = 8 // one in so many rows
	leastValues    = 32

	maxMembers      = 8
	maxOverlaps     = 8
	maxOverlapBytes = 32 << 20 // of all members' values, which are sorted and coded once more
)

// Overlaps returns groups of the allowed columns that hold many of the same values.
// It must be called before any column has given up its values.
func (t *Table) Overlaps(allowed func(column int) bool) (groups [][]int) {
	const maxCandidates = 64
	least := max(t.Rows/leastShare, leastValues)
	var candidates []int
	for number, c := range t.Columns {
		values := c.distinct.List()
		fits := c.waiting.Len() == 0 && values.Len() >= least && values.Bytes() >= leastMeanBytes*values.Len()
		if fits && allowed(number) && len(candidates) < maxCandidates {
			candidates = append(candidates, number)
		}
	}
	budget := maxOverlapBytes
	for len(candidates) > 1 && len(groups) < maxOverlaps {
		group := t.grow(candidates, least)
		candidates = slices.DeleteFunc(candidates, func(number int) bool { return slices.Contains(group, number) })
		bytes := 0
		for _, number := range group {
			bytes += t.Columns[number].distinct.List().Bytes()
		}
		if len(group) > 1 && bytes <= budget {
			groups = append(groups, group)
			budget -= bytes
		}
	}
	return groups
}

// grow returns the first candidate, and the others that share enough values with a member.
func (t *Table) grow(candidates []int, least int) []int {
	group := []int{candidates[0]}
	for i := 0; i < len(group); i++ {
		for _, other := range candidates {
			if len(group) < maxMembers && !slices.Contains(group, other) &&
				shared(&t.Columns[group[i]].distinct, t.Columns[other].distinct.List()) >= least {
				group = append(group, other)
			}
		}
	}
	slices.Sort(group)
	return group
}

// shared estimates how many of the values a set has.
func shared(set *textlist.Set, values *textlist.List) int {
	probes := min(values.Len(), 256)
	found := 0
	for i := range probes {
		if set.Has(values.At(i * values.Len() / probes)) {
			found++
		}
	}
	return found * values.Len() / probes
}
