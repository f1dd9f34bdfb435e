package grouping

import (
	"math"
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/dense"
	"github.com/zizu-records/zizu/record/internal/info"
)

// prices is a rough model of a table, good enough to compare the cuts of one value.
type prices struct {
	entry    info.Bits // for any phrase
	headByte info.Bits // for each byte of a head, where prefixes are not shared
}

// These are about what a front table spends. They need not be exact: on four real
// tables of names and addresses, halving or doubling either adds 0.2% at most.
const (
	entryPrice = 8 * info.Bit
	bytePrice  = 5 * info.Bit
)

// prices adds to an entry what one more of them widens all the records' codes by.
// Going from n heads to n+1 adds about 1.44/n bits to each row.
func (s *Search) prices(heads int) prices {
	rowsPerHead := min(s.Rows/max(heads, 1), 1<<10)
	p := prices{entry: entryPrice + info.Bits(rowsPerHead)*3*info.Bit/2}
	if !s.SharedPrefixes {
		p.headByte = bytePrice
	}
	return p
}

func (p prices) tail(text []byte) info.Bits { return p.entry + bytePrice*info.Bits(len(text)) }

// A placement decides where to cut each of a run of values. Every phrase has a
// price, which the values that use it share; in turn, each value moves to the cut
// at which its share is least. So 中山路1號 is cut before 1號 if other values use the
// head 中山路, and otherwise perhaps before 路1號, whichever leaves it less to pay.
type placement struct {
	cuts         []cut    // of all values
	values       []choice // by value
	heads, tails []phrase
}

type cut struct {
	head, tail uint32
	rest       int32 // info.Bits for the letters that stay in the head and are the value's alone
}

// A choice is one among cuts[from:to], or none.
type choice struct{ from, to, cut int32 }

const none = -1

type phrase struct {
	price         info.Bits
	users, takers int32 // the values that use it, and those that could
}

// A headKey names a prefix by the first value that has it, and its size. Equal
// prefixes have equal keys, and the keys sort as the prefixes do.
func headKey(first, size int) uint64 { return dense.Key(uint32(first), uint32(size)) }

// prefixes gives the head keys of sorted values, one value after another.
type prefixes struct {
	last   []byte
	firsts []span // from short prefixes to long
}

// A span says that prefixes of at least this size first appeared in this value.
type span struct{ size, value int }

// next moves to value v, and returns how many bytes it shares with the one before.
func (p *prefixes) next(v int, text []byte) (shared int) {
	shared = textlist.CommonPrefix(p.last, text)
	if p.firsts == nil {
		p.firsts = []span{{0, v}}
	}
	for p.firsts[len(p.firsts)-1].size > shared {
		p.firsts = p.firsts[:len(p.firsts)-1]
	}
	p.firsts = append(p.firsts, span{shared + 1, v})
	p.last = text
	return shared
}

func (p *prefixes) key(size int) uint64 {
	i := len(p.firsts) - 1
	for p.firsts[i].size > size {
		i--
	}
	return headKey(p.firsts[i].value, size)
}

// load sets p to values lo up to hi, with none placed yet. It reuses p's memory.
func (p *placement) load(values *textlist.List, lo, hi int, set *tailSet) {
	p.cuts = p.cuts[:0]
	p.values = p.values[:0]
	p.heads = p.heads[:0]
	p.tails = append(p.tails[:0], make([]phrase, len(set.tails))...)
	var heads sharedHeads
	var endings []uint32
	for v := lo; v < hi; v++ {
		text := values.At(v)
		shared := heads.seen.next(v, text)
		if v+1 < hi {
			shared = max(shared, textlist.CommonPrefix(text, values.At(v+1)))
		}
		endings = set.endings(endings[:0], text)
		p.addValue(len(text), shared, endings, set, &heads)
	}
}

// sharedHeads finds the heads that more than one value could have.
type sharedHeads struct {
	seen  prefixes
	keys  dense.Index
	heads []uint32 // by number in keys
}

