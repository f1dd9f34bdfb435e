package rule

import (
	"slices"
	"sync/atomic"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/info"
	"github.com/zizu-records/zizu/record/internal/lazy"
)

// Map is a rule's ranges, and the targets of each: a base, or a list in ascending order.
//
//	head: block shift; the origin; the four books
//	body: a piece for each block of ranges
//
// A base is its difference from the origin. A list is its size, its first entry as a
// base is, and its other entries as an ascending series.
type Map struct {
	Starts  []uint32 // the parent's value at which each range begins; the first is 0
	Targets []uint32
	Ends    []uint32 // of each range's list in Targets; none for bases
}

// An origin is what a range's first target is counted from. The numbers are stored.
type origin int

const (
	fromZero  origin = iota
	fromFirst        // the first target of the range before
	fromLast         // its last
	origins
)

const (
	maxTargetShift  = 8
	maxBlockTargets = 1 << 17
)

// Of returns the targets of a range.
func (m *Map) Of(i int) []uint32 {
	switch {
	case len(m.Ends) == 0:
		return m.Targets[i : i+1]
	case i == 0:
		return m.Targets[:m.Ends[0]]
	}
	return m.Targets[m.Ends[i-1]:m.Ends[i]]
}

// shift makes blocks of about 256 targets, and of no more than the format allows.
func (m *Map) shift() int {
	longest := 1
	for i := range m.Ends {
		longest = max(longest, len(m.Of(i)))
	}
	usual := bitio.Width(len(m.Targets) / len(m.Starts))
	return min(max(maxTargetShift-usual, 0), bitio.Width(maxBlockTargets)-bitio.Width(longest))
}

// An ends is the first and the last target of the range before, or zeros in a block's first.
type ends struct{ first, last uint32 }

// number returns what is stored for a first target. A difference d is 2d, or −2d − 1.
func (o origin) number(target uint32, before ends) uint32 {
	if o == fromZero {
		return target
	}
	d := int32(target - o.point(before))
	return uint32(d<<1 ^ d>>31)
}

// target undoes number.
func (o origin) target(number uint32, before ends) uint32 {
	if o == fromZero {
		return number
	}
	return o.point(before) + (number>>1 ^ -(number & 1))
}

func (o origin) point(before ends) uint32 {
	if o == fromFirst {
		return before.first
	}
	return before.last
}

func (m *Map) add(s sink, shift int, o origin) {
	for block := 0; block < len(m.Starts); block += 1 << shift {
		var before ends
		for i := block; i < min(block+1<<shift, len(m.Starts)); i++ {
			targets := m.Of(i)
			if len(m.Ends) > 0 {
				s.add(sizeRole, uint32(len(targets)-1))
			}
			s.add(firstRole, o.number(targets[0], before))
			addAscending(s, targets[1:], targets[0]+1)
			before = ends{targets[0], targets[len(targets)-1]}
		}
		s.endBlock()
	}
}

// bestOrigin returns the origin from which the first targets are cheapest.
func (m *Map) bestOrigin() (best origin) {
	var counts [origins][(33 - pricerPrecision) << pricerPrecision]int
	var before ends
	for i := range m.Starts {
		targets := m.Of(i)
		for o := range origins {
			symbol, _ := symbolOf(o.number(targets[0], before), pricerPrecision)
			counts[o][symbol]++
		}
		before = ends{targets[0], targets[len(targets)-1]}
	}
	var prices [origins]info.Bits
	for o := range origins {
		prices[o] = priceOf(counts[o][:], pricerPrecision).Growing
	}
	return origin(slices.Index(prices[:], slices.Min(prices[:])))
}

// Price returns about what the map takes, for a parent of so many values.
func (m *Map) Price(parentValues int) Price {
	var targets, starts pricer
	m.add(&targets, m.shift(), m.bestOrigin())
	if len(m.Starts) > 1 {
		addMarks(&starts, m.Starts[1:], parentValues)
	}
	return targets.price().plus(starts.price())
}

func (m *Map) write(out *output, parentValues int) {
	if len(m.Starts) > 1 {
		writeMarks(out, m.Starts[1:], parentValues)
	}
	var s script
	shift, o := m.shift(), m.bestOrigin()
	m.add(&s, shift, o)
	out.head.Number(shift)
	out.head.Number(int(o))
	s.write(out, roles)
}

