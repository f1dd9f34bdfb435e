package record

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/record/rows"
)

func findAll(t interface{ Errorf(string, ...any) }, f *File, column int, q Query) (found []int) {
	for row, err := range f.Find(column, q) {
		if err != nil {
			t.Errorf("find %+v: %v", q, err)
		}
		found = append(found, row)
	}
	return found
}

func filter(tb table, column int, q Query) (found []int) {
	fold := func(s string) string {
		folded := []byte(s)
		for i, b := range folded {
			if q.IgnoreCase && 'a' <= b && b <= 'z' {
				folded[i] -= 'a' - 'A'
			}
		}
		return string(folded)
	}
	want := fold(q.Text)
	for i, row := range tb.rows {
		v := row.Values[column]
		text := fold(v.String())
		matches := text == want || q.Prefix && strings.HasPrefix(text, want) || q.Contains && strings.Contains(text, want)
		if null := v.Kind == rows.Null; q.Null && null || !q.Null && !null && matches {
			found = append(found, i)
		}
	}
	return found
}

func everyQuery(text string) []Query {
	return []Query{
		{Text: text}, {Text: text, Prefix: true}, {Text: text, Contains: true}, {Text: text, Null: true},
		{Text: text, IgnoreCase: true}, {Text: text, Prefix: true, IgnoreCase: true}, {Text: text, Contains: true, IgnoreCase: true},
	}
}

func TestFindEqualsAFilter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tb := drawTable(t)
		f := openSound(t, encodeTable(t, tb, drawOptions(t)))
		texts := []string{"", string(drawText(t))}
		for i := 0; i < len(tb.rows); i += 1 + len(tb.rows)/10 {
			v := tb.rows[i].Values[0].String()
			cut := rapid.IntRange(0, len(v)).Draw(t, "cut")
			texts = append(texts, v, v+"\x00", v+"a", v[:cut], strings.ReplaceAll(v[cut:], "a", "A"))
		}
		for _, text := range texts {
			for _, q := range everyQuery(text) {
				if got, want := findAll(t, f, 0, q), filter(tb, 0, q); !slices.Equal(got, want) {
					t.Fatalf("find %#v: got %v, want %v", q, got, want)
				}
			}
		}
	})
}

// Here the tables and the index have many blocks, and runs of equal keys cross them.
func TestFindInALargerTable(t *testing.T) {
	tb := sampleTable(t, 3000)
	for name, o := range everyLayout() {
		for _, o.Index = range [][]string{nil, tb.schema.Names()} {
			f := openSound(t, encodeTable(t, tb, o))
			for i := 0; i < len(tb.rows); i += 293 {
				for col, v := range tb.rows[i].Values {
					for _, q := range []Query{{Text: v.String()}, {Text: v.String()[:3], Prefix: true}, {Text: v.String()[:3]}, {Text: v.String()[3:], Contains: true}} {
						if got, want := findAll(t, f, col, q), filter(tb, col, q); !slices.Equal(got, want) {
							t.Fatalf("%s, index %v: find %+v gave %d rows, want %d", name, o.Index, q, len(got), len(want))
						}
					}
				}
			}
		}
	}
}

// Text that overlaps itself is where an automaton goes wrong, and long text outruns its states.
func TestFindTextThatRepeatsItself(t *testing.T) {
	var values []string
	for n := range 1 << 7 {
		digits := strconv.FormatInt(int64(n), 2)
		values = append(values, digits, strings.Repeat("01", 28)+digits+"A")
	}
	tb := column1(values...)
	f := openSound(t, encodeTable(t, tb, Options{Method: Even, Length: 3}))
	for _, v := range values {
		for _, q := range slices.Concat(everyQuery(v), everyQuery(v[1:])) {
			if got, want := findAll(t, f, 0, q), filter(tb, 0, q); !slices.Equal(got, want) {
				t.Fatalf("find %+v: got %v, want %v", q, got, want)
			}
		}
	}
}

func TestKindsCoverAColumn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tb := drawTable(t)
		kinds, err := openSound(t, encodeTable(t, tb, drawOptions(t))).Kinds(0)
		for _, row := range tb.rows {
			if err != nil || !slices.Contains(kinds, row.Values[0].Kind) {
				t.Fatalf("the kinds are %v, %v, and a value is %v", kinds, err, row.Values[0].Kind)
			}
		}
	})
	kinds, err := openSound(t, encodeTable(t, column1("7", "台北"), Options{})).Kinds(0)
	if err != nil || !slices.Equal(kinds, []rows.Kind{rows.Text}) {
		t.Errorf("the kinds of a column of text are %v, %v", kinds, err)
	}
}
