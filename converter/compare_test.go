package converter_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/record"
)

func TestVerifyPassesJustTheSourcesWithTheSameRows(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file.zizu")
	line := rapid.SampledFrom([]string{"1,王,北\n", "1,王,南\n", "2,李,北\n", "2,,\n", "3,李,\n"})
	source := func(lines []string) converter.Source { return piped("id,name,town\n" + strings.Join(lines, "")) }
	rapid.Check(t, func(t *rapid.T) {
		ours := rapid.SliceOfN(line, 1, 8).Draw(t, "file")
		theirs := rapid.Permutation(ours).Draw(t, "source")
		from := rapid.IntRange(0, len(ours)-1).Draw(t, "from")
		cut := rapid.IntRange(0, 1).Draw(t, "cut")
		theirs = slices.Replace(theirs, from, from+cut, rapid.SliceOfN(line, 0, 1).Draw(t, "inserted")...)

		if _, err := converter.Encode(t.Context(), source(ours), path, record.Options{Force: true}); err != nil {
			t.Fatal(err)
		}
		v, err := converter.Verify(t.Context(), path, source(theirs))
		if err != nil {
			t.Fatal(err)
		}
		c := v.Against
		sameRows := slices.Equal(slices.Sorted(slices.Values(ours)), slices.Sorted(slices.Values(theirs)))
		if v.OK != sameRows || v.OK && (c.Order == converter.OrderSame) != slices.Equal(ours, theirs) {
			t.Fatalf("ok is %v, with %+v", v.OK, c)
		}
		if c.OnlyInFile-c.OnlyInSource != len(ours)-len(theirs) {
			t.Fatalf("the rows do not add up: %+v", c)
		}
	})
}
