package parents

import (
	"cmp"
	"slices"

	"github.com/zizu-records/zizu/record/internal/info"
)

// A link is a possible parent of a node, and what it would save.
type link struct {
	parent, child int
	gain          info.Bits
}

// priceLinks prices a node by itself, and with each of its most promising parents.
func (s *searcher) priceLinks(id int, c *child) {
	n := s.nodes[id]
	rest := s.newRemainder(c.codes, c.phrases, 0)
	n.alone = s.trialsAlone(rest, c)
	_, n.price = rest.choose(n.alone)
	if n.price < 2*rest.surcharge { // no parent could repay its rule
		return
	}
	n.trials = map[int][]trial{}
	for _, parent := range s.screen(id, c) {
		trials := s.addTrials(slices.Clip(n.alone), rest, c, parent)
		_, price := rest.choose(trials)
		n.trials[parent] = trials[len(n.alone):]
		n.links = append(n.links, link{parent, id, n.price - price - info.Bits(s.rows)*linkSurcharge})
	}
}

// screen returns the nodes in whose order a node's codes take the smallest steps.
func (s *searcher) screen(id int, c *child) (parents []int) {
	type candidate struct {
		id      int
		promise int // what its order takes off the price of the steps, in thousandths
	}
	var candidates []candidate
	for _, other := range s.neighbours(id) {
		s.draw(s.nodes[other].sample, c)
		near, far := stepsOf(s.values, 1), s.farSteps()
		s.slopeDrawn(c)
		sloped := stepsOf(s.values, 1)
		gain := far.price() - min(near.price(), sloped.price())
		candidates = append(candidates, candidate{other, int(1000 * gain / (far.price() + 100*info.Bit))})
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.promise, a.promise) })

	// The variants of a column say much the same, so they count as one.
	var columns []int
	for _, other := range candidates {
		column := s.nodes[other.id].column
		if !slices.Contains(columns, column) {
			columns = append(columns, column)
		}
		hopeless := other.promise <= 0 || other.promise < candidates[0].promise/8
		if hopeless || len(columns) > shortList || len(parents) == 2*shortList {
			break
		}
		parents = append(parents, other.id)
	}
	return parents
}

// neighbours returns the nodes that could be a node's parent. In a very wide table those
// are only the nearest, and the first few, where keys usually are.
func (p *Plan) neighbours(id int) (ids []int) {
	const first, reach = 16, 64
	n := p.nodes[id]
	add := func(from, to int) {
		for i := from; i < min(to, len(p.nodes)); i++ {
			other := p.nodes[i]
			rival := other.column == n.column && other.variant != n.variant
			if i != id && other.varies() && !rival {
				ids = append(ids, i)
			}
		}
	}
	add(0, first)
	add(max(id-reach, first), id+reach+1)
	return ids
}

// linksWithin returns the links between the nodes of the given variants.
func (p *Plan) linksWithin(variants []int) (links []link) {
	within := func(id int) bool { return p.nodes[id].variant == variants[p.nodes[id].column] }
	for id, n := range p.nodes {
		for _, l := range n.links {
			if l.gain > 0 && within(id) && within(l.parent) {
				links = append(links, l)
			}
		}
	}
	return links
}
