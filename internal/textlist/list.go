// Package textlist holds millions of byte strings in two allocations, where the
// garbage collector need not look at them, and finds and sorts the distinct ones.
package textlist

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/zizu-records/zizu/internal/parallel"
)

// List is a sequence of byte strings. The zero List is empty.
type List struct {
	data []byte
	ends []int
}

// Of returns a list of the given strings.
func Of(texts ...string) *List {
	l := new(List)
	for _, s := range texts {
		l.Append([]byte(s))
	}
	return l
}

// Len returns the number of strings.
func (l *List) Len() int { return len(l.ends) }

// Bytes returns the strings' total size.
func (l *List) Bytes() int { return len(l.data) }

// At returns string i, which the caller must not change.
func (l *List) At(i int) []byte { return l.data[l.start(i):l.ends[i]] }

func (l *List) start(i int) int {
	if i == 0 {
		return 0
	}
	return l.ends[i-1]
}

// Grow makes room for n more strings of the given total size.
func (l *List) Grow(n, bytes int) {
	l.ends, l.data = slices.Grow(l.ends, n), slices.Grow(l.data, bytes)
}

// Append adds a copy of s.
func (l *List) Append(s []byte) {
	if len(s) > cap(l.data)-len(l.data) {
		l.data = slices.Grow(l.data, len(l.data)+len(s)) // append's own steps of a quarter copy too often
	}
	if len(l.ends) == cap(l.ends) {
		l.ends = slices.Grow(l.ends, len(l.ends)+1)
	}
	l.data = append(l.data, s...)
	l.ends = append(l.ends, len(l.data))
}

// Generate returns a list of n strings, each what add(dst, i) appends to dst.
// It calls add on all cores.
func Generate(n int, add func(dst []byte, i int) []byte) *List {
	const span = 1 << 14
	l := &List{ends: make([]int, n)}
	parts := parallel.Spans(n, span, func(lo, hi int) (data []byte) {
		for i := lo; i < hi; i++ {
			data = add(data, i)
			l.ends[i] = len(data)
			if done := i + 1 - lo; done == span/64 {
				data = slices.Grow(data, min(len(data)/done*(hi-i)*9/8, 1<<22))
			}
		}
		return data
	})
	starts := make([]int, len(parts)+1)
	for p, part := range parts {
		starts[p+1] = starts[p] + len(part)
	}
	l.data = make([]byte, starts[len(parts)])
	parallel.Each(len(parts), func(p int) {
		copy(l.data[starts[p]:], parts[p])
		for i := p * span; i < min(n, (p+1)*span); i++ {
			l.ends[i] += starts[p]
		}
	})
	return l
}

// Sample returns the given number of runs of consecutive strings, evenly spaced,
// or l itself if it is no longer. Runs keep a sorted list as dense as it was.
func (l *List) Sample(runs, length int) *List {
	if l.Len() <= runs*length {
		return l
	}
	slots := l.Len() / length
	return Generate(runs*length, func(dst []byte, i int) []byte {
		slot := (2*(i/length) + 1) * slots / (2 * runs)
		return append(dst, l.At(slot*length+i%length)...)
	})
}

// CommonPrefix returns the number of leading bytes that a and b share.
func CommonPrefix(a, b []byte) int {
	n, i := min(len(a), len(b)), 0
	for ; i+8 <= n; i += 8 {
		if x := binary.LittleEndian.Uint64(a[i:]) ^ binary.LittleEndian.Uint64(b[i:]); x != 0 {
			return i + bits.TrailingZeros64(x)/8
		}
	}
	for i < n && a[i] == b[i] {
		i++
	}
	return i
}
