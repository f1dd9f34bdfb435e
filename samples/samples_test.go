package samples

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func readAll(t *testing.T, r rows.Reader) []rows.Row {
	t.Helper()
	table, err := rows.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestRowsDependOnTheSeedAlone(t *testing.T) {
	short, long := readAll(t, New(100, 7)), readAll(t, New(300, 7))
	if len(short) != 100 || !reflect.DeepEqual(short, long[:100]) {
		t.Error("100 rows are not the first of 300")
	}
	if reflect.DeepEqual(short, readAll(t, New(100, 8))) {
		t.Error("two seeds give one table")
	}
	if n := len(readAll(t, New(0, 7))) + len(readAll(t, New(-1, 7))); n != 0 {
		t.Errorf("an empty table has %d rows", n)
	}
}

func TestRowsLookLikeARegister(t *testing.T) {
	shape := regexp.MustCompile(`^0\d{7},\p{Han}{2,},\p{Han}{2}[縣市]\p{Han}+\d.*號.*,[01]\d\d(0[1-9]|1[0-2])[0-3]\d,\p{Han}+車$`)
	previous := ""
	for _, row := range readAll(t, New(5000, 1)) {
		var cells []string
		for _, v := range row.Values {
			cells = append(cells, v.String())
		}
		if line := strings.Join(cells, ","); !shape.MatchString(line) || cells[0] <= previous {
			t.Fatalf("after number %s comes %s", previous, line)
		}
		previous = cells[0]
	}
}

func TestOwnersRepeatAndNewOnesKeepComing(t *testing.T) {
	const n, last = 200_000, 10_000
	seen, before, i := map[string]int{}, 0, 0
	for row, err := range rows.All(New(n, 1)) {
		if err != nil {
			t.Fatal(err)
		}
		if i++; i == n-last {
			before = len(seen)
		}
		seen[row.Values[1].String()]++
	}
	if fresh := len(seen) - before; fresh < last/3 || fresh > last*3/4 {
		t.Errorf("%d of the last %d owners are new", fresh, last)
	}
	most := 0
	for _, count := range seen {
		most = max(most, count)
	}
	if most < n/200 {
		t.Errorf("the largest fleet has %d vehicles", most)
	}
}

func TestEveryWordIsInCP950(t *testing.T) {
	if _, err := charset.CP950.Encode(nil, fmt.Append(nil, *newVocabulary())); err != nil {
		t.Error(err)
	}
}

func BenchmarkRead(b *testing.B) {
	r := New(math.MaxInt, 1)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := r.Read(); err != nil {
			b.Fatal(err)
		}
	}
}
