// Package parents is the encoder's remainder that sees all columns' codes together. It
// finds what each field has in common with the other fields of its row and with the
// rows around it, and turns that into the rules of format 2 (see package rule).
//
// [NewPlan] works on samples. It screens each field's possible parents by a quick
// measure, prices the best few, and chooses the forest of parents that saves the most.
// [Plan.Fit] then makes each field's rules for all of its rows.
//
// A rule begins as a recipe: a form, a width and a parent. The rows that a field's rules
// have not reached so far are its remainder. A tester applies a recipe to a sample of
// the remainder, and the price that it finds is a trial. The cheapest becomes the rule.
//
// All prices are integers, so that the choices are the same on any processor.
package parents

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/zizu-records/zizu/record/internal/info"
	"github.com/zizu-records/zizu/record/internal/rule"
)

// Column is the ways in which a column could be coded. The first is the usual one.
type Column []Variant

// Variant is one way to code a column.
type Variant struct {
	Fields []Field
	Bytes  int // of its alphabet and tables
	Pool   int // if not 0, the variants with this number share those, and pay for them once
}

// Field is one code of every row.
type Field struct {
	Phrases int
	Codes   func(dst []uint32) error // sets dst, which has room for every row
}

// MaxRows is the most rows that a plan can be made for. It takes about 100 bytes for each.
const MaxRows = 1 << 27

// Plan is a variant for each column, and the parents that each of their fields may use.
type Plan struct {
	Variants []int // by column

	columns []Column
	rows    int
	byRow   *sample
	nodes   []*node // the fields of all variants, in order
	firsts  []int   // by column: its first node; and then the number of nodes

	searchers []*searcher
}

// A node is a field, and what has been learned of it.
type node struct {
	Field
	column, variant int

	sample  *sample   // in the order of its codes
	alone   []trial   // that need no other field
	price   info.Bits // under the best of those
	links   []link
	trials  map[int][]trial // by parent
	parents []int           // chosen
	number  int             // among the fields of the chosen variants
}

// varies reports whether there is anything to store or to learn from.
func (n *node) varies() bool { return n.Phrases > 1 }

// NewPlan chooses the variants and the parents.
func NewPlan(ctx context.Context, columns []Column, rows int) (*Plan, error) {
	p := &Plan{columns: columns, rows: rows}
	for c, column := range columns {
		p.firsts = append(p.firsts, len(p.nodes))
		for v, variant := range column {
			for _, f := range variant.Fields {
				p.nodes = append(p.nodes, &node{Field: f, column: c, variant: v})
			}
		}
	}
	p.firsts = append(p.firsts, len(p.nodes))

	size := p.sampleSize()
	p.byRow = sampleByRow(rows, size)
	err := p.eachNode(ctx, (*node).varies, func(s *searcher, id int, c *child) error {
		p.nodes[id].sample = s.sampleByCode(c, size)
		return nil
	})
	if err != nil {
		return nil, err
	}
	err = p.eachNode(ctx, (*node).varies, func(s *searcher, id int, c *child) error {
		s.priceLinks(id, c)
		return nil
	})
	if err != nil {
		return nil, err
	}
	p.Variants = p.chooseVariants()
	for id, parents := range chooseParents(len(p.nodes), p.linksWithin(p.Variants)) {
		p.nodes[id].parents = parents
	}
	return p, nil
}

// sampleSize shrinks if there are hundreds of fields, which bounds the memory and the time.
func (p *Plan) sampleSize() int {
	const allSamples, least = 1 << 20, 256
	return max(min(sampleRows, allSamples/len(p.nodes)), least)
}

func (p *Plan) chosen(n *node) bool { return n.variant == p.Variants[n.column] }

// Fit makes the rules of each field of the chosen variants that has more than one code.
// It passes them to keep, perhaps from several goroutines at once, with the field's number
// among all of those variants' fields. A chain is valid until keep returns.
func (p *Plan) Fit(ctx context.Context, keep func(field int, chain *rule.Chain) error) error {
	number := 0
	for _, n := range p.nodes {
		if p.chosen(n) {
			n.number = number
			number++
		}
	}
	wanted := func(n *node) bool { return n.varies() && p.chosen(n) }
	return p.eachNode(ctx, wanted, func(s *searcher, id int, c *child) error {
		chain, err := s.fit(p.nodes[id], c)
		if err != nil {
			return err
		}
		return keep(p.nodes[id].number, chain)
	})
}

// eachNode loads the codes of each wanted node for do, the costliest first. The more rows
// there are, the fewer nodes it works on at once.
func (p *Plan) eachNode(ctx context.Context, wanted func(*node) bool, do func(s *searcher, id int, c *child) error) error {
	const rowsAtOnce = 1 << 22
	for len(p.searchers) < min(runtime.GOMAXPROCS(0), max(rowsAtOnce/max(p.rows, 1), 2)) {
		p.searchers = append(p.searchers, &searcher{Plan: p})
	}
	var queue []int
	for id, n := range p.nodes {
		if wanted(n) {
			queue = append(queue, id)
		}
	}
	slices.SortStableFunc(queue, func(a, b int) int { return cmp.Compare(p.nodes[b].Phrases, p.nodes[a].Phrases) })

	errs := make([]error, len(queue))
	var taken atomic.Int64
	var workers sync.WaitGroup
	for _, s := range p.searchers {
		workers.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(queue) && ctx.Err() == nil; i = int(taken.Add(1)) - 1 {
				c, err := s.load(p.nodes[queue[i]])
				if err == nil {
					err = do(s, queue[i], c)
				}
				errs[i] = err
			}
		})
	}
	workers.Wait()
	return cmp.Or(cmp.Or(errs...), ctx.Err())
}

func (p *Plan) sampleOf(parent int) *sample {
	if parent == rule.ByRow {
		return p.byRow
	}
	return p.nodes[parent].sample
}
