// Package constituent is an index that stores no keys, after William S. Cooper,
// "The Storage Problem". Of each key in order it keeps only the constituent: the
// place of the first bit in which it differs from the key before.
package constituent

import (
	"bytes"
	"cmp"
	"math/bits"

	"github.com/zizu-records/zizu/internal/textlist"
)

// Key is a value as a string of bits, of which none is a prefix of another. NULL
// is 0. Any other is 1, then a 1 and eight bits for each byte, and then 0.
type Key struct {
	Null bool
	Data []byte
}

// size returns the number of bits.
func (k Key) size() int {
	if k.Null {
		return 1
	}
	return 2 + 9*len(k.Data)
}

// bit reports whether bit i is 1. Bits beyond the end are 0.
func (k Key) bit(i uint32) bool {
	if i == 0 {
		return !k.Null
	}
	at, place := (i-1)/9, (i-1)%9
	return int(at) < len(k.Data) && (0x100|uint(k.Data[at]))>>(8-place)&1 == 1
}

// common returns the number of leading bits that two keys share. For equal keys
// that is all of them, which the searches take in their stride.
func common(a, b Key) int {
	if a.Null != b.Null {
		return 0
	}
	n := textlist.CommonPrefix(a.Data, b.Data)
	switch {
	case n == len(a.Data) && n == len(b.Data):
		return a.size()
	case n == len(a.Data) || n == len(b.Data):
		return 1 + 9*n
	}
	return 2 + 9*n + bits.LeadingZeros8(a.Data[n]^b.Data[n])
}

func compare(a, b Key) int {
	if a.Null != b.Null {
		return cmp.Compare(a.size(), b.size())
	}
	return bytes.Compare(a.Data, b.Data)
}

// nominate returns the place of x among some keys in order, given their
// constituents; the first key's is not used. If x is absent, some other key is
// nominated. This is Cooper's search with a carrier of one constituent.
func nominate(constituents []uint32, x Key) (nominee int) {
	const nothing = ^uint32(0)
	held := nothing
	for m := 1; m < len(constituents); m++ {
		switch d := constituents[m]; {
		case d >= held: // below a branch that x did not take
		case x.bit(d):
			nominee, held = m, nothing
		default:
			held = d
		}
	}
	return nominee
}
