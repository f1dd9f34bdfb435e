package textlist

import (
	"encoding/binary"
	"math/bits"
	"sync"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/parallel"
)

// Sorted returns the strings in byte order, and for each string of l its place there.
func (l *List) Sorted() (sorted *List, places []uint32) {
	items := l.sort()
	places = bulk.Make[uint32](len(items))
	sorted = &List{data: bulk.Make[byte](len(l.data)), ends: bulk.Make[int](len(items))}
	end := 0
	for place, it := range items {
		end += int(it.size)
		sorted.ends[place] = end
	}
	parallel.Spans(len(items), 1<<14, func(lo, hi int) struct{} {
		var run [256][]byte
		for ; lo < hi; lo += len(run) {
			batch := items[lo:min(hi, lo+len(run))]
			for i, it := range batch {
				places[it.id], run[i] = uint32(lo+i), l.At(int(it.id))
			}
			Prefetch(run[:len(batch)])
			for i := range batch {
				copy(sorted.At(lo+i), run[i])
			}
		}
		return struct{}{}
	})
	return sorted, places
}

// An item caches the next few bytes of a string, so that most comparisons
// touch no other memory.
type item struct {
	key      uint64 // keyBytes bytes, big-endian, and then how many of them exist
	id, size uint32
}

const keyBytes = 7

func (l *List) sort() []item {
	items := bulk.Make[item](l.Len())
	for i := range items {
		items[i] = item{id: uint32(i), size: uint32(len(l.At(i)))}
	}
	s := sorter{list: l}
	s.sortFrom(items, 0)
	s.helpers.Wait()
	return items
}

// sorter is a three-way radix quicksort (Bentley and Sedgewick) on cached keys.
type sorter struct {
	list    *List
	helpers sync.WaitGroup
}

// sortFrom sorts strings that agree in their first depth bytes.
func (s *sorter) sortFrom(items []item, depth int) {
	s.loadKeys(items, depth)
	s.sortKeys(items, depth)
}

func (s *sorter) loadKeys(items []item, depth int) {
	for i := range items {
		items[i].key = uint64(s.list.start(int(items[i].id)) + depth)
	}
	data := s.list.data
	for i := range items {
		it := &items[i]
		var word uint64
		if rest := data[it.key:]; len(rest) >= 8 {
			word = binary.BigEndian.Uint64(rest)
		} else {
			var padded [8]byte
			copy(padded[:], rest)
			word = binary.BigEndian.Uint64(padded[:])
		}
		n := uint(min(int(it.size)-depth, keyBytes))
		it.key = word&^(1<<(64-8*n)-1) | uint64(n)
	}
}

func (s *sorter) sortKeys(items []item, depth int) {
	for len(items) > 12 {
		pivot := pivotOf(items)
		below := partition(items, pivot)
		through := below + partition(items[below:], pivot+1)
		if left := items[:below]; len(left) > 1<<13 {
			depth := depth
			s.helpers.Go(func() { s.sortKeys(left, depth) })
		} else {
			s.sortKeys(left, depth)
		}
		if below == 0 && through == len(items) && pivot&0xFF == keyBytes {
			depth += keyBytes // no recursion, for a common prefix may be a megabyte long
			s.loadKeys(items, depth)
			continue
		}
		s.sortEqual(items[below:through], depth)
		items = items[through:]
	}
	insertionSort(items)
	for len(items) > 1 {
		n := 1
		for n < len(items) && items[n].key == items[0].key {
			n++
		}
		if n == len(items) && items[0].key&0xFF == keyBytes { // no recursion here either
			depth += keyBytes
			s.loadKeys(items, depth)
			insertionSort(items)
			continue
		}
		s.sortEqual(items[:n], depth)
		items = items[n:]
	}
}

// sortEqual goes on with strings that have the same key.
func (s *sorter) sortEqual(items []item, depth int) {
	if len(items) > 1 && items[0].key&0xFF == keyBytes {
		s.sortFrom(items, depth+keyBytes)
	}
}

// pivotOf takes the median of three keys from scattered places, which no
// natural order of the input makes bad.
func pivotOf(items []item) uint64 {
	pick := func(salt uint64) uint64 {
		n := uint64(len(items))
		i, _ := bits.Mul64(n*salt, n)
		return items[i].key
	}
	a, b, c := pick(0x9E3779B97F4A7C15), pick(0xC2B2AE3D27D4EB4F), pick(0x165667B19E3779F9)
	return max(min(a, b), min(max(a, b), c))
}

// partition moves the keys below limit to the front, without a branch to mispredict.
func partition(items []item, limit uint64) int {
	n := 0
	for i, it := range items {
		items[i], items[n] = items[n], it
		_, below := bits.Sub64(it.key, limit, 0)
		n += int(below)
	}
	return n
}

func insertionSort(items []item) {
	for i, it := range items {
		for ; i > 0 && it.key < items[i-1].key; i-- {
			items[i] = items[i-1]
		}
		items[i] = it
	}
}
