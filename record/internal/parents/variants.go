package parents

import (
	"maps"
	"slices"

	"github.com/zizu-records/zizu/record/internal/info"
)

// chooseVariants starts from the usual variants, and keeps every change that makes the
// whole cheaper: a pool for all of its columns, or another variant for one column.
func (p *Plan) chooseVariants() []int {
	const rounds, manyNodes = 2, 512
	best := make([]int, len(p.columns))
	if len(p.nodes) > manyNodes { // pricing the whole for every change would be quadratic
		return p.chooseVariantsApart()
	}
	least := p.priceOf(best)
	attempt := func(change func(variants []int)) {
		variants := slices.Clone(best)
		change(variants)
		if price := p.priceOf(variants); price < least {
			best = variants
			least = price
		}
	}
	pools := p.pools()
	for range rounds {
		for _, pool := range slices.Sorted(maps.Keys(pools)) {
			attempt(func(variants []int) {
				for column, variant := range pools[pool] {
					variants[column] = variant
				}
			})
		}
		for c, column := range p.columns {
			for v := range column {
				if v != best[c] {
					attempt(func(variants []int) { variants[c] = v })
				}
			}
		}
	}
	return best
}

// pools returns for each pool the variant by which each of its columns would join it.
func (p *Plan) pools() map[int]map[int]int {
	pools := map[int]map[int]int{}
	for c, column := range p.columns {
		for v, variant := range column {
			if variant.Pool == 0 {
				continue
			}
			if pools[variant.Pool] == nil {
				pools[variant.Pool] = map[int]int{}
			}
			pools[variant.Pool][c] = v
		}
	}
	return pools
}

// priceOf returns what a file would take with the given variants and their best parents.
func (p *Plan) priceOf(variants []int) (price info.Bits) {
	paid := map[int]bool{}
	for c, v := range variants {
		variant := p.columns[c][v]
		price += p.priceAlone(c, v)
		if variant.Pool != 0 && paid[variant.Pool] {
			price -= bytesPrice(variant.Bytes)
		}
		paid[variant.Pool] = true
	}
	links := p.linksWithin(variants)
	for _, i := range bestForest(len(p.nodes), links) {
		price -= links[i].gain
	}
	return price
}

// priceAlone returns what a variant takes with no parent but the row.
func (p *Plan) priceAlone(column, variant int) info.Bits {
	price := bytesPrice(p.columns[column][variant].Bytes)
	for _, n := range p.nodes[p.firsts[column]:p.firsts[column+1]] {
		if n.variant == variant {
			price += n.price
		}
	}
	return price
}

func bytesPrice(bytes int) info.Bits { return 8 * info.Bits(bytes) * info.Bit }

// chooseVariantsApart gives each column the variant that is cheapest by itself.
func (p *Plan) chooseVariantsApart() []int {
	best := make([]int, len(p.columns))
	for c, column := range p.columns {
		for v := range column {
			if p.priceAlone(c, v) < p.priceAlone(c, best[c]) {
				best[c] = v
			}
		}
	}
	return best
}