// find returns the head that is the current value's first bytes, or else fresh.
func (h *sharedHeads) find(size int, fresh uint32) uint32 {
	n, added := h.keys.Add(h.seen.key(size))
	if added {
		h.heads = append(h.heads, fresh)
	}
	return h.heads[n]
}

// addValue gives a value a cut before each of its endings. Of its size in bytes, it
// shares the first few with a neighbour.
func (p *placement) addValue(size, shared int, endings []uint32, set *tailSet, heads *sharedHeads) {
	from := len(p.cuts)
	p.cuts = bulk.Grow(p.cuts, len(endings))
	p.heads = bulk.Grow(p.heads, len(endings))
	var rarest info.Bits // of the tails that lie within the value's own letters
	for _, id := range endings {
		if t := &set.tails[id]; size-len(t.text) >= shared {
			rarest = t.rarity
		}
	}
	for _, id := range endings {
		t := &set.tails[id]
		headSize := size - len(t.text)
		c := cut{head: uint32(len(p.heads)), tail: id, rest: int32(max(rarest-t.rarity, 0))}
		if headSize <= shared {
			c.head = heads.find(headSize, c.head)
		}
		if int(c.head) == len(p.heads) {
			p.heads = append(p.heads, phrase{price: set.prices.entry + set.prices.headByte*info.Bits(headSize)})
		}
		p.heads[c.head].takers++
		p.tails[id].takers++
		p.cuts = append(p.cuts, c)
	}
	p.values = append(p.values, choice{int32(from), int32(len(p.cuts)), none})
}

// An expectation is how many of the values that could use a phrase are counted on to
// share its price, in sixteenths. Without any, the first user of a good phrase would
// pay for it alone, and nobody would begin. So passes start high and end at none.
// On those tables, no expectation at all adds 4%; expectFew may be 1 or 4 as well.
type expectation int32

const (
	expectAll  expectation = 16
	expectFew  expectation = 2
	expectNone expectation = 0
)

// share returns what one more user of the phrase pays.
func (ph *phrase) share(e expectation) info.Bits {
	if ph.price == 0 || ph.takers == 1 {
		return ph.price
	}
	return 16 * ph.price / info.Bits(16*(1+ph.users)+int32(e)*(ph.takers-1))
}

// pass lets each value choose again. It adds to worth, unless that is nil, what the
// users of each tail would lose without it.
func (p *placement) pass(e expectation, worth []info.Bits) {
	for v := range p.values {
		at := &p.values[v]
		p.use(at.cut, -1)
		best, second := info.Bits(math.MaxInt64), info.Bits(math.MaxInt64)
		for i := at.from; i < at.to; i++ {
			c := &p.cuts[i]
			cost := info.Bits(c.rest) + p.heads[c.head].share(e) + p.tails[c.tail].share(e)
			if cost <= best {
				at.cut = i
				second = best
				best = cost
			} else {
				second = min(second, cost)
			}
		}
		p.use(at.cut, 1)
		if tail := p.cuts[at.cut].tail; tail != 0 && worth != nil {
			worth[tail] += second - best
		}
	}
}

func (p *placement) use(cut int32, change int32) {
	if cut != none {
		p.heads[p.cuts[cut].head].users += change
		p.tails[p.cuts[cut].tail].users += change
	}
}

// forbid takes the given tails out of every value's cuts.
func (p *placement) forbid(tails []uint32) {
	gone := make([]bool, len(p.tails))
	for _, id := range tails {
		gone[id] = true
	}
	for v := range p.values {
		at := &p.values[v]
		chosen := p.cuts[at.cut]
		p.use(at.cut, -1)
		left := slices.DeleteFunc(p.cuts[at.from:at.to], func(c cut) bool {
			if gone[c.tail] {
				p.heads[c.head].takers--
			}
			return gone[c.tail]
		})
		at.to = at.from + int32(len(left))
		at.cut = none
		if i := slices.Index(left, chosen); i >= 0 {
			at.cut = at.from + int32(i)
			p.use(at.cut, 1)
		}
	}
}
