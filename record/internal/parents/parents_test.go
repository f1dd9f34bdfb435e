package parents

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/internal/seeded"
	"github.com/zizu-records/zizu/record/internal/info"
	"github.com/zizu-records/zizu/record/internal/rule"
)

func TestMain(m *testing.M) { seeded.Main(m) }

func drawLinks(t *rapid.T, fields int) []link {
	field := rapid.IntRange(0, fields-1)
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) link {
		return link{field.Draw(t, "parent"), field.Draw(t, "child"), info.Bits(rapid.IntRange(-2, 20).Draw(t, "gain"))}
	}), 0, 2*fields).Draw(t, "links")
}

// forestGain returns what some links save, or -1 if they are no forest.
func forestGain(fields int, links []link) (gain info.Bits) {
	parents := slices.Repeat([]int{-1}, fields)
	for _, l := range links {
		if parents[l.child] >= 0 {
			return -1
		}
		parents[l.child] = l.parent
		gain += l.gain
	}
	for field := range fields {
		for steps := 0; field >= 0; steps++ {
			if steps > fields {
				return -1
			}
			field = parents[field]
		}
	}
	return gain
}

func TestBestForestBeatsEveryOther(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const fields = 5
		links := drawLinks(t, fields)
		var most info.Bits
		for set := range 1 << len(links) {
			var some []link
			for i, l := range links {
				if set>>i&1 == 1 {
					some = append(some, l)
				}
			}
			most = max(most, forestGain(fields, some))
		}
		var chosen []link
		for _, i := range bestForest(fields, links) {
			chosen = append(chosen, links[i])
		}
		if got := forestGain(fields, chosen); got != most {
			t.Fatalf("%v gains %d, and the best forest %d", chosen, got, most)
		}
	})
}

func TestChosenParentsHaveNoCircleAndNoLongLine(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const fields = 12
		links := slices.DeleteFunc(drawLinks(t, fields), func(l link) bool { return l.parent == l.child })
		for child := 1; child < fields; child++ {
			links = append(links, link{child - 1, child, 10})
		}
		stored := make([]rule.Field, fields)
		for child, parents := range chooseParents(fields, links) {
			for _, parent := range parents {
				stored[child].Rules = append(stored[child].Rules, rule.Rule{Parent: parent})
			}
		}
		if levels, ok := rule.Levels(stored); !ok || len(levels) < 2 || len(levels) > maxDepth+1 {
			t.Fatalf("the levels are %v, %v", levels, ok)
		}
	})
}

func TestPatienceTellsAStrayFromANewRange(t *testing.T) {
	var tab tabulator
	var f families
	tab.reserve(3)
	f.gather([]uint32{0, 1, 2, 3, 4, 5, 6, 7, 8}, []uint32{0, 0, 0, 1, 0, 0, 2, 2, 2}, &tab.counter)
	for patience, want := range [][]uint32{0: {0, 3, 4, 6}, 1: {0, 6}, 2: {0, 6}, 3: {0}} {
		var table rule.Map
		tab.tabulate(&table, &f, recipe{form: rule.Base, patience: patience}, func([]tally) {})
		if !slices.Equal(table.Starts, want) {
			t.Errorf("with a patience of %d the ranges begin at %v, want %v", patience, table.Starts, want)
		}
	}
}

func TestKeepLargestAgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var tallies []tally
		for value, rows := range rapid.SliceOfN(rapid.Uint32Range(1, 30), 1, 100).Draw(t, "rows") {
			tallies = append(tallies, tally{uint32(value), rows})
		}
		n := rapid.IntRange(1, len(tallies)).Draw(t, "n")
		want := slices.SortedStableFunc(slices.Values(tallies), func(a, b tally) int { return int(b.rows) - int(a.rows) })[:n]
		slices.SortFunc(want, func(a, b tally) int { return int(a.value) - int(b.value) })
		if got := keepLargest(tallies, n); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestNeighboursAreBoundedInAVeryWideTable(t *testing.T) {
	p := new(Plan)
	for column := range 2000 {
		p.nodes = append(p.nodes, &node{Field: Field{Phrases: 2}, column: column})
	}
	ids := p.neighbours(1000)
	if len(ids) > 200 || !slices.Contains(ids, 0) || !slices.Contains(ids, 999) || !slices.Contains(ids, 1001) || slices.Contains(ids, 1000) {
		t.Errorf("the neighbours of node 1000 are %v", ids)
	}
}
