package record

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/zizu-records/zizu/internal/parallel"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/lengthstats"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/grouping"
	"github.com/zizu-records/zizu/record/internal/partition"
)

// A plan is one way to store a column. Its sizes are estimates until it is built.
type plan struct {
	bits, bytes int // in each record, and outside the records
	build       func() *draft
	draft       *draft

	// rival marks a simple plan that is built in any case, so that an estimate
	// which errs cannot leave the column larger than that.
	rival bool
}

const (
	sectionOverhead = 16  // bytes of directory and checksum, about
	handful         = 128 // distinct values
)

func (s *study) planPhrases(lo, hi int) {
	search := &grouping.Search{
		Values: s.values, Rows: s.rows, MinLength: lo, MaxLength: hi, CodeBits: s.codeBits,
		SharedPrefixes: s.layout != codetable.Plain,
		TableBytes: func(sample *textlist.List, phrases int) int {
			return sectionOverhead + codetable.Estimate(s.layout, sample, s.alphabet.Len(), phrases)
		},
	}
	small := search.SeesAll() // then rivals are cheap to build
	if s.method == Even || small && s.length == Auto {
		s.planEven(search, small)
	}
	if s.method != Learned {
		return
	}
	learned := search.Learned()
	if len(s.plans) > 0 {
		learned = learned[1:] // at L = 1 the two methods are the same
	}
	s.addPlans(learned)
	// For a handful of phrases, Huffman books cost more than they save.
	if s.length == Auto && s.layout == codetable.Front && s.values.Len() <= handful {
		s.plans = append(s.plans, built(s.draftPhrases(grouping.Whole(s.values), codetable.Plain)))
	}
}

func (s *study) planEven(search *grouping.Search, rivals bool) {
	// With front tables L = 1 nearly always wins, so it is built while the search runs.
	var dictionary *draft
	var building sync.WaitGroup
	if search.MinLength == 1 && s.layout == codetable.Front {
		building.Go(func() { dictionary = s.draftPhrases(grouping.Whole(s.values), s.layout) })
	}
	s.addPlans(search.Even())
	if building.Wait(); dictionary != nil {
		s.plans[0].build = func() *draft { return dictionary } // until then, estimates compete with estimates
	}
	s.plans[0].rival = rivals
	choosePlans([][]*plan{s.plans}, s.rows, func(bits int) int { return bits })[0].rival = rivals
}

func (s *study) addPlans(candidates []grouping.Candidate) {
	for _, c := range candidates {
		s.plans = append(s.plans, &plan{bits: c.Bits, bytes: c.TableBytes, build: func() *draft { return s.draftPhrases(c.Make(), s.layout) }})
	}
}

func built(d *draft) *plan { return &plan{bits: d.shape.bits(), bytes: d.bytes, draft: d} }

func (s *study) planPartitioned(lo, hi int, lengths *lengthstats.Histogram) {
	counts := maps.Collect(lengths.All())
	byBits := map[int]*plan{} // only the best plan for each remainder can win
	for length := lo; length <= hi; length++ {
		shape := partition.Plan(s.link, length, counts, s.alphabet.Len())
		shape.Width = max(shape.Width, s.codeBits)
		p := built(s.draftPartitioned(shape))
		if old := byBits[p.bits%8]; old == nil || s.rows*p.bits+8*p.bytes < s.rows*old.bits+8*old.bytes {
			byBits[p.bits%8] = p
		}
	}
	s.plans = slices.SortedFunc(maps.Values(byBits), func(a, b *plan) int { return cmp.Compare(a.bits, b.bits) })
}

// choosePlans returns a plan for each column, such that the file is smallest.
// recordBits tells what the columns' bits together cost in each record.
func choosePlans(columns [][]*plan, rows int, recordBits func(bits int) int) []*plan {
	var best []*plan
	least := math.MaxInt
	var try func(chosen []*plan, bits, bytes int)
	try = func(chosen []*plan, bits, bytes int) {
		if len(chosen) < len(columns) {
			for _, p := range columns[len(chosen)] {
				try(append(chosen, p), bits+p.bits, bytes+p.bytes)
			}
		} else if cost := rows*recordBits(bits) + 8*bytes; cost < least {
			best, least = slices.Clone(chosen), cost
		}
	}
	try(nil, 0, 0)
	return best
}

// finish chooses the columns' plans together and carries them out.
func (e *encoder) finish(studies []*study, recordBits func(bits int) int) error {
	choose := func(keep func(*plan) bool) []*plan {
		columns := make([][]*plan, len(studies))
		for i, s := range studies {
			columns[i] = slices.DeleteFunc(slices.Clone(s.plans), func(p *plan) bool { return !keep(p) })
		}
		return choosePlans(columns, e.catalog.rows, recordBits)
	}
	// A table that outgrows its estimated code width may cost a byte in every
	// record, so then the choice is made again.
	for surprised := true; surprised; {
		surprised = buildPlans(choose(func(*plan) bool { return true }))
	}
	var rivals []*plan
	for _, s := range studies {
		rivals = append(rivals, slices.DeleteFunc(slices.Clone(s.plans), func(p *plan) bool { return !p.rival })...)
	}
	buildPlans(rivals)

	chosen := choose(func(p *plan) bool { return p.draft != nil })
	errs := make([]error, len(studies))
	parallel.Each(len(studies), func(i int) { errs[i] = e.writeColumn(studies[i], chosen[i].draft) })
	return cmp.Or(errs...)
}

// buildPlans makes the plans' sizes exact, and reports whether any one's bits changed.
func buildPlans(plans []*plan) (surprised bool) {
	plans = slices.DeleteFunc(plans, func(p *plan) bool { return p.draft != nil })
	parallel.Each(len(plans), func(i int) { plans[i].draft = plans[i].build() })
	for _, p := range plans {
		surprised = surprised || p.bits != p.draft.shape.bits() || p.draft.tooWide
		p.bits, p.bytes = p.draft.shape.bits(), p.draft.bytes
	}
	return surprised
}
