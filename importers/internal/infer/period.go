package infer

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// Fold a text at the length of its records, and each column keeps to a class or two:
//
//	folded at 8    folded at 7
//	01Ann···       01Ann··
//	02Bobby·       ·02Bobb
//	03Cy····       y·03Cy·
//
// So the right length is the one at which knowing a character's column helps most to
// predict its class. The predictions are learned on the way, which makes a multiple of
// the length do worse: it has more columns to learn. The same measure says whether lines
// are aligned in bytes or in characters.

// A placed text is a sequence of classes, each at a position in some unit.
type placed struct {
	classes []class
	at      []int
}

// place gives positions to chars. With byLine set, they begin again after each line end.
func place(chars []char, inChars, byLine bool) placed {
	var p placed
	at := 0
	for _, c := range chars {
		p.classes = append(p.classes, c.class)
		p.at = append(p.at, at)
		switch {
		case byLine && c.class == lineEnd:
			at = 0
		case inChars:
			at++
		default:
			at += int(c.size)
		}
	}
	return p
}

// counts says how often each class has come.
type counts struct {
	all  float32
	each [classes]float32
}

func (c *counts) add(x class) {
	c.all++
	c.each[x]++
}

// chance returns that of x coming next, which is at first the usual one.
func (c *counts) chance(x class, usual float32) float32 { return (c.each[x] + usual) / (c.all + 1) }

// A model predicts a class twice: by itself, which shows what the columns hold, and
// from the class before, which shows where runs begin and end.
type model struct {
	alone counts
	after [classes]counts
}

func (m *model) add(before, x class) {
	m.alone.add(x)
	m.after[before].add(x)
}

// saving returns the share of the information in the classes that folding at a length accounts for, and that in bits.
func (p placed) saving(length int) (share, bits float64) {
	var anywhere model
	for i := 1; i < len(p.classes); i++ {
		anywhere.add(p.classes[i-1], p.classes[i])
	}
	columns := make([]model, length)
	var plain, folded information
	for i := 1; i < len(p.classes); i++ {
		before, x := p.classes[i-1], p.classes[i]
		alone := anywhere.alone.chance(x, 0)
		after := anywhere.after[before].chance(x, 0)
		plain.add(alone * after)
		here := &columns[p.at[i]%length]
		folded.add(here.alone.chance(x, alone) * here.after[before].chance(x, after))
		here.add(before, x)
	}
	bits = plain.bits() - folded.bits()
	return bits / max(plain.bits(), 1), bits
}

// information adds up −log2 of many chances, with few logarithms.
type information struct{ sum, odds float64 }

func (in *information) add(chance float32) {
	in.odds = max(in.odds, 1) / float64(chance)
	if in.odds > 1e200 {
		in.sum = in.bits()
		in.odds = 1
	}
}

func (in *information) bits() float64 { return in.sum + math.Log2(max(in.odds, 1)) }

// period returns the length at which the text repeats and the bits that it saves, or
// zeros. The whole text probably has one of the given sizes, which a length should divide.
func (p placed) period(sizes []int64) (length int, saved float64) {
	const (
		leastShare, leastBits = 0.05, 12
		uneven                = 0.9 // what is left of a saving if the last record would be short
	)
	if len(p.at) == 0 {
		return 0, 0
	}
	longest := min(MaxLength, (p.at[len(p.at)-1]+4)/2)
	var dividing []int
	for _, size := range sizes {
		dividing = append(dividing, divisors(size, longest)...)
	}
	candidates := slices.Clone(dividing)
	for _, distance := range p.echoes(longest) {
		candidates = append(candidates, divisors(int64(distance), longest)...)
	}
	slices.Sort(candidates)
	for _, candidate := range slices.Compact(candidates) {
		share, bits := p.saving(candidate)
		if !slices.Contains(dividing, candidate) && len(sizes) > 0 {
			bits *= uneven
		}
		if share >= leastShare && bits >= leastBits && bits > saved {
			length, saved = candidate, bits
		}
	}
	return length, saved
}

// divisors returns those of n from 2 to limit.
func divisors(n int64, limit int) (found []int) {
	for d := 2; d <= limit && int64(d) <= n; d++ {
		if n%int64(d) == 0 {
			found = append(found, d)
		}
	}
	return found
}

// echoes returns the distances, up to limit, at which a change of class most often comes again.
func (p placed) echoes(limit int) []int {
	const changesOfAKind, wanted = 400, 12
	changes := map[[2]class][]int{}
	for i := 1; i < len(p.classes); i++ {
		kind := [2]class{p.classes[i-1], p.classes[i]}
		if kind[0] != kind[1] && len(changes[kind]) < changesOfAKind {
			changes[kind] = append(changes[kind], p.at[i])
		}
	}
	votes := map[int]int{}
	for _, places := range changes {
		for i, from := range places {
			for _, to := range places[i+1:] {
				if to-from <= limit {
					votes[to-from]++
				}
			}
		}
	}
	distances := slices.SortedFunc(maps.Keys(votes), func(a, b int) int { return cmp.Or(votes[b]-votes[a], a-b) })
	return distances[:min(len(distances), wanted)]
}
