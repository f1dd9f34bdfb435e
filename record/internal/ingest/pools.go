package ingest

import (
	"slices"

	"github.com/zizu-records/zizu/internal/textlist"
)

// A pool is some columns that hold many of the same values, and so could share a code table.
//
// These bound the values that make one worth trying. Shorter values take too little in
// a table, and fewer are too small a part of the file.
const (
	leastMeanBytes = 8
	leastShare     = 8 // one in so many rows
	leastValues    = 32

	maxMembers   = 8
	maxPools     = 8
	maxPoolBytes = 32 << 20 // of all members' values, which are sorted and coded once more
)

// Pools returns those among the allowed columns.
// It must be called before any column has given up its values.
func (t *Table) Pools(allowed func(column int) bool) (pools [][]int) {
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
	budget := maxPoolBytes
	for len(candidates) > 1 && len(pools) < maxPools {
		pool := t.grow(candidates, least)
		candidates = slices.DeleteFunc(candidates, func(number int) bool { return slices.Contains(pool, number) })
		bytes := 0
		for _, number := range pool {
			bytes += t.Columns[number].distinct.List().Bytes()
		}
		if len(pool) > 1 && bytes <= budget {
			pools = append(pools, pool)
			budget -= bytes
		}
	}
	return pools
}

// grow returns the first candidate, and the others that share enough values with a member.
func (t *Table) grow(candidates []int, least int) []int {
	pool := []int{candidates[0]}
	for i := 0; i < len(pool); i++ {
		for _, other := range candidates {
			if len(pool) < maxMembers && !slices.Contains(pool, other) &&
				shared(&t.Columns[pool[i]].distinct, t.Columns[other].distinct.List()) >= least {
				pool = append(pool, other)
			}
		}
	}
	slices.Sort(pool)
	return pool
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
