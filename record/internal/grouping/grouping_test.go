package grouping

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/internal/seeded"
	"github.com/zizu-records/zizu/internal/textlist"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// UTF-8 is spelled text, in the alphabet of all characters.
func sorted(values ...string) *textlist.List {
	return textlist.Of(slices.Compact(slices.Sorted(slices.Values(values)))...)
}

func texts(l *textlist.List) (all []string) {
	for i := range l.Len() {
		all = append(all, string(l.At(i)))
	}
	return all
}

// search prices a table at a byte for each phrase and each of its bytes.
func search(values *textlist.List, minLength, maxLength int) *Search {
	return &Search{
		Values: values, Rows: values.Len(), MinLength: minLength, MaxLength: maxLength,
		TableBytes: func(sample *textlist.List, phrases int) int {
			return (sample.Bytes() + sample.Len()) * phrases / max(sample.Len(), 1)
		},
	}
}

func drawValues(t *rapid.T) *textlist.List {
	piece := rapid.SampledFrom([]string{"a", "b", "路", "號", "中山", "有限公司", "𠀀"})
	value := rapid.Map(rapid.SliceOfN(piece, 0, 6), func(pieces []string) string { return strings.Join(pieces, "") })
	return sorted(rapid.SliceOfN(value, 1, 80).Draw(t, "values")...)
}

func TestEveryCandidateJoinsToTheValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := drawValues(t)
		minLength := rapid.IntRange(1, 4).Draw(t, "least length")
		s := search(values, minLength, 4)
		for _, c := range append(s.Even(), s.Learned()...) {
			g := c.Make()
			if g.Length != c.Length || g.Length < minLength || g.Length > 4 {
				t.Fatalf("a candidate of length %d made one of %d, outside %d to 4", c.Length, g.Length, minLength)
			}
			for _, table := range g.Tables {
				if phrases := texts(table); !slices.Equal(phrases, texts(sorted(phrases...))) {
					t.Fatalf("the phrases %q are not sorted and distinct", phrases)
				}
			}
			for v, want := range texts(values) {
				joined := ""
				for position, place := range g.Groups[v*g.Used:][:g.Used] {
					joined += string(g.Tables[min(position, len(g.Tables)-1)].At(int(place)))
				}
				if joined != want {
					t.Fatalf("the groups of %q join to %q", want, joined)
				}
			}
		}
	})
}

func TestSharedTailsAreTheEndingsThatRepeat(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := drawValues(t)
		want := map[string]int{}
		for _, v := range texts(values) {
			for start := range v {
				want[v[start:]]++
			}
		}
		for _, tail := range sharedTails(values)[1:] {
			if tail.count != want[string(tail.text)] || tail.count < 2 {
				t.Fatalf("%q is counted %d times, and ends %d values", tail.text, tail.count, want[string(tail.text)])
			}
			delete(want, string(tail.text))
		}
		for ending, n := range want {
			if n > 1 {
				t.Fatalf("%q ends %d values, and is missing", ending, n)
			}
		}
	})
}

func TestStreetsAndNumbersComeApart(t *testing.T) {
	streets := []string{"中山路", "民生街", "育賢巷", "光復里"}
	var values, numbers []string
	for n := range 7 {
		numbers = append(numbers, fmt.Sprintf("%d號", n+1))
		for _, street := range streets {
			values = append(values, street+numbers[n])
		}
	}
	s := search(sorted(values...), 1, 2)
	g := slices.MinFunc(s.Learned(), func(a, b Candidate) int { return s.cost(a) - s.cost(b) }).Make()
	slices.Sort(streets)
	if g.Length != 2 || !slices.Equal(texts(g.Tables[0]), streets) || !slices.Equal(texts(g.Tables[1]), numbers) {
		t.Errorf("got %q and then %q", texts(g.Tables[0]), texts(g.Tables[len(g.Tables)-1]))
	}
}

func TestTailSetsFitEachWidth(t *testing.T) {
	var values []string
	for i := range 600 {
		values = append(values, fmt.Sprintf("%c街%d號", 0x4E00+i%30, i%40))
	}
	list := sorted(values...)
	sets := tailSets(list, search(list, 1, 2).prices(list.Len()))
	if len(sets) < 3 {
		t.Fatalf("there are only %d sets", len(sets))
	}
	for i, set := range sets {
		if len(set.tails) > 2<<i || len(set.tails[0].text) > 0 {
			t.Errorf("the set for %d bits has %d tails, and begins with %q", i+1, len(set.tails), set.tails[0].text)
		}
	}
}
