package grouping

import (
	"slices"
	"sync"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/parallel"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/dense"
)

// peeled is values cut in two: the sorted phrases, and each value's places in them.
type peeled struct {
	heads, tails   *textlist.List
	headOf, tailOf []uint32
}

// placements keeps the memory of those that are done with, for a search makes hundreds.
var placements = sync.Pool{New: func() any { return new(placement) }}

// peel cuts every value before one of the given tails, so as to leave few heads.
func peel(values *textlist.List, set *tailSet) peeled {
	cut := peeled{tailOf: bulk.Make[uint32](values.Len())}
	// Only neighbours share heads, so runs of values can be placed apart.
	parallel.Spans(values.Len(), 1<<13, func(lo, hi int) struct{} {
		p := placements.Get().(*placement)
		defer placements.Put(p)
		p.load(values, lo, hi, set)
		p.pass(expectAll, nil)
		p.pass(expectNone, nil)
		for i, at := range p.values {
			cut.tailOf[lo+i] = p.cuts[at.cut].tail
		}
		return struct{}{}
	})
	cut.heads, cut.headOf = collectHeads(values, func(v int) int { return len(set.tails[cut.tailOf[v]].text) })
	cut.tails = collectTails(set, cut.tailOf)
	return cut
}

// collectHeads returns the distinct heads in order, and each value's place there.
func collectHeads(values *textlist.List, tailSize func(v int) int) (*textlist.List, []uint32) {
	// A counting sort by the first half of the head keys leaves only a few sizes
	// to sort for each value.
	firsts, ends := bulk.Make[uint32](values.Len()), bulk.Make[uint32](values.Len()+1)
	var seen prefixes
	for v := range firsts {
		text := values.At(v)
		seen.next(v, text)
		firsts[v], _ = dense.Split(seen.key(len(text) - tailSize(v)))
		ends[firsts[v]+1]++
	}
	for v := range firsts {
		ends[v+1] += ends[v]
	}
	users := bulk.Make[uint64](values.Len()) // a head's size, and a value that has it
	for v, first := range firsts {
		users[ends[first]] = dense.Key(uint32(len(values.At(v))-tailSize(v)), uint32(v))
		ends[first]++
	}

	headOf, heads := firsts, users[:0] // each is overwritten only where it has been read
	start := uint32(0)
	for _, end := range ends[:values.Len()] {
		slices.Sort(users[start:end])
		last := ^uint32(0)
		for _, user := range users[start:end] {
			size, v := dense.Split(user)
			if size != last {
				heads = append(heads, user)
				last = size
			}
			headOf[v] = uint32(len(heads) - 1)
		}
		start = end
	}
	return textlist.Generate(len(heads), func(dst []byte, i int) []byte {
		size, v := dense.Split(heads[i])
		return append(dst, values.At(int(v))[:size]...)
	}), headOf
}

// collectTails returns the tails in use in order, and turns ids into places there.
func collectTails(set *tailSet, ids []uint32) *textlist.List {
	var used textlist.List
	numbers := make([]uint32, len(set.tails)) // in used, plus one
	for _, id := range ids {
		if numbers[id] == 0 {
			used.Append(set.tails[id].text)
			numbers[id] = uint32(used.Len())
		}
	}
	sorted, places := used.Sorted()
	for v, id := range ids {
		ids[v] = places[numbers[id]-1]
	}
	return sorted
}
