package planner

import (
	"slices"

	"github.com/zizu-records/zizu/internal/parallel"
	"github.com/zizu-records/zizu/record/internal/writer"
)

// A price is what some columns take in a file.
type price struct {
	bits    int // in each record
	bytes   int // outside the records
	misfits int // columns whose codes need more bits than were asked for
}

func (p price) plus(q price) price {
	return price{bits: p.bits + q.bits, bytes: p.bytes + q.bytes, misfits: p.misfits + q.misfits}
}

// Record tells what a column's bits cost.
type Record struct {
	Rows int

	// Last says that no column is chosen later, so that the record is rounded up to
	// bytes, of which the other columns have taken OtherBits.
	Last      bool
	OtherBits int
}

func (r Record) cost(p price) int {
	bits := p.bits
	if r.Last {
		bits = (r.OtherBits + bits + 7) &^ 7
	}
	return r.Rows*bits + 8*p.bytes
}

func (r Record) prefers(p, q price) bool {
	if p.misfits != q.misfits {
		return p.misfits < q.misfits
	}
	return r.cost(p) < r.cost(q)
}

// Choose returns a draft for each of a few columns, such that the file is smallest.
func Choose(columns []Plans, record Record) []*writer.Draft {
	// A table that outgrows its estimated code width may cost a byte in every
	// record, so then the choice is made again.
	for surprised := true; surprised; {
		chosen := cheapest(filter(columns, func(*Plan) bool { return true }), record)
		surprised = build(columns, func(p *Plan) bool { return slices.Contains(chosen, p) })
	}
	build(columns, func(p *Plan) bool { return p.safeguard })

	var drafts []*writer.Draft
	for _, p := range cheapest(filter(columns, func(p *Plan) bool { return p.draft != nil }), record) {
		drafts = append(drafts, p.draft)
	}
	return drafts
}

func filter(columns []Plans, keep func(*Plan) bool) [][]*Plan {
	kept := make([][]*Plan, len(columns))
	for i, c := range columns {
		for _, p := range c.list {
			if keep(p) {
				kept[i] = append(kept[i], p)
			}
		}
	}
	return kept
}

// cheapest tries every combination of a plan for each column.
func cheapest(columns [][]*Plan, record Record) (best []*Plan) {
	var least price
	var try func(chosen []*Plan, sum price)
	try = func(chosen []*Plan, sum price) {
		if len(chosen) < len(columns) {
			for _, p := range columns[len(chosen)] {
				try(append(chosen, p), sum.plus(p.price))
			}
		} else if best == nil || record.prefers(sum, least) {
			best = slices.Clone(chosen)
			least = sum
		}
	}
	try(nil, price{})
	return best
}

// build drafts the wanted plans, which makes their prices exact. It reports whether
// one of them turned out to have other bits, or not to fit.
func build(columns []Plans, wanted func(*Plan) bool) (surprised bool) {
	var plans []*Plan
	var owners []*Column
	for _, c := range columns {
		for _, p := range c.list {
			if p.draft == nil && wanted(p) {
				plans = append(plans, p)
				owners = append(owners, c.Column)
			}
		}
	}
	parallel.Each(len(plans), func(i int) { plans[i].draft = plans[i].build() })
	for i, p := range plans {
		exact := owners[i].priceOf(p.draft)
		surprised = surprised || exact.bits != p.price.bits || exact.misfits > 0
		p.price = exact
	}
	return surprised
}
