package codetable

import (
	"cmp"
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/dense"
	"github.com/zizu-records/zizu/record/internal/info"
)

// A tokenizer splits text into the longest tokens of a vocabulary. It walks a
// prefix tree whose first nodes are the letters and the end.
type tokenizer struct {
	vocabulary *vocabulary
	edges      dense.Index // from a node and a letter; edge i leads to node end+1+i
	nodes      []tokenNode
}

type tokenNode struct {
	symbol   uint32 // or noSymbol
	children uint32 // a bit for each child's letter modulo 32, which saves most look-ups that would fail
}

const noSymbol = ^uint32(0)

func newTokenizer(letters int) *tokenizer {
	t := &tokenizer{vocabulary: newVocabulary(letters), nodes: make([]tokenNode, letters+1)}
	for i := range t.nodes {
		t.nodes[i].symbol = uint32(i)
	}
	return t
}

// add makes p a token, unless one has its letters.
func (t *tokenizer) add(p pair) {
	v := t.vocabulary
	node := v.letters(p.left)[0]
	for _, part := range [][]uint32{v.letters(p.left)[1:], v.letters(p.right)} {
		for _, letter := range part {
			t.nodes[node].children |= 1 << (letter % 32)
			edge, added := t.edges.Add(dense.Key(node, letter))
			node = v.end + 1 + edge
			if added {
				t.nodes = append(t.nodes, tokenNode{symbol: noSymbol})
			}
		}
	}
	if t.nodes[node].symbol == noSymbol {
		t.nodes[node].symbol = v.add(p)
	}
}

// split appends the symbols for text and its end to dst.
func (t *tokenizer) split(dst []uint32, text []byte) []uint32 {
	end := t.vocabulary.end
	for pos := 0; pos < len(text); {
		node, size := alphabet.Next(text[pos:])
		pos += size
		symbol := node
		for ahead := pos; ahead <= len(text); {
			letter, size := end, 1
			if ahead < len(text) {
				letter, size = alphabet.Next(text[ahead:])
			}
			if t.nodes[node].children>>(letter%32)&1 == 0 {
				break
			}
			edge, ok := t.edges.Find(dense.Key(node, letter))
			if !ok {
				break
			}
			node = end + 1 + edge
			ahead += size
			if t.nodes[node].symbol != noSymbol {
				symbol = t.nodes[node].symbol
				pos = ahead
			}
		}
		dst = append(dst, symbol)
		if pos > len(text) { // the token holds the end
			return dst
		}
	}
	return append(dst, end)
}

// learnTokens joins neighbours that belong together, in rounds, so that tokens
// can double in length each time.
func learnTokens(texts *textlist.List, letters int) *tokenizer {
	const rounds = 5 // on real names, three add 0.1% and ten save nothing
	t := newTokenizer(letters)
	for range rounds {
		before := t.vocabulary.size()
		for _, p := range t.goodPairs(texts) {
			if t.vocabulary.allows(p) {
				t.add(p)
			}
		}
		if t.vocabulary.size() == before {
			break
		}
	}
	return t
}

// goodPairs returns the pairs of symbols that are worth a token. The bar is far
// above a token's own size, because contexts already catch the weaker ties.
func (t *tokenizer) goodPairs(texts *textlist.List) []pair {
	const bar = 400 * info.Bit // on real names, half of this or twice adds under 0.2%
	const rare = 16            // occurrences, too few to reach the bar
	var symbols []uint32
	for i := range texts.Len() {
		symbols = t.split(bulk.Grow(symbols, len(texts.At(i))+1), texts.At(i))
	}
	counts, total := make([]int, t.vocabulary.size()), len(symbols)
	for _, symbol := range symbols {
		counts[symbol]++
	}
	var pairs dense.Counter
	for i := 1; i < total; i++ {
		left, right := symbols[i-1], symbols[i]
		if min(counts[left], counts[right]) >= rare && t.vocabulary.lastLetter(left) != t.vocabulary.end {
			pairs.Count(dense.Key(left, right), 1)
		}
	}
	var good []pair
	for id, n := range pairs.Counts {
		left, right := dense.Split(pairs.Keys[id])
		if 10*n < min(counts[left], counts[right]) {
			continue
		}
		saving := info.Of(counts[right], total) - info.Of(n, counts[left])
		if info.Bits(n)*saving > bar {
			good = append(good, pair{left, right})
		}
	}
	slices.SortFunc(good, func(a, b pair) int { return cmp.Or(cmp.Compare(a.left, b.left), cmp.Compare(a.right, b.right)) })
	return good
}
