package samples

import "math/bits"

// dice is the SplitMix64 generator. Seeding it costs next to nothing, so each
// owner, village and road has its own and is made up again whenever it is needed.
// All the arithmetic is on integers, which no platform rounds in its own way.
type dice uint64

// The things that have dice of their own.
const (
	ofRows = iota
	ofOwner
	ofVillage
	ofRoad
)

func diceFor(seed, kind, number uint64) dice {
	d := dice(seed)
	d = dice(d.next() ^ number<<2 ^ kind)
	return dice(d.next())
}

func (d *dice) next() uint64 {
	*d += 0x9E3779B97F4A7C15
	z := uint64(*d)
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return z ^ z>>31
}

func (d *dice) below(n uint64) uint64 {
	high, _ := bits.Mul64(d.next(), n)
	return high
}

func (d *dice) percent(p uint64) bool { return d.below(100) < p }

// low returns a number below n, the smaller the likelier.
func (d *dice) low(n uint64) uint64 { return d.below(d.below(n) + 1) }

// zipf is much steeper than low: k comes about as often as 1/k.
func (d *dice) zipf(n uint64) uint64 {
	return d.below(min(n, 2<<d.below(uint64(bits.Len64(n)))))
}

func (d *dice) pick(words []string) string { return words[d.below(uint64(len(words)))] }

// usual picks from words that are listed with the most usual first.
func (d *dice) usual(words []string) string { return words[d.low(uint64(len(words)))] }