// targets reads the bases or lists of a map. It is safe for concurrent use.
type targets struct {
	bases []atomic.Uint32 // by range, plus 1; 0 until its block is expanded

	// A block of n lists begins with n+1 indexes into itself, which tell where each list
	// begins and the last ends. The lists follow.
	lists lazy.Array[[]uint32]
	shift uint32

	*storedTargets
}

type storedTargets struct {
	rule    Rule
	phrases int // of the field's table, which a list's entries must lie in
	origin  origin
	books   books
	pieces  pieceRange
}

func openTargets(in *input, r Rule, phrases int) targets {
	t := targets{shift: uint32(in.Number(maxTargetShift))}
	t.storedTargets = &storedTargets{rule: r, phrases: phrases, origin: origin(in.Number(int(origins) - 1))}
	t.books = readBooks(in.Reader, roles)
	blocks := (r.Ranges + 1<<t.shift - 1) >> t.shift
	t.pieces = in.takePieces(blocks)
	switch {
	case !in.OK():
	case r.Form == List:
		t.lists = lazy.NewArray[[]uint32](blocks)
	default:
		t.bases = make([]atomic.Uint32, r.Ranges)
	}
	return t
}

func (t *targets) base(i uint32) (uint32, error) {
	if base := t.bases[i].Load(); base != 0 {
		return base - 1, nil
	}
	return t.expandBases(i)
}

// expandBases is base for a block that has not been read. Two goroutines may do it at once.
func (t *targets) expandBases(i uint32) (uint32, error) {
	r, n, err := t.openBlock(i)
	if err != nil {
		return 0, err
	}
	var bases [1 << maxTargetShift]uint32
	var before ends
	for j := range n {
		bases[j] = t.origin.target(uint32(r.number(firstRole)), before)
		before = ends{bases[j], bases[j]}
	}
	if !r.OK() {
		return 0, t.pieces.malformed()
	}
	first := i >> t.shift << t.shift
	for j, base := range bases[:n] {
		t.bases[int(first)+j].Store(base + 1)
	}
	return bases[i-first], nil
}

// openBlock returns a reader of the block that holds a range, and how many ranges it has.
func (t *targets) openBlock(i uint32) (r blockReader, ranges int, err error) {
	index := int(i >> t.shift)
	data, err := t.pieces.at(index)
	return blockReader{Reader: bitio.NewReader(data), books: &t.books}, min(1<<t.shift, t.rule.Ranges-index<<t.shift), err
}

func (t *targets) list(i uint32) ([]uint32, error) {
	block := t.lists.Load(uint(i >> (t.shift & 31)))
	if block == nil {
		r, n, err := t.openBlock(i)
		if err != nil {
			return nil, err
		}
		lists := t.readLists(&r, n)
		if !r.OK() {
			return nil, t.pieces.malformed()
		}
		block = t.lists.Store(uint(i>>t.shift), lists)
	}
	i &= 1<<(t.shift&31) - 1
	return (*block)[(*block)[i]:(*block)[i+1]], nil
}

func (t *targets) readLists(r *blockReader, n int) []uint32 {
	var space [2 << maxTargetShift]uint32
	block := space[:n+1]
	var before ends
	for i := range n {
		block[i] = uint32(len(block))
		size := r.number(sizeRole) + 1
		if size > 1<<t.rule.Width || len(block)+size > n+1+maxBlockTargets {
			r.Fail()
			return nil
		}
		first := t.origin.target(uint32(r.number(firstRole)), before)
		block = r.appendAscending(append(block, first), size-1, int(first)+1, t.phrases)
		before = ends{first, block[len(block)-1]}
	}
	block[n] = uint32(len(block))
	return slices.Clone(block)
}

func (t *targets) expandAll() (bytes int, err error) {
	for i := 0; t.storedTargets != nil && i < t.rule.Ranges && err == nil; i++ {
		var list []uint32
		if t.rule.Form == List {
			list, err = t.list(uint32(i))
		} else {
			_, err = t.base(uint32(i))
		}
		bytes += 4 * (1 + len(list))
	}
	return bytes, err
}
