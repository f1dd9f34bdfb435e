package bwt

import (
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
)

// Suffix sorting by induction (SA-IS), in linear time for any alphabet.
//
// A suffix is "rising" if it sorts before the next one, and else "falling"; a
// valley is a rising suffix after a falling one. Once the valleys are in order,
// one pass from the left places every falling suffix, and one from the right
// every rising one. The same two passes, from valleys in any order, sort the
// stretches of text between valleys. Numbering these gives a text of at most
// half the length, whose suffixes are in the order of the valleys.

type symbol interface{ uint16 | int32 }

// sortSuffixes fills sa, which must be zeroed and as long as text, with the
// starts of the suffixes of text in order. Every symbol is below symbols.
func sortSuffixes[S symbol](text []S, sa []int32, symbols int) {
	if len(text) < 2 {
		return
	}
	s := sorter[S]{text: text, sa: sa, bounds: bucketBounds(text, symbols), next: bulk.Make[int32](symbols)}
	valleys := s.findValleys()
	copy(sa, valleys)
	if len(valleys) > 1 {
		s.sortValleys(valleys)
	}
	s.spread(len(valleys))
	s.induce(keepAll)
}

// bucketBounds returns, for each symbol and one more, how many in text are smaller.
func bucketBounds[S symbol](text []S, symbols int) []int32 {
	bounds := bulk.Make[int32](symbols + 1)
	for _, c := range text {
		bounds[int(c)+1]++
	}
	for c := range symbols {
		bounds[c+1] += bounds[c]
	}
	return bounds
}

type sorter[S symbol] struct {
	text   []S
	sa     []int32
	bounds []int32 // the suffixes that start with c belong in sa[bounds[c]:bounds[c+1]]
	next   []int32 // where each bucket is being filled
}

// findValleys returns the valleys in the order of the text.
func (s *sorter[S]) findValleys() []int32 {
	text := s.text
	valleys := bulk.Make[int32](len(text)/2 + 1)
	free, rising := len(valleys)-1, 0
	for i := len(text) - 1; i > 0; i-- {
		before := one(int(text[i-1]) < int(text[i])+rising)
		valleys[free] = int32(i) // kept only if it is one, which saves a branch
		free -= rising &^ before
		rising = before
	}
	return valleys[free+1:]
}

// sortValleys leaves the valleys in order at the front of sa, and zeros after them.
func (s *sorter[S]) sortValleys(valleys []int32) {
	clear(s.sa[:len(valleys)])
	copy(s.next, s.bounds[1:])
	for _, v := range valleys {
		s.next[s.text[v]]--
		s.sa[s.next[s.text[v]]] = v
	}
	s.induce(keepValleys)
	n := 0
	for _, v := range s.sa {
		s.sa[n] = v
		n += one(v > 0)
	}
	sorted, spare := s.sa[:n], s.sa[n:]
	if names := s.nameStretches(valleys, sorted, spare); names < n {
		for i, v := range valleys {
			spare[i] = spare[v/2]
		}
		clear(sorted)
		sortSuffixes(spare[:n], sorted, names)
		for i, v := range sorted {
			sorted[i] = valleys[v]
		}
	}
	clear(spare)
}

// nameStretches sets names[v/2] to the rank of the stretch from valley v to the
// next one, and returns how many different stretches there are.
func (s *sorter[S]) nameStretches(valleys, sorted, names []int32) int {
	last := len(valleys) - 1
	for i, v := range valleys[:last] {
		names[v/2] = valleys[i+1] - v + 1 // for now, the length
	}
	names[valleys[last]/2] = 0 // it runs into the end, so it is like no other
	count := 0
	var previous []S
	for _, v := range sorted {
		stretch := s.text[v : v+names[v/2]]
		if count == 0 || !slices.Equal(stretch, previous) {
			count++
		}
		names[v/2], previous = int32(count-1), stretch
	}
	return count
}

// spread moves the n sorted valleys at the front of sa to the ends of their buckets.
func (s *sorter[S]) spread(n int) {
	copy(s.next, s.bounds[1:])
	for i := n - 1; i >= 0; i-- {
		v := s.sa[i]
		s.sa[i] = 0
		s.next[s.text[v]]--
		s.sa[s.next[s.text[v]]] = v
	}
}

// Masks for an entry that has placed the suffix before it.
const (
	keepAll     = -1
	keepValleys = 0
)

// induce places all suffixes, starting from the valleys. An entry is stored
// complemented while the suffix before it is rising and has yet to be placed.
func (s *sorter[S]) induce(keep int32) {
	text, sa, next := s.text, s.sa, s.next
	copy(next, s.bounds)
	placeFalling := func(j int32) {
		c := text[j]
		sa[next[c]] = j ^ -int32(one(text[max(j-1, 0)] < c))
		next[c]++
	}
	placeFalling(int32(len(text) - 1))
	for i := range sa {
		if j := sa[i]; j > 0 {
			sa[i] = j & keep
			placeFalling(j - 1)
		}
	}
	copy(next, s.bounds[1:])
	for i := len(sa) - 1; i >= 0; i-- {
		if j := ^sa[i]; j > 0 {
			sa[i] = j & keep
			j--
			c := text[j]
			next[c]--
			sa[next[c]] = j ^ -int32(one(j > 0 && text[j-1] <= c))
		}
	}
}

// one returns 1 for true and 0 for false. It compiles without a branch.
func one(b bool) int {
	if b {
		return 1
	}
	return 0
}
