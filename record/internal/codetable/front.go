package codetable

import (
	"math/bits"

	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/huffman"
	"github.com/zizu-records/zizu/record/internal/parts"
)

// The front layout stores each phrase as its difference from the one before:
//
//	share   how many letters the two have in common
//	gap     how far the first letter that differs lies beyond the old one there;
//	        absent if the old phrase ends there
//	tokens  the rest; the last token says that it is the last
//
// The first phrase of a block is tokens alone. Each of the three has a Huffman
// book of its own, and a context that the reader knows by then.
//
//	head: block shift; the share mode; the tokens; the three books; an array's width
//	body: a piece for each block
const (
	shareBook = iota
	gapBook
	tokenBook
	books
)

// A shareMode says from which end a share is counted.
type shareMode int

const (
	lettersKept    shareMode = iota // suits phrases that differ early, like names
	lettersDropped                  // suits phrases that differ late, like addresses
)

// history is what the contexts know of the phrase before.
type history struct{ length, kept int }

const contexts = 1 << 12

func (h history) shareContext(mode shareMode) uint32 {
	if mode == lettersDropped {
		return uint32(min(h.length-h.kept, 63))
	}
	return uint32(min(h.kept, 63))
}

// gapContext is the context of a gap beyond the letter old.
func gapContext(old uint32) uint32 {
	symbol, _ := bucket(old)
	return symbol
}

// tokenContext is the context that follows a letter. At a phrase's start it is 0.
func tokenContext(letter uint32) uint32 { return min(letter+1, contexts-1) }

// Numbers below exactNumbers are symbols themselves. A larger one is a symbol for
// its magnitude and its top three bits, followed by its other bits as they are.
const (
	exactNumbers  = 64
	numberSymbols = exactNumbers + 4*16
)

func bucket(v uint32) (symbol uint32, rawBits int) {
	if v < exactNumbers {
		return v, 0
	}
	rawBits = bits.Len32(v) - 3
	return exactNumbers + 4*uint32(rawBits-4) + v>>rawBits&3, rawBits
}

func readNumber(r *bitio.Reader, book *huffman.Book, context uint32) uint32 {
	symbol := book.Decode(r, context)
	if symbol < exactNumbers {
		return symbol
	}
	rawBits := int(symbol-exactNumbers)/4 + 4
	return (4+symbol&3)<<rawBits | uint32(r.Read(rawBits))
}

type front struct {
	table      *Table
	mode       shareMode
	vocabulary *vocabulary
	books      [books]*huffman.Book
	blocks     parts.Pieces
}

func openFront(h *parts.Head, t *Table, blocks int) *front {
	f := &front{table: t, mode: shareMode(h.Read(1)), vocabulary: readVocabulary(h.Reader, t.alphabet.Len())}
	f.books[shareBook] = huffman.ReadBook(h.Reader, contexts, numberSymbols)
	f.books[gapBook] = huffman.ReadBook(h.Reader, contexts, numberSymbols)
	f.books[tokenBook] = huffman.ReadBook(h.Reader, contexts, f.vocabulary.size())
	f.blocks = h.Pieces(blocks)
	return f
}

func (f *front) expand(b *block, first, n int) error {
	data, err := f.blocks.At(first >> f.table.shift)
	if err != nil {
		return err
	}
	r := bitio.NewReader(data)
	p := phrase{alphabet: f.table.alphabet, text: b.text, letters: b.letters[:0], ends: append(b.ends[:0], 0), start: len(b.text)}
	var h history
	for i := range n {
		if i > 0 {
			h.kept = f.readBranch(r, &p, h)
		}
		f.readTokens(r, &p)
		if !r.OK() {
			return f.table.section.Malformed()
		}
		h.length, b.text = len(p.letters), p.text
		b.finish()
	}
	b.letters, b.ends = p.letters, p.ends
	return nil
}

// readBranch starts the next phrase with its share and gap.
func (f *front) readBranch(r *bitio.Reader, p *phrase, h history) (kept int) {
	kept = int(readNumber(r, f.books[shareBook], h.shareContext(f.mode)))
	if kept > h.length {
		r.Fail()
		return 0
	}
	if f.mode == lettersDropped {
		kept = h.length - kept
	}
	if kept == h.length {
		p.restart(kept)
		return kept
	}
	old := p.letters[kept]
	gap := readNumber(r, f.books[gapBook], gapContext(old))
	p.restart(kept)
	if letter := old + 1 + gap; int(letter) < p.alphabet.Len() {
		p.add(letter)
	} else {
		r.Fail()
	}
	return kept
}

func (f *front) readTokens(r *bitio.Reader, p *phrase) {
	// More symbols without a bit than there are contexts would be a loop without end.
	free, left := 0, r.Left()
	for last := false; !last && r.OK(); {
		context := uint32(0)
		if n := len(p.letters); n > 0 {
			context = tokenContext(p.letters[n-1])
		}
		for _, letter := range f.vocabulary.letters(f.books[tokenBook].Decode(r, context)) {
			last = letter == f.vocabulary.end
			if !last {
				p.add(letter)
			}
		}
		free++
		if r.Left() < left {
			free, left = 0, r.Left()
		}
		if len(p.text)-p.start > f.table.Longest || len(p.text) > maxBlockBytes || free > contexts {
			r.Fail()
		}
	}
}

// phrase is the phrase being expanded at the end of a block's text.
type phrase struct {
	alphabet *alphabet.Alphabet
	text     []byte
	start    int      // in text
	letters  []uint32 // of this phrase
	ends     []uint32 // the size of its first 0, 1, 2, … letters
}

func (p *phrase) add(letter uint32) {
	p.text = p.alphabet.Append(p.text, letter)
	p.letters = append(p.letters, letter)
	p.ends = append(p.ends, uint32(len(p.text)-p.start))
}

// restart begins a new phrase with the first letters of the old one.
func (p *phrase) restart(kept int) {
	shared := p.text[p.start:][:p.ends[kept]]
	p.start = len(p.text)
	p.text, p.letters, p.ends = append(p.text, shared...), p.letters[:kept], p.ends[:kept+1]
}
