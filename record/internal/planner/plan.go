package planner

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/grouping"
	"github.com/zizu-records/zizu/record/internal/partition"
	"github.com/zizu-records/zizu/record/internal/writer"
)

// Plan is one way to store a column.
type Plan struct {
	price price // an estimate until the plan is built
	build func() *writer.Draft
	draft *writer.Draft // nil until then

	// safeguard marks a simple plan that is built in any case, so that an estimate
	// which errs cannot leave the column larger than that.
	safeguard bool
}

const (
	sectionOverhead = 16  // bytes of directory and checksum, about
	handful         = 128 // phrases: one block of a table
)

// Plans returns the ways to store the column that are worth considering.
func (c *Column) Plans() Plans {
	lo, hi := c.lengthRange(c.lengths.plain.MinWorst(c.values.Len()))
	if c.Method == format.Partitioned {
		return Plans{c, c.segmentPlans(lo, hi)}
	}
	return Plans{c, c.phrasePlans(c.newSearch(lo, hi))}
}

// Plans is the plans of one column.
type Plans struct {
	*Column
	list []*Plan
}

// Dictionary returns the draft that keeps each value whole, if choosing has built one.
func (p Plans) Dictionary() *writer.Draft {
	if d := p.list[0].draft; d != nil && d.Coding.L() == 1 {
		return d
	}
	return nil
}

func (c *Column) newSearch(lo, hi int) *grouping.Search {
	return &grouping.Search{
		Values: c.values, Rows: c.rows, MinLength: lo, MaxLength: hi, CodeBits: c.CodeBits,
		SharedPrefixes: c.Layout != codetable.Plain,
		TableBytes: func(sample *textlist.List, phrases int) int {
			return sectionOverhead + codetable.Estimate(c.Layout, sample, c.alphabet.Len(), phrases)
		},
	}
}

func (c *Column) phrasePlans(search *grouping.Search) []*Plan {
	small := search.SeesAll() // then safeguards are cheap to build
	if c.Method == format.Even {
		return c.evenPlans(search, small)
	}
	if !small || c.Length != Auto {
		return append(c.plansOf(search.Learned()), c.handfulPlans()...)
	}
	even := c.evenPlans(search, true)
	learned := c.plansOf(search.Learned()[1:]) // at L = 1 the two methods are the same
	return slices.Concat(even, learned, c.handfulPlans())
}

func (c *Column) evenPlans(search *grouping.Search, safeguards bool) []*Plan {
	// With front tables L = 1 nearly always wins, so it is built while the search runs.
	var dictionary *writer.Draft
	var building sync.WaitGroup
	if search.MinLength == 1 && c.Layout == codetable.Front {
		building.Go(func() { dictionary = c.draftPhrases(grouping.Whole(c.values), c.Layout) })
	}
	plans := c.plansOf(search.Even())
	building.Wait()
	if dictionary != nil { // its price stays an estimate, to compete with estimates
		plans[0].build = func() *writer.Draft { return dictionary }
	}
	plans[0].safeguard = safeguards
	cheapest([][]*Plan{plans}, Record{Rows: c.rows})[0].safeguard = safeguards
	return plans
}

// handfulPlans offers a plain table for a handful of phrases, on which Huffman
// books cost more than they save.
func (c *Column) handfulPlans() []*Plan {
	if c.Length != Auto || c.Layout != codetable.Front || c.values.Len() > handful {
		return nil
	}
	return []*Plan{c.planOf(c.draftPhrases(grouping.Whole(c.values), codetable.Plain))}
}

func (c *Column) plansOf(candidates []grouping.Candidate) (plans []*Plan) {
	for _, candidate := range candidates {
		plans = append(plans, &Plan{
			price: price{bits: candidate.Bits, bytes: candidate.TableBytes},
			build: func() *writer.Draft { return c.draftPhrases(candidate.Make(), c.Layout) },
		})
	}
	return plans
}

func (c *Column) planOf(d *writer.Draft) *Plan { return &Plan{price: c.priceOf(d), draft: d} }

func (c *Column) priceOf(d *writer.Draft) price {
	p := price{bits: d.Coding.Bits(), bytes: d.Bytes}
	if c.TooWide(d) {
		p.misfits = 1
	}
	return p
}

// TooWide reports whether a draft's codes need more bits than were asked for.
func (s Settings) TooWide(d *writer.Draft) bool {
	return s.CodeBits > 0 && d.Coding.Widest() > s.CodeBits
}

// segmentPlans keeps the best plan for each number of bits left over in a byte,
// since only those can win.
func (c *Column) segmentPlans(lo, hi int) []*Plan {
	counts := maps.Collect(c.lengths.withTags.All())
	record := Record{Rows: c.rows}
	byRemainder := map[int]*Plan{}
	for length := lo; length <= hi; length++ {
		geometry := partition.Plan(c.Link, length, counts, c.alphabet.Len())
		geometry.Width = max(geometry.Width, c.CodeBits)
		p := c.planOf(c.draftSegments(geometry))
		old := byRemainder[p.price.bits%8]
		if old == nil || record.prefers(p.price, old.price) {
			byRemainder[p.price.bits%8] = p
		}
	}
	return slices.SortedFunc(maps.Values(byRemainder), func(a, b *Plan) int { return cmp.Compare(a.price.bits, b.price.bits) })
}

func (c *Column) newDraft(coding format.Coding, coder writer.Coder) *writer.Draft {
	return &writer.Draft{
		Column:   format.Column{Method: c.Method, Usual: c.usual, Longest: c.lengths.longest, Coding: coding},
		Alphabet: c.alphabet,
		Places:   c.places,
		Coder:    coder,
	}
}

// draftPhrases builds a grouping's code tables. This is where a group gets its code.
func (c *Column) draftPhrases(g *grouping.Grouping, layout codetable.Layout) *writer.Draft {
	coding := &format.Phrases{Length: g.Length, Layout: layout}
	coder := &writer.PhraseCoder{Coding: coding, Codes: g.Groups, Used: g.Used}
	d := c.newDraft(coding, coder)
	stride := min(len(g.Tables), g.Used) // between groups that one table serves
	for t, phrases := range g.Tables {
		section, codes := codetable.Build(layout, phrases, c.alphabet.Len())
		for i := t; t < g.Used && i < len(coder.Codes); i += stride {
			coder.Codes[i] = codes[coder.Codes[i]]
		}
		width := max(bitio.Width(phrases.Len()), c.CodeBits)
		coding.Tables = append(coding.Tables, format.Table{Phrases: phrases.Len(), Width: width})
		coder.Tables = append(coder.Tables, section)
		d.Bytes += sectionOverhead + len(section)
	}
	return d
}

func (c *Column) draftSegments(geometry partition.Geometry) *writer.Draft {
	coder := &writer.SegmentCoder{Geometry: geometry, Letters: c.alphabet.Len(), Values: c.values}
	d := c.newDraft(format.Segments{Geometry: geometry}, coder)
	d.Bytes = geometry.OutsideBytes(c.rows)
	return d
}
