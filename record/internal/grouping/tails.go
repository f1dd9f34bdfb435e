package grouping

import (
	"cmp"
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/dense"
	"github.com/zizu-records/zizu/record/internal/info"
)

const (
	maxTailBytes = 96 // bounds the rounds of sharedTails
	maxTailBits  = 17 // enough for a tail of its own for each of sampleValues
)

// A tail is an ending that several values have.
type tail struct {
	text   []byte
	count  int
	rarity info.Bits // what naming it costs a table that knows how common it is
}

// A tailSet finds the tails that a value ends in. Tail 0 is the empty one.
type tailSet struct {
	tails  []tail
	prices prices
	edges  dense.Index // of a tree that spells the tails backwards; edge i leads to node i+1
	tailAt []uint32    // by node; 0 where no tail starts
}

func newTailSet(tails []tail, p prices) *tailSet {
	set := &tailSet{tails: tails, prices: p, tailAt: []uint32{0}}
	for id, t := range tails {
		node := uint32(0)
		for _, b := range slices.Backward(t.text) {
			edge, added := set.edges.Add(dense.Key(node, uint32(b)))
			node = edge + 1
			if added {
				set.tailAt = append(set.tailAt, 0)
			}
		}
		set.tailAt[node] = uint32(id)
	}
	return set
}

// endings appends the tails of text to dst, shortest first.
func (set *tailSet) endings(dst []uint32, text []byte) []uint32 {
	dst = append(dst, 0)
	node := uint32(0)
	for _, b := range slices.Backward(text) {
		edge, ok := set.edges.Find(dense.Key(node, uint32(b)))
		if !ok {
			break
		}
		node = edge + 1
		if set.tailAt[node] != 0 {
			dst = append(dst, set.tailAt[node])
		}
	}
	return dst
}

// sharedTails counts endings exactly, one byte further back in each round, and
// follows only the values whose ending is still shared.
func sharedTails(values *textlist.List) []tail {
	tails := []tail{{count: values.Len()}}
	type walker struct{ value, ending uint32 }
	walkers := make([]walker, values.Len())
	for v := range walkers {
		walkers[v].value = uint32(v)
	}
	for size := 1; size <= maxTailBytes && len(walkers) > 0; size++ {
		walkers = slices.DeleteFunc(walkers, func(w walker) bool { return len(values.At(int(w.value))) < size })
		var endings dense.Counter
		var texts [][]byte
		for i, w := range walkers {
			text := values.At(int(w.value))
			text = text[len(text)-size:]
			walkers[i].ending = endings.Count(dense.Key(w.ending, uint32(text[0])), 1)
			if len(texts) < len(endings.Counts) {
				texts = append(texts, text)
			}
		}
		for id, n := range endings.Counts {
			if n > 1 && alphabet.Starts(texts[id][0]) {
				tails = append(tails, tail{texts[id], n, info.Of(n, values.Len())})
			}
		}
		walkers = slices.DeleteFunc(walkers, func(w walker) bool { return endings.Counts[w.ending] < 2 })
	}
	return tails
}

// tailSets returns sets of tails for codes of 1, 2, 3, … bits. It starts from all
// shared tails, and halves them by dropping those that would be missed least.
func tailSets(values *textlist.List, prices prices) []*tailSet {
	all := newTailSet(sharedTails(values), prices)
	cuts := 0
	for _, t := range all.tails {
		cuts += t.count
	}
	p := &placement{cuts: bulk.Make[cut](cuts), heads: bulk.Make[phrase](cuts)}
	p.load(values, 0, values.Len(), all)
	for id := 1; id < len(all.tails); id++ {
		p.tails[id].price = prices.tail(all.tails[id].text)
	}
	p.pass(expectAll, nil)
	p.pass(expectFew, nil)

	var sets []*tailSet
	worth := make([]info.Bits, len(all.tails))
	for width := maxTailBits; width > 0; width-- {
		clear(worth)
		p.pass(expectNone, worth)
		var kept []uint32
		for id := 1; id < len(all.tails); id++ {
			if p.tails[id].users > 0 {
				kept = append(kept, uint32(id))
			}
		}
		width = min(width, bitio.Width(len(kept)+1))
		if width == 0 {
			break
		}
		slices.SortStableFunc(kept, func(a, b uint32) int { return cmp.Compare(worth[b], worth[a]) })
		room := min(len(kept), 1<<width-1)
		p.forbid(kept[room:])
		tails := []tail{all.tails[0]}
		for _, id := range kept[:room] {
			tails = append(tails, all.tails[id])
		}
		sets = append(sets, newTailSet(tails, prices))
		p.pass(expectFew, nil)
	}
	slices.Reverse(sets)
	return sets
}
