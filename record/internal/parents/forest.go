package parents

import (
	"cmp"
	"slices"

	"github.com/zizu-records/zizu/record/internal/info"
)

// bestForest returns the links, one for each child at most, that have no circle and
// save the most. This is Chu, Liu and Edmonds's algorithm: each field takes its best
// link, and if that closes a circle, the circle becomes one field, whose links gain
// only what they add to the one that they would replace.
func bestForest(fields int, links []link) (chosen []int) {
	const none = -1
	best := slices.Repeat([]int{none}, fields)
	for i, l := range links {
		if l.gain > 0 && l.parent != l.child && (best[l.child] == none || l.gain > links[best[l.child]].gain) {
			best[l.child] = i
		}
	}
	circles := findCircles(fields, func(field int) int {
		if best[field] == none {
			return none
		}
		return links[best[field]].parent
	})
	if len(circles) == 0 {
		return slices.DeleteFunc(best, func(i int) bool { return i == none })
	}

	merged := make([]int, fields) // what each field becomes: a circle is its first
	for field := range merged {
		merged[field] = field
	}
	loss := make([]info.Bits, fields) // from giving a field a parent outside its circle
	for _, circle := range circles {
		// A circle must lose one link in any case, so its first is made the weakest.
		slices.SortFunc(circle, func(a, b int) int { return cmp.Or(cmp.Compare(links[best[a]].gain, links[best[b]].gain), a-b) })
		for _, field := range circle {
			merged[field] = circle[0]
			loss[field] = links[best[field]].gain - links[best[circle[0]]].gain
		}
	}
	smaller := make([]link, len(links))
	for i, l := range links {
		smaller[i] = link{merged[l.parent], merged[l.child], l.gain - loss[l.child]}
	}
	chosen = bestForest(fields, smaller)

	entered := slices.Clone(merged) // by a circle's first: the field that gives up its link
	for _, i := range chosen {
		entered[merged[links[i].child]] = links[i].child
	}
	for _, circle := range circles {
		for _, field := range circle {
			if field != entered[circle[0]] {
				chosen = append(chosen, best[field])
			}
		}
	}
	return chosen
}

// findCircles returns the fields of each circle. parentOf is negative for a field that has none.
func findCircles(fields int, parentOf func(field int) int) (circles [][]int) {
	walks := make([]int, fields) // the first that came to each field, from 1
	for start := range fields {
		field := start
		for field >= 0 && walks[field] == 0 {
			walks[field] = start + 1
			field = parentOf(field)
		}
		if field < 0 || walks[field] != start+1 {
			continue
		}
		circle := []int{field}
		for next := parentOf(field); next != field; next = parentOf(next) {
			circle = append(circle, next)
		}
		circles = append(circles, circle)
	}
	return circles
}

// A pedigree is the parents that each field may use. It has no circle and no long line.
type pedigree struct {
	parents, children [][]int
}

// chooseParents takes the best forest, and then other links for the fields' exceptions.
func chooseParents(fields int, links []link) [][]int {
	p := pedigree{make([][]int, fields), make([][]int, fields)}
	var forest []link
	for _, i := range bestForest(fields, links) {
		forest = append(forest, links[i])
	}
	for _, some := range [][]link{forest, slices.Clone(links)} {
		slices.SortStableFunc(some, func(a, b link) int { return cmp.Compare(b.gain, a.gain) })
		for _, l := range some {
			p.offer(l)
		}
	}
	return p.parents
}

func (p *pedigree) offer(l link) {
	if l.gain <= 0 || len(p.parents[l.child]) == maxParents || slices.Contains(p.parents[l.child], l.parent) {
		return
	}
	above, circle := longestLine(p.parents, l.parent, l.child)
	below, _ := longestLine(p.children, l.child, l.parent)
	if circle || above+1+below > maxDepth {
		return
	}
	p.parents[l.child] = append(p.parents[l.child], l.parent)
	p.children[l.parent] = append(p.children[l.parent], l.child)
}

// longestLine returns the most steps that lead on from a field, and whether any lead to another.
func longestLine(next [][]int, from, other int) (steps int, meets bool) {
	for level := next[from]; len(level) > 0; steps++ {
		meets = meets || slices.Contains(level, other)
		var further []int
		for _, field := range level {
			further = append(further, next[field]...)
		}
		slices.Sort(further)
		level = slices.Compact(further)
	}
	return steps, meets
}
