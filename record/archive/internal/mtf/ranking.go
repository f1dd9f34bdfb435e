package mtf

// A ranking is the order of the symbols. The ranks are laid out as heaps of 1,
// 3, 7, … places, so that a symbol reaches the front by few swaps: up to its
// heap's root, over to a leaf of the heap before, and so on.
type ranking struct {
	variant  Variant
	symbols  []int32 // by rank
	ranks    []int32 // by symbol
	turns    [16]int // how often each heap has been entered
	previous int     // the rank promoted last
}

func newRanking(v Variant, symbols int) *ranking {
	r := &ranking{variant: v, symbols: make([]int32, symbols), ranks: make([]int32, symbols)}
	for s := range int32(symbols) {
		r.symbols[s], r.ranks[s] = s, s
	}
	return r
}

// root returns the first rank of a heap.
func root(heap int) int { return 2<<heap - 2 - heap }

// promote moves the symbol of the given rank forward.
func (r *ranking) promote(rank int) {
	heap := 0
	for root(heap+1) <= rank {
		heap++
	}
	goal := r.goal(rank, heap)
	r.previous = rank
	s := r.symbols[rank]
	for rank > goal {
		ahead := rank - 1
		switch {
		case r.variant == List:
		case rank > root(heap):
			ahead = root(heap) + (ahead-root(heap))/2
		default: // the leaves take turns, from the right, so that no branch is left out
			heap--
			ahead -= r.turns[heap] % (1 << heap)
			r.turns[heap]++
		}
		r.put(r.symbols[ahead], rank)
		rank = ahead
	}
	r.put(s, rank)
}

func (r *ranking) goal(rank, heap int) int {
	switch {
	case r.variant == Halfway:
		return root(heap / 2)
	case r.variant == MTF1 && rank > 1, r.variant == MTF2 && (rank > 1 || r.previous == 0):
		return 1
	}
	return 0
}

func (r *ranking) put(s int32, rank int) { r.symbols[rank], r.ranks[s] = s, int32(rank) }
