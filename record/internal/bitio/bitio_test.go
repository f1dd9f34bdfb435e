package bitio

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/internal/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m) }

func TestWhatIsWrittenIsRead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var w Writer
		var checks []func(*Reader) bool
		for range rapid.IntRange(0, 20).Draw(t, "items") {
			width := rapid.IntRange(0, MaxWidth).Draw(t, "width")
			v, n := rapid.Uint64Max(1<<width-1).Draw(t, "bits"), rapid.IntRange(0, 1<<50).Draw(t, "number")
			set := rapid.SliceOfDistinct(rapid.Uint32Max(1<<21), rapid.ID).Draw(t, "set")
			slices.Sort(set)
			s := rapid.String().Draw(t, "string")
			w.Write(v, width)
			w.Number(n)
			w.String(s)
			w.Set(set)
			checks = append(checks, func(r *Reader) bool {
				return r.Read(width) == v && r.Number(n) == n && r.String() == s && slices.Equal(r.AppendSet(nil, 1<<21+1), set)
			})
		}
		r := NewReader(w.Bytes())
		for i, check := range checks {
			if !check(r) || !r.OK() {
				t.Fatalf("item %d differs", i)
			}
		}
	})
}

func TestReaderFailsAtItsLimits(t *testing.T) {
	var w Writer
	w.Number(1000)
	for name, read := range map[string]func(*Reader){
		"a number above its limit": func(r *Reader) { r.Number(999) },
		"more things than bits":    func(r *Reader) { r.Count(1000) },
		"a string beyond the end":  func(r *Reader) { _ = r.String() },
		"bits beyond the end":      func(r *Reader) { r.Read(25) },
	} {
		r := NewReader(w.Bytes())
		if read(r); r.OK() {
			t.Errorf("%s is accepted", name)
		}
	}
}
