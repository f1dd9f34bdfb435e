package rowdiff

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/internal/seeded"
	"github.com/zizu-records/zizu/record/rows"
)

func TestMain(m *testing.M) { seeded.Main(m) }

type table [][]rows.Value

func drawTable(t *rapid.T, width int) table {
	cell := rapid.SampledFrom([]rows.Value{
		{}, {Kind: rows.Null}, {Data: []byte("7")}, {Kind: rows.Integer, Data: []byte("7")}, {Data: []byte("77")}, {Data: []byte("王")},
	})
	return rapid.SliceOfN(rapid.SliceOfN(cell, width, width), 0, 12).Draw(t, "table")
}

func match(ctx context.Context, t rapid.TB, o Options, older, newer table) (*Diff, Counts) {
	d := Begin(o)
	for side, values := range map[*Side]table{d.Old: older, d.New: newer} {
		for i, row := range values {
			if err := side.Add(int64(i+1), row); err != nil {
				t.Fatal(err)
			}
		}
	}
	counts, err := d.Match(ctx)
	if err != nil {
		t.Fatal(err)
	}
	return d, counts
}

// plainDiff is the definition. Each new row cancels the first equal old row that is left. Of those
// that remain, two are a changed row if no other row of either table has their key.
func plainDiff(o Options, older, newer table) (changes []Change, same, repeatedKeys int64) {
	keyOf := func(row []rows.Value) (key string) {
		for _, column := range o.Key {
			key += fmt.Sprintf("%s %q", o.Exactness.seen(row[column].Kind), row[column].Data)
		}
		return key
	}
	var oldRows, newRows []Row
	rowsWithKey := map[string][2]int{}
	for i, row := range older {
		arranged := make([]rows.Value, len(row))
		for column, partner := range o.Partners {
			arranged[column] = row[partner]
		}
		oldRows = append(oldRows, Row{int64(i + 1), arranged})
		n := rowsWithKey[keyOf(arranged)]
		rowsWithKey[keyOf(arranged)] = [2]int{n[0] + 1, n[1]}
	}
	for i, row := range newer {
		n := rowsWithKey[keyOf(row)]
		rowsWithKey[keyOf(row)] = [2]int{n[0], n[1] + 1}
		at := slices.IndexFunc(oldRows, func(r Row) bool { return slices.EqualFunc(r.Values, row, o.Exactness.Equal) })
		if at < 0 {
			newRows = append(newRows, Row{int64(i + 1), row})
			continue
		}
		oldRows = slices.Delete(oldRows, at, at+1)
		same++
	}
	var later []Change
	for _, row := range newRows {
		c := Change{New: row}
		if len(o.Key) > 0 && rowsWithKey[keyOf(row.Values)] == [2]int{1, 1} {
			at := slices.IndexFunc(oldRows, func(r Row) bool { return keyOf(r.Values) == keyOf(row.Values) })
			c.Old = oldRows[at]
			oldRows = slices.Delete(oldRows, at, at+1)
		}
		later = append(later, c)
	}
	for _, row := range oldRows {
		changes = append(changes, Change{Old: row})
	}
	for _, n := range rowsWithKey {
		if len(o.Key) > 0 && max(n[0], n[1]) > 1 {
			repeatedKeys++
		}
	}
	return append(changes, later...), same, repeatedKeys
}

func TestChangesAreThoseOfThePlainDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		columns := []int{0, 1, 2}[:rapid.IntRange(1, 3).Draw(t, "width")]
		o := Options{
			Partners:  rapid.Permutation(columns).Draw(t, "partners"),
			Key:       rapid.SliceOfDistinct(rapid.SampledFrom(columns), rapid.ID).Draw(t, "key"),
			Exactness: rapid.SampledFrom([]Exactness{TextOnly, Nulls, Kinds}).Draw(t, "exactness"),
			Budget:    rapid.SampledFrom([]int{100, 0}).Draw(t, "budget"),
		}
		older, newer := drawTable(t, len(columns)), drawTable(t, len(columns))
		d, counts := match(t.Context(), t, o, older, newer)
		defer d.Close()

		want, same, repeatedKeys := plainDiff(o, older, newer)
		var got []string
		if err := d.Each(t.Context(), func(c Change) { got = append(got, spell(c)) }); err != nil {
			t.Fatal(err)
		}
		if !slices.EqualFunc(got, want, func(text string, c Change) bool { return text == spell(c) }) {
			t.Fatalf("got %q, want %v", got, want)
		}
		addsUp := counts.Same+counts.Changed+counts.Removed == int64(len(older)) &&
			counts.Same+counts.Changed+counts.Added == int64(len(newer)) &&
			counts.Changed+counts.Removed+counts.Added == int64(len(want))
		if !addsUp || counts.Same != same || counts.RepeatedKeys != repeatedKeys {
			t.Fatalf("the counts are %+v; want %d the same and %d repeated keys", counts, same, repeatedKeys)
		}
	})
}

func spell(c Change) (text string) {
	for _, row := range []Row{c.Old, c.New} {
		text += fmt.Sprintf("row %d:", row.Number)
		for _, v := range row.Values {
			text += fmt.Sprintf(" %s %q", v.Kind, v.Data)
		}
	}
	return text
}

func TestAlikeFollowsAValueThatOneRemovedRowHas(t *testing.T) {
	row := func(cells ...string) []rows.Value { return rows.Strings(cells...).Values }
	older := table{row("7", "王", "臺北"), row("8", "李", "臺北"), row("9", "張", "臺中")}
	newer := table{row("9", "陳", "高雄"), row("1", "吳", "臺北"), row("7", "王", "新竹")}
	d, _ := match(t.Context(), t, Options{Partners: []int{0, 1, 2}}, older, newer)
	defer d.Close()
	pairs, err := d.Alike(t.Context())
	if err != nil || len(pairs) != 1 || pairs[0].Old.Number != 1 || pairs[0].New.Number != 3 {
		t.Errorf("the pairs are %v, with the error %v", pairs, err)
	}
}

func TestRepeatedNamesPairInOrder(t *testing.T) {
	got := Partners([]string{"a", "b", "a", "c"}, []string{"a", "d", "a", "a", "b"})
	if want := []int{0, Unmatched, 2, Unmatched, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
