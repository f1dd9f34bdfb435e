package lengthstats_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/internal/seeded"
	"github.com/zizu-records/zizu/lengthstats"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// deal cuts a value as the paper tells it: the characters left over go to the
// last group, the first, the last but one, and so on.
func deal(value []rune, length int) (groups []string) {
	sizes := slices.Repeat([]int{len(value) / length}, length)
	for i := range len(value) % length {
		switch {
		case len(value) < length:
			sizes[i]++
		case i%2 == 0:
			sizes[length-1-i/2]++
		default:
			sizes[i/2]++
		}
	}
	for _, size := range sizes {
		groups, value = append(groups, string(value[:size])), value[size:]
	}
	return groups
}

// fill counts segments by filling them: the last may hold last characters, the others full.
func fill(n, full, last int) (segments int) {
	for segments = 1; n > last; n -= full {
		segments++
	}
	return segments
}

func drawColumn(t *rapid.T) (*lengthstats.Column, []string) {
	values := rapid.SliceOfN(rapid.StringOfN(rapid.SampledFrom([]rune("a台𠀀")), 0, 25, -1), 1, 60).Draw(t, "values")
	c := new(lengthstats.Column)
	for _, v := range values {
		c.Add([]byte(v))
	}
	return c, values
}

func TestFormulasEqualACountValueByValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, values := drawColumn(t)
		length := rapid.IntRange(1, 12).Draw(t, "L")
		total, seen := map[string]int{}, map[string]bool{}
		novel, occurring := map[int]int{}, map[int]int{}
		for _, v := range values {
			n := len([]rune(v))
			for name, cells := range map[string]int{"mean": n, "worst": length, "measured": length, "t1": n + fill(n, length, length) - 1, "t2": n} {
				total[name] += cells
			}
			for _, group := range deal([]rune(v), length) {
				k := len([]rune(group))
				if total["t3"] += min(k, 1); k < 2 {
					continue
				}
				total["worst"], total["t2"], occurring[k] = total["worst"]+k, total["t2"]+1, occurring[k]+1
				if !seen[group] {
					seen[group], total["measured"], novel[k] = true, total["measured"]+k, novel[k]+1
				}
			}
			total["contiguous"] += length * fill(n, length, length)
			if length > 1 {
				total["floating"] += length * fill(n, length-1, length)
				total["fixed"] += length * fill(n, length-1, length-1)
			}
		}
		h, m := c.Histogram(), c.Measure(length)
		got := map[string]float64{
			"mean": h.Mean(), "worst": h.Worst(length), "measured": m.Space, "contiguous": h.Contiguous(length),
			"t1": h.T1(length), "t2": h.T2(length), "t3": h.T3(length),
		}
		if length > 1 {
			got["floating"], got["fixed"] = h.Floating(length), h.Fixed(length)
		}
		for name, x := range got {
			wantNear(t, name, x, float64(total[name])/float64(len(values)))
		}
		wantNear(t, "D", h.Difference(length), h.Worst(length+1)-h.Worst(length))
		wantNear(t, "novelty rates", float64(len(m.Novelty)), float64(len(novel)))
		for _, n := range m.Novelty {
			wantNear(t, fmt.Sprint("ρ", n.K), n.Rate, float64(novel[n.K])/float64(occurring[n.K]))
		}
	})
}

func wantNear(t *rapid.T, name string, got, want float64) {
	if !(math.Abs(got-want) < 1e-9) {
		t.Fatalf("%s is %v, want %v", name, got, want)
	}
}

func TestMinWorstIsTheLeastLocalMinimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, _ := drawColumn(t)
		h := c.Histogram()
		worst := func(length int) int { return int(math.Round(h.Worst(length) * float64(h.Rows()))) }
		var minima []int
		for length := 1; length < 40; length++ {
			if (length == 1 || worst(length) <= worst(length-1)) && worst(length) < worst(length+1) {
				minima = append(minima, length)
			}
		}
		slices.SortStableFunc(minima, func(a, b int) int { return worst(a) - worst(b) })
		if got := h.MinWorst(0); got != minima[0] {
			t.Fatalf("got %d, want the first of %v", got, minima)
		}
		if minima[0] == 1 && len(minima) > 1 {
			minima = minima[1:]
		}
		if got := h.MinWorst(h.Rows()); got != minima[0] {
			t.Fatalf("with all values distinct: got %d, want the first of %v", got, minima)
		}
	})
}

func TestNoveltyFallsAsRowsRepeat(t *testing.T) {
	var c lengthstats.Column
	for i := range 30 {
		c.Add([]byte(strings.Repeat(fmt.Sprint(i%5), 2)))
	}
	if got, want := fmt.Sprintf("%.2v", c.Measure(1).Novelty[0].Curve), "[{10 0.5} {20 0.25} {30 0.17}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func Example() {
	var c lengthstats.Column
	for _, name := range []string{"大同有限公司", "大成有限公司", "永大有限公司", "王小明"} {
		c.Add([]byte(name))
	}
	h := c.Histogram()
	fmt.Println(h.Mean(), h.MinWorst(c.Distinct()), h.Worst(3), c.Measure(3).Space)
	// Output: 5.25 6 7.5 5.5
}
