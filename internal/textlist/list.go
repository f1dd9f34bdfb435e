// Package textlist holds millions of byte strings in two allocations, where the
// garbage collector need not look at them, and finds and sorts the distinct ones.
package textlist

import (
	"encoding/binary"
	"math/bits"

	"github.com/zizu-records/zizu/internal/bulk"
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

// Append adds a copy of s.
func (l *List) Append(s []byte) {
	if len(s) > cap(l.data)-len(l.data) || len(l.ends) == cap(l.ends) {
		l.data, l.ends = bulk.Grow(l.data, len(s)), bulk.Grow(l.ends, 1)
	}
	l.data = append(l.data, s...)
	l.ends = append(l.ends, len(l.data))
}

// Generate returns a list of n strings, each what add(dst, i) appends to dst.
// It calls add on all cores.
func Generate(n int, add func(dst []byte, i int) []byte) *List {
	const span, wave = 1 << 12, 16 // strings, and spans that are made before they are joined
	l := &List{ends: bulk.Make[int](n)}
	var parts [wave][]byte
	for first := 0; first < n; first += span * wave {
		ends := l.ends[first:min(n, first+span*wave)]
		sizes := parallel.Spans(len(ends), span, func(lo, hi int) int {
			part := parts[lo/span][:0]
			for i := lo; i < hi; i++ {
				part = add(part, first+i)
				ends[i] = len(part)
			}
			parts[lo/span] = part
			return len(part)
		})
		total := len(l.data)
		for _, size := range sizes {
			total += size
		}
		if done := first + len(ends); total > cap(l.data) { // expect the rest to be a little longer
			l.data = bulk.Grow(l.data, total-len(l.data)+(total/done+1)*(n-done)*17/16)
		}
		for p := range sizes {
			for i := p * span; i < min(len(ends), (p+1)*span); i++ {
				ends[i] += len(l.data)
			}
			l.data = append(l.data, parts[p]...)
		}
	}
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

// Prefetch brings scattered strings into the processor's cache. So tight a loop
// waits for dozens of them at once, where one that copies them would wait for each.
// The result means nothing, and only keeps the compiler from dropping the loads.
//
//go:noinline
func Prefetch(texts [][]byte) (sum byte) {
	for _, text := range texts {
		if len(text) > 0 {
			sum += text[0] + text[len(text)-1]
		}
	}
	return sum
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
