package parents

import (
	"math/bits"

	"github.com/zizu-records/zizu/record/internal/info"
)

// steps counts the differences between pairs of values, by their bits. It is a quick
// look at whether an order of the rows says anything about a field: if so, neighbours in
// that order are more often equal, or close, than rows that lie far apart.
type steps [33]int

// stepsOf pairs each value with the one that lies a distance further on, round the end.
func stepsOf(values []uint32, distance int) (s steps) {
	s.add(values[distance:], values)
	s.add(values[:distance], values[len(values)-distance:])
	return s
}

func (s *steps) add(a, b []uint32) {
	for i, v := range a {
		s[bits.Len32(max(v, b[i])-min(v, b[i]))]++
	}
}

// A share is so many of the pairs.
type share struct{ n, of int }

// below returns the pairs whose difference fits in width bits.
func (s *steps) below(width int) (sh share) {
	for size, n := range s {
		sh.of += n
		if size <= width {
			sh.n += n
		}
	}
	return sh
}

// exceeds reports whether a share is clearly more than another of as many pairs: by a
// fair part of the pairs that are left, or if it is small, by as much again.
func (a share) exceeds(b share) bool { return a.n-b.n > min((a.of-b.n)/32, b.n+16) }

// price returns about the bits that the differences take.
func (s *steps) price() (sum info.Bits) {
	total := s.below(0).of
	for size, n := range s {
		if n > 0 {
			sum += info.Bits(n) * (info.Of(n, total) + info.Bits(size)*info.Bit)
		}
	}
	return sum
}
