package codetable

import (
	"github.com/zizu-records/zizu/record/internal/bitio"
)

// A vocabulary gives meaning to the symbols of the token book. They are the
// letters, then one for the end of a phrase, then tokens that each join two
// earlier symbols.
type vocabulary struct {
	end   uint32
	pairs []pair

	spelled []uint32 // every symbol's letters, the end included
	starts  []uint32 // in spelled, by symbol, and then its length
}

type pair struct{ left, right uint32 }

const (
	maxTokens       = 1 << 15
	maxTokenLetters = 64
)

func newVocabulary(letters int) *vocabulary {
	v := &vocabulary{end: uint32(letters), spelled: make([]uint32, letters+1), starts: make([]uint32, letters+2)}
	for symbol := range uint32(letters + 1) {
		v.spelled[symbol], v.starts[symbol+1] = symbol, symbol+1
	}
	return v
}

func (v *vocabulary) size() int { return len(v.starts) - 1 }

func (v *vocabulary) letters(symbol uint32) []uint32 {
	return v.spelled[v.starts[symbol]:v.starts[symbol+1]]
}

func (v *vocabulary) lastLetter(symbol uint32) uint32 { return v.spelled[v.starts[symbol+1]-1] }

// allows reports whether p may become a token.
func (v *vocabulary) allows(p pair) bool {
	return len(v.pairs) < maxTokens && v.lastLetter(p.left) != v.end &&
		len(v.letters(p.left))+len(v.letters(p.right)) <= maxTokenLetters
}

func (v *vocabulary) add(p pair) uint32 {
	v.pairs = append(v.pairs, p)
	v.spelled = append(append(v.spelled, v.letters(p.left)...), v.letters(p.right)...)
	v.starts = append(v.starts, uint32(len(v.spelled)))
	return uint32(v.size() - 1)
}

// write stores the pairs. They come in runs of ascending left symbols, so each of
// those is stored as a step forwards, round the symbols that exist by then.
func (v *vocabulary) write(w *bitio.Writer) {
	w.Number(len(v.pairs))
	left := 0
	for i, p := range v.pairs {
		symbols := int(v.end) + 1 + i
		w.Number((int(p.left) - left + symbols) % symbols)
		w.Write(uint64(p.right), bitio.Width(symbols))
		left = int(p.left)
	}
}

func readVocabulary(r *bitio.Reader, letters int) *vocabulary {
	v := newVocabulary(letters)
	var p pair
	for range r.Count(maxTokens) {
		symbols := v.size()
		p.left = uint32((int(p.left) + r.Number(symbols-1)) % symbols)
		p.right = uint32(r.Read(bitio.Width(symbols)))
		if int(p.right) >= symbols || !v.allows(p) {
			r.Fail()
			break
		}
		v.add(p)
	}
	return v
}

// A token is all that a reader needs of a symbol, in one load.
type token struct {
	start   uint32 // of its letters, in spelled
	context uint16 // of the symbol after it
	length  uint8  // without the end of the phrase
	isLast  bool
}

func (v *vocabulary) tokens() []token {
	tokens := make([]token, v.size())
	for symbol := range uint32(len(tokens)) {
		last := v.lastLetter(symbol)
		t := token{start: v.starts[symbol], length: uint8(len(v.letters(symbol))), context: uint16(tokenContext(last))}
		if last == v.end {
			t.isLast = true
			t.length--
		}
		tokens[symbol] = t
	}
	return tokens
}

// appendToken adds a token's letters to dst. Where it can, it copies a fixed number, since
// the processor cannot foresee where a loop over them would end.
func (v *vocabulary) appendToken(dst []uint32, t token) []uint32 {
	const few = 4
	n, spelled := len(dst), v.spelled[t.start:]
	if t.length > few || len(spelled) < few || cap(dst)-n < few {
		return append(dst, spelled[:t.length]...)
	}
	*(*[few]uint32)(dst[n : n+few]) = [few]uint32(spelled)
	return dst[:n+int(t.length)]
}
