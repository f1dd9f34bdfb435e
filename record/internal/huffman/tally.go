package huffman

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/dense"
	"github.com/zizu-records/zizu/record/internal/info"
)

// Tally counts events, each a symbol in a context. The zero Tally is empty.
type Tally struct{ events dense.Counter }

// Add counts an event and returns its number.
func (t *Tally) Add(context, symbol uint32) uint32 {
	return t.events.Count(dense.Key(context, symbol), 1)
}

// Event returns the number of an event that has been counted.
func (t *Tally) Event(context, symbol uint32) uint32 {
	id, _ := t.events.Find(dense.Key(context, symbol))
	return id
}

// Merge adds the counts of other, and returns the numbers that its events have in t.
func (t *Tally) Merge(other *Tally) []uint32 {
	ids := make([]uint32, len(other.events.Keys))
	for i, key := range other.events.Keys {
		ids[i] = t.events.Count(key, other.events.Counts[i])
	}
	return ids
}

// Fit writes the book that codes the events in the fewest bits, its own included.
// It returns each event's word, by number, and the bits that all events take.
func (t *Tally) Fit(w *bitio.Writer) (words []Word, size int) {
	contexts, totals := t.byContext()
	general := priceList(totals)
	var listed []uint32
	var trees [][]leaf
	words = make([]Word, len(t.events.Keys))
	done := make([]bool, len(words))
	for context, events := range contexts {
		own := t.ownTree(events, general)
		if own == nil {
			continue
		}
		listed, trees = append(listed, uint32(context)), append(trees, own)
		for _, l := range own {
			if l.symbol != escape {
				id := t.Event(uint32(context), l.symbol-1)
				words[id], done[id] = l.word, true
				totals[l.symbol-1] -= l.count
			}
		}
		if i := slices.IndexFunc(own, func(l leaf) bool { return l.symbol == escape }); i >= 0 {
			for _, id := range events {
				if !done[id] {
					words[id] = own[i].word
				}
			}
		}
	}

	generalWords := writeGeneral(w, totals)
	w.Set(listed)
	for _, own := range trees {
		writeTree(w, own)
	}
	for id := range words {
		if word := &words[id]; !done[id] {
			rest := generalWords[t.symbol(uint32(id))]
			*word = Word{word.Bits | rest.Bits<<word.Length, word.Length + rest.Length}
		}
		size += words[id].Length * t.events.Counts[id]
	}
	return words, size
}

func (t *Tally) symbol(id uint32) uint32 { return uint32(t.events.Keys[id]) }

// byContext returns the events of each context, and the count of each symbol.
func (t *Tally) byContext() (contexts [][]uint32, totals []int) {
	for id, key := range t.events.Keys {
		context, symbol := dense.Split(key)
		if missing := int(context) + 1 - len(contexts); missing > 0 {
			contexts = append(contexts, make([][]uint32, missing)...)
		}
		if missing := int(symbol) + 1 - len(totals); missing > 0 {
			totals = append(totals, make([]int, missing)...)
		}
		contexts[context] = append(contexts[context], uint32(id))
		totals[symbol] += t.events.Counts[id]
	}
	return contexts, totals
}

// priceList returns the bits that each symbol takes when contexts are ignored.
func priceList(totals []int) []info.Bits {
	sum := 0
	for _, n := range totals {
		sum += n
	}
	prices := make([]info.Bits, len(totals))
	for s, n := range totals {
		if 0 < n && n < sum {
			prices[s] = max(info.Of(n, sum), info.Bit)
		}
	}
	return prices
}

// ownTree returns a tree for the events of one context, or nil if the general
// one is as good. Symbols too rare to repay their listing are left to the escape.
func (t *Tally) ownTree(events []uint32, general []info.Bits) []leaf {
	const overhead = 20 * info.Bit // of a tree, beside its symbols
	listing := info.Log2(len(general)) + info.Bit
	total := 0
	for _, id := range events {
		total += t.events.Counts[id]
	}
	var own []leaf
	escaped, gain := total, -overhead
	for _, id := range events {
		n, symbol := t.events.Counts[id], t.symbol(id)
		if n > 1 && info.Bits(n)*(general[symbol]+escapeGuess-info.Of(n, total)) > listing {
			own = append(own, leaf{symbol: symbol + 1, count: n})
			escaped -= n
			gain += info.Bits(n)*general[symbol] - listing
		}
	}
	if escaped > 0 {
		own = append(own, leaf{symbol: escape, count: escaped})
	}
	if gain <= 0 {
		return nil
	}
	assign(own)
	for _, l := range own {
		gain -= info.Bits(l.count*l.word.Length) * info.Bit
	}
	if gain <= 0 {
		return nil
	}
	return own
}

// escapeGuess is what an escape is taken to cost before the tree exists.
const escapeGuess = 2 * info.Bit

// writeGeneral writes the tree for the given counts, and returns its words by symbol.
func writeGeneral(w *bitio.Writer, totals []int) []Word {
	var leaves []leaf
	for symbol, n := range totals {
		if n > 0 {
			leaves = append(leaves, leaf{symbol: uint32(symbol), count: n})
		}
	}
	assign(leaves)
	writeTree(w, leaves)
	words := make([]Word, len(totals))
	for _, l := range leaves {
		words[l.symbol] = l.word
	}
	return words
}
