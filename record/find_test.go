package record

import (
	"slices"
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
	for i, row := range tb.rows {
		v := row.Values[column]
		if null := v.Kind == rows.Null; q.Null && null ||
			!q.Null && !null && (v.String() == q.Text || q.Prefix && strings.HasPrefix(v.String(), q.Text)) {
			found = append(found, i)
		}
	}
	return found
}

func TestFindEqualsAFilter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tb := drawTable(t)
		f := openSound(t, encodeTable(t, tb, drawOptions(t)))
		texts := []string{"", string(drawText(t))}
		for i := 0; i < len(tb.rows); i += 1 + len(tb.rows)/10 {
			v := tb.rows[i].Values[0].String()
			texts = append(texts, v, v+"\x00", v+"a", v[:rapid.IntRange(0, len(v)).Draw(t, "cut")])
		}
		for _, text := range texts {
			for _, q := range []Query{{Text: text}, {Text: text, Prefix: true}, {Null: true}} {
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
					for _, q := range []Query{{Text: v.String()}, {Text: v.String()[:3], Prefix: true}, {Text: v.String()[:3]}} {
						if got, want := findAll(t, f, col, q), filter(tb, col, q); !slices.Equal(got, want) {
							t.Fatalf("%s, index %v: find %+v gave %d rows, want %d", name, o.Index, q, len(got), len(want))
						}
					}
				}
			}
		}
	}
}
