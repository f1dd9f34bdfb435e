package codetable

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/cache"
	"github.com/zizu-records/zizu/record/internal/huffman"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/internal/parts"
)

// phrases returns enough of them for tokens, contexts, wide gaps and long shares.
func phrases(n int) *textlist.List {
	random := rand.New(rand.NewPCG(1, 2))
	var set textlist.Set
	set.Add(nil)
	for set.List().Len() < n {
		endings := []string{"股份有限公司", "企業社", fmt.Sprintf("%d號", random.IntN(99)), ""}
		start := strings.Repeat("長", 90*(random.IntN(20)/19))
		set.Add(fmt.Appendf(nil, "%s%c%c%s", start, 0x4E00+random.IntN(9), 0x4E00+random.IntN(1+random.IntN(5000)), endings[random.IntN(4)]))
	}
	return set.List()
}

func sectionOf(data []byte) *page.Section {
	var s page.Summer
	_, _ = s.Write(data) // it never fails
	return page.NewSection("table", len(data), data, s.Sums)
}

// A symbol that takes no bits and is not the end would repeat up to the longest phrase.
func TestSymbolLoopIsRefusedEarly(t *testing.T) {
	a, _ := alphabet.Spell(textlist.Of("a"))
	var head bitio.Writer
	head.Number(0)
	head.Write(0, 1)
	newVocabulary(1).write(&head)
	for book := range books {
		var tally huffman.Tally
		if book == tokenBook {
			tally.Add(0, 0)
		}
		tally.Fit(&head)
	}
	table, err := Open(sectionOf(parts.Join(&head, parts.Pack(&head, []int{0}))), Spec{Front, 1, 1 << 26}, a, cache.New())
	if err != nil {
		t.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err = table.Phrase(0)
	if runtime.ReadMemStats(&after); err == nil || after.TotalAlloc-before.TotalAlloc > 1<<20 {
		t.Errorf("got %v after allocating %d bytes", err, after.TotalAlloc-before.TotalAlloc)
	}
}

// roundTrip reads every phrase from each layout, and returns the layouts' sizes.
func roundTrip(t *testing.T, texts *textlist.List) (sizes []int) {
	t.Helper()
	n := texts.Len()
	a, spelled := alphabet.Spell(texts)
	sorted, places := spelled.Sorted()
	for _, layout := range []Layout{Front, Trie, Plain} {
		section, codes := Build(layout, sorted, a.Len())
		table, err := Open(sectionOf(section), Spec{layout, n, 1000}, a, cache.New())
		if err != nil {
			t.Fatalf("layout %d, %d phrases: %v", layout, n, err)
		}
		for i, place := range places {
			if got, err := table.Phrase(uint(codes[place])); err != nil || string(got) != string(texts.At(i)) {
				t.Fatalf("layout %d, %d phrases: got %q, %v; want %q", layout, n, got, err, texts.At(i))
			}
		}
		if estimate := Estimate(layout, sorted, a.Len(), n); estimate < len(section)*95/100-4 || estimate > len(section)*105/100+4 {
			t.Errorf("layout %d, %d phrases: estimated %d bytes, built %d", layout, n, estimate, len(section))
		}
		sizes = append(sizes, len(section))
	}
	return sizes
}

func TestEveryCodeLeadsToItsPhrase(t *testing.T) {
	for _, n := range []int{1, 2, 127, 128, 129} {
		roundTrip(t, phrases(n))
	}
	if sizes := roundTrip(t, phrases(5000)); sizes[Front] >= sizes[Trie] || sizes[Trie] >= sizes[Plain] {
		t.Errorf("front, trie and plain take %v bytes, want them ascending", sizes)
	}
}

func FuzzOpen(f *testing.F) {
	const n = 300
	a, spelled := alphabet.Spell(phrases(n))
	sorted, _ := spelled.Sorted()
	for _, layout := range []Layout{Front, Trie, Plain} {
		section, _ := Build(layout, sorted, a.Len())
		f.Add(uint8(layout), section)
	}
	f.Fuzz(func(t *testing.T, layout uint8, section []byte) {
		table, err := Open(sectionOf(section), Spec{Layout(layout % 3), n, 1000}, a, cache.New())
		for code := uint(0); err == nil && code < n; code++ {
			var phrase []byte
			if phrase, err = table.Phrase(code); len(phrase) > 4*table.Longest {
				t.Fatalf("phrase %d has %d bytes", code, len(phrase))
			}
		}
	})
}

// Few and skewed letters are where a context's own code wins over the general one.
func TestSmallSkewedTablesComeBack(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		var set textlist.Set
		for range 1 + random.IntN(200) {
			set.Add(fmt.Appendf(nil, "%d%s", random.IntN(1+random.IntN(400)), strings.Repeat("0", random.IntN(5))))
		}
		roundTrip(t, set.List())
	}
}
