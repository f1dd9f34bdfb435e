package huffman

import (
	"math/rand/v2"
	"testing"

	"github.com/zizu-records/zizu/record/internal/bitio"
)

type event struct{ context, symbol uint32 }

// roundTrip returns the bits that the events take, without the book.
func roundTrip(t *testing.T, events []event) int {
	t.Helper()
	var tally Tally
	for _, e := range events {
		tally.Add(e.context, e.symbol)
	}
	var w bitio.Writer
	words, size := tally.Fit(&w)
	start := w.Len()
	for _, e := range events {
		word := words[tally.Event(e.context, e.symbol)]
		w.Write(word.Bits, word.Length)
	}
	if w.Len()-start != size {
		t.Errorf("Fit promised %d bits, and the events took %d", size, w.Len()-start)
	}
	r := bitio.NewReader(w.Bytes())
	book := ReadBook(r, 100, 1000)
	for i, e := range events {
		if got := book.Decode(r, e.context); got != e.symbol || !r.OK() {
			t.Fatalf("event %d is %d, want %d", i, got, e.symbol)
		}
	}
	return size
}

func TestAnyEventsComeBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		events := make([]event, random.IntN(3000))
		contexts, symbols := 1+random.Uint32N(20), 1+random.Uint32N(500)
		for i := range events {
			c := random.Uint32N(contexts)
			events[i] = event{c, c*(c%2) + random.Uint32N(1+random.Uint32N(symbols))>>(c%8)}
		}
		roundTrip(t, events)
	}
}

func TestCertainSymbolsTakeNoBits(t *testing.T) {
	var events []event
	for i := range uint32(1000) {
		events = append(events, event{i % 5, 7 * (i % 5)})
	}
	if size := roundTrip(t, events); size != 0 {
		t.Errorf("got %d bits", size)
	}
}

// Fibonacci's numbers make Huffman's tree as deep as it can be.
func TestWordsStayShort(t *testing.T) {
	leaves := []leaf{{symbol: 0, count: 1}, {symbol: 1, count: 1}}
	for i := 2; i < 60; i++ {
		leaves = append(leaves, leaf{symbol: uint32(i), count: leaves[i-1].count + leaves[i-2].count})
	}
	assign(leaves)
	filled := 0
	for _, l := range leaves {
		if l.word.Length > maxLength {
			t.Fatalf("symbol %d has %d bits", l.symbol, l.word.Length)
		}
		filled += 1 << (maxLength - l.word.Length)
	}
	if filled != 1<<maxLength {
		t.Errorf("the tree fills %d of %d", filled, 1<<maxLength)
	}
}
