package arith

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestBitsComeBackAndCostTheirInformation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		bits := rapid.SliceOfN(rapid.Bool(), 0, 2000).Draw(t, "bits")
		odds := rapid.SliceOfN(rapid.IntRange(1, One-1), 1, 8).Draw(t, "probabilities")
		e, information := NewEncoder(nil), 0.0
		for i, bit := range bits {
			p := odds[i%len(odds)]
			if !e.Bit(bit, p) {
				p = One - p
			}
			information -= math.Log2(float64(p)/One) / 8
		}
		data := e.Finish()
		if float64(len(data)) > 1.01*information+8 {
			t.Errorf("%.1f bytes of information took %d", information, len(data))
		}
		d := NewDecoder(data)
		for i, bit := range bits {
			if d.Bit(false, odds[i%len(odds)]) != bit {
				t.Fatalf("bit %d differs", i)
			}
		}
	})
}

// Always taking the side that holds the middle keeps the ends from agreeing,
// until the interval is narrower than the precision of a probability.
func TestIntervalThatCollapses(t *testing.T) {
	const p = One / 3
	e := NewEncoder(nil)
	var bits []bool
	for len(e.data) == 0 {
		trial := *e
		trial.Narrow(true, p)
		bits = append(bits, e.Bit(trial.high >= 1<<63, p))
	}
	d := NewDecoder(e.Finish())
	for i, bit := range bits {
		if d.Bit(false, p) != bit {
			t.Fatalf("bit %d of %d differs", i, len(bits))
		}
	}
}
