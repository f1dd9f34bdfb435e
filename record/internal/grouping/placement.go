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

const bytePrice = 5 * info.Bit

// prices adds to an entry what one more of them widens all the records' codes by.
func (s *Search) prices(heads int) prices {
	p := prices{entry: 8*info.Bit + info.Bits(min(s.Rows/max(heads, 1), 1<<10))*3*info.Bit/2}
	if !s.SharedPrefixes {
		p.headByte = bytePrice
	}
	return p
}

func (p prices) tail(text []byte) info.Bits { return p.entry + bytePrice*info.Bits(len(text)) }

// A placement decides where to cut each of a run of values. Every phrase has a
// price, which the values that use it share; in turn, each value moves to the cut
// at which its share is least.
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
	p.firsts, p.last = append(p.firsts, span{shared + 1, v}), text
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
	*p = placement{cuts: p.cuts[:0], values: p.values[:0], heads: p.heads[:0], tails: append(p.tails[:0], make([]phrase, len(set.tails))...)}
	var seen prefixes
	var endings []uint32
	var sharedKeys dense.Index
	var sharedHeads []uint32 // by number in sharedKeys
	for v := lo; v < hi; v++ {
		text := values.At(v)
		shared := seen.next(v, text)
		if v+1 < hi {
			shared = max(shared, textlist.CommonPrefix(text, values.At(v+1)))
		}
		endings = set.endings(endings[:0], text)
		from := len(p.cuts)
		p.cuts, p.heads = bulk.Grow(p.cuts, len(endings)), bulk.Grow(p.heads, len(endings))
		var rarest info.Bits // of the tails that lie within the value's own letters
		for _, id := range endings {
			if t := &set.tails[id]; len(text)-len(t.text) >= shared {
				rarest = t.rarity
			}
		}
		for _, id := range endings {
			t := &set.tails[id]
			size := len(text) - len(t.text)
			c := cut{head: uint32(len(p.heads)), tail: id, rest: int32(max(rarest-t.rarity, 0))}
			if size <= shared {
				n, added := sharedKeys.Add(seen.key(size))
				if added {
					sharedHeads = append(sharedHeads, c.head)
				}
				c.head = sharedHeads[n]
			}
			if int(c.head) == len(p.heads) {
				p.heads = append(p.heads, phrase{price: set.prices.entry + set.prices.headByte*info.Bits(size)})
			}
			p.heads[c.head].takers++
			p.tails[id].takers++
			p.cuts = append(p.cuts, c)
		}
		p.values = append(p.values, choice{int32(from), int32(len(p.cuts)), none})
	}
}

// A mood is how far a value counts on those that could share a phrase but do not
// yet, in sixteenths. Hope lets the first users of a good phrase find each other.
type mood int32

const (
	hopeful mood = 16
	wary    mood = 2
	settled mood = 0
)

// share returns what one more user of the phrase pays.
func (ph *phrase) share(m mood) info.Bits {
	if ph.price == 0 || ph.takers == 1 {
		return ph.price
	}
	return 16 * ph.price / info.Bits(16*(1+ph.users)+int32(m)*(ph.takers-1))
}

// pass lets each value choose again. It adds to worth, unless that is nil, what the
// users of each tail would lose without it.
func (p *placement) pass(m mood, worth []info.Bits) {
	for v := range p.values {
		at := &p.values[v]
		p.use(at.cut, -1)
		best, second := info.Bits(math.MaxInt64), info.Bits(math.MaxInt64)
		for i := at.from; i < at.to; i++ {
			c := &p.cuts[i]
			if cost := info.Bits(c.rest) + p.heads[c.head].share(m) + p.tails[c.tail].share(m); cost <= best {
				at.cut, best, second = i, cost, best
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
		at.to, at.cut = at.from+int32(len(left)), none
		if i := slices.Index(left, chosen); i >= 0 {
			at.cut = at.from + int32(i)
			p.use(at.cut, 1)
		}
	}
}
