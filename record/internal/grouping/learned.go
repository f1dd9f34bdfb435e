package grouping

import (
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/textlist"
)

// The learned grouping peels. It cuts every value into a head and a tail that many
// values share, then cuts the distinct heads likewise, and so on while the column
// shrinks. These six values need six phrases, and after one peel only five short ones:
//
//	中山路1號  中山路2號        heads  中山路  民生街  育賢街
//	民生街1號  民生街2號   →    tails  1號  2號
//	育賢街1號  育賢街2號
//
// More tails leave fewer heads, but widen the tail's code in every record. So a peel
// is tried with the best 2, 4, 8, … tails (see [tailSets]), and the table layout
// itself says what each would cost. [placement] decides which tail a value takes.
const (
	// sampleValues is the most values that a search looks at, which bounds its time.
	// They are taken in runs, in which heads are shared just as in the whole column.
	sampleValues = 1 << 17
	sampleRun    = 1 << 9
	sampleBytes  = 1 << 22

	maxPeels = 7 // a bound on the time, which real names and addresses stay well within
)

// A stage is the sample after some peels.
type stage struct {
	heads     *textlist.List
	wholeSize int // how many heads the whole column would have
	peels     []*tailSet

	tailBits, tailBytes int
	Candidate
}

// Learned prices the learned groupings. The first candidate is a baseline that
// needs no learning, where the lengths allow one.
func (s *Search) Learned() []Candidate {
	var candidates []Candidate
	offer := func(st *stage) {
		if len(st.peels) >= s.MinLength-1 {
			candidates = append(candidates, st.Candidate)
		}
	}
	best := &stage{heads: s.sample(), wholeSize: s.Values.Len()}
	s.price(best)
	offer(best)
	for len(best.peels) < min(s.MaxLength-1, maxPeels) {
		next := s.peelOnce(best, offer)
		longEnough := len(best.peels) >= s.MinLength-1
		if next == nil || longEnough && s.cost(next.Candidate) >= s.cost(best.Candidate) {
			break
		}
		best = next
	}
	if len(candidates) == 0 { // nothing is left to peel, so the other positions stay empty
		candidates = append(candidates, best.Candidate)
	}
	return candidates
}

// SeesAll reports whether the column is small enough to be searched without sampling.
func (s *Search) SeesAll() bool {
	return s.Values.Len() <= sampleValues && s.Values.Bytes() <= sampleBytes
}

func (s *Search) sample() *textlist.List {
	n := sampleValues
	if s.Values.Bytes() > sampleBytes {
		n = max(min(n, s.Values.Len()*sampleBytes/s.Values.Bytes()), 2)
	}
	return s.Values.Sample(max(n/sampleRun, 1), min(n, sampleRun))
}

// peelOnce offers one more peel of from at each width, and returns the cheapest.
func (s *Search) peelOnce(from *stage, offer func(*stage)) (best *stage) {
	for _, tails := range tailSets(from.heads, s.prices(from.wholeSize)) {
		cut := peel(from.heads, tails)
		st := &stage{
			heads:     cut.heads,
			wholeSize: max(cut.heads.Len()*from.wholeSize/from.heads.Len(), 1),
			peels:     append(slices.Clip(from.peels), tails),
			tailBits:  from.tailBits + s.width(cut.tails.Len()),
			tailBytes: from.tailBytes + s.TableBytes(cut.tails, cut.tails.Len()),
		}
		s.price(st)
		offer(st)
		if best == nil || s.cost(st.Candidate) < s.cost(best.Candidate) {
			best = st
		}
		if s.cost(st.Candidate) > s.cost(best.Candidate)+s.slack() {
			break
		}
	}
	return best
}

func (s *Search) price(st *stage) {
	peels := st.peels
	st.Candidate = Candidate{
		Length:     max(len(peels)+1, s.MinLength),
		Bits:       st.tailBits + s.width(st.wholeSize) + s.CodeBits*max(s.MinLength-1-len(peels), 0),
		TableBytes: st.tailBytes + s.TableBytes(st.heads, st.wholeSize),
		Make:       func() *Grouping { return s.apply(peels) },
	}
}

// apply peels the whole column.
func (s *Search) apply(peels []*tailSet) *Grouping {
	used := len(peels) + 1
	g := &Grouping{
		Length: max(used, s.MinLength),
		Used:   used,
		Tables: make([]*textlist.List, used),
		Groups: bulk.Make[uint32](s.Values.Len() * used),
	}
	g.Tables[0] = s.Values
	if g.Length > used {
		g.Tables = append(g.Tables, textlist.Of(""))
	}
	for v := range s.Values.Len() {
		g.Groups[v*used] = uint32(v)
	}
	for i, tails := range peels {
		position := len(peels) - i
		cut := peel(g.Tables[0], tails)
		g.Tables[0] = cut.heads
		g.Tables[position] = cut.tails
		for groups := range slices.Chunk(g.Groups, used) {
			groups[position] = cut.tailOf[groups[0]]
			groups[0] = cut.headOf[groups[0]]
		}
	}
	return g
}
