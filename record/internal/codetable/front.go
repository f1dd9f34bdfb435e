package codetable

import (
	"math/bits"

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
	tokens     []token // by symbol
	books      [books]*huffman.Book
	blocks     parts.Pieces
}

func openFront(h *parts.Head, t *Table, blocks int) *front {
	f := &front{table: t, mode: shareMode(h.Read(1)), vocabulary: readVocabulary(h.Reader, t.alphabet.Len())}
	f.tokens = f.vocabulary.tokens()
	f.books[shareBook] = huffman.ReadBook(h.Reader, contexts, numberSymbols)
	f.books[gapBook] = huffman.ReadBook(h.Reader, contexts, numberSymbols)
	f.books[tokenBook] = huffman.ReadBook(h.Reader, contexts, f.vocabulary.size())
	f.blocks = h.Pieces(blocks)
	return f
}

func (f *front) expand(b *block, first, n int) error {
	index := first >> f.table.shift
	data, err := f.blocks.At(index)
	if err != nil {
		return err
	}
	r := bitio.NewReader(data)
	blockStart := index << f.table.shift
	b.letters = b.letters[:0]
	b.ends = append(b.ends[:0], 0)
	var h history
	for code := blockStart; code < first+n; code++ {
		if code > blockStart {
			b.letters, h.kept = f.readBranch(r, b.letters, h)
		}
		b.letters = f.readTokens(r, b.letters)
		h.length = len(b.letters)
		switch { // the phrases before the first are needed only as letters
		case code == first:
			f.spell(r, b, 0)
		case code > first:
			f.spell(r, b, h.kept)
		}
		if !r.OK() {
			return f.table.section.Malformed()
		}
	}
	return nil
}

// readBranch turns the letters of one phrase into the first of the next, by its share and gap.
func (f *front) readBranch(r *bitio.Reader, letters []uint32, h history) (_ []uint32, kept int) {
	kept = int(readNumber(r, f.books[shareBook], h.shareContext(f.mode)))
	if kept > h.length {
		r.Fail()
		return letters[:0], 0
	}
	if f.mode == lettersDropped {
		kept = h.length - kept
	}
	if kept == h.length {
		return letters, kept
	}
	old := letters[kept]
	letter := old + 1 + readNumber(r, f.books[gapBook], gapContext(old))
	if letter >= f.vocabulary.end {
		r.Fail()
		return letters[:0], 0
	}
	letters[kept] = letter
	return letters[:kept+1], kept
}

// readTokens adds the rest of a phrase to its letters.
func (f *front) readTokens(r *bitio.Reader, letters []uint32) []uint32 {
	// More symbols without a bit than there are contexts would be a loop without end.
	free, left := 0, r.Left()
	context := uint32(0)
	if len(letters) > 0 {
		context = tokenContext(letters[len(letters)-1])
	}
	book := f.books[tokenBook]
	for r.OK() {
		t := f.tokens[book.Decode(r, context)]
		letters = f.vocabulary.appendToken(letters, t)
		if t.isLast {
			return letters
		}
		context = uint32(t.context)
		free++
		if r.Left() < left {
			free = 0
			left = r.Left()
		}
		if len(letters) > f.table.Longest || free > contexts {
			r.Fail()
		}
	}
	return letters
}

// spell adds the phrase in b.letters to b. Its first letters are those of the phrase
// before, so their text is copied. b.ends holds the size of its first 0, 1, 2, … letters.
func (f *front) spell(r *bitio.Reader, b *block, kept int) {
	text, start := b.text, len(b.text)
	ends := b.ends[:kept+1]
	if kept > 0 {
		text = append(text, b.phrase(b.len() - 1)[:ends[kept]]...)
	}
	for _, letter := range b.letters[kept:] {
		text = f.table.alphabet.Append(text, letter)
		ends = append(ends, uint32(len(text)-start))
	}
	if len(text)-start > f.table.Longest || len(text) > maxBlockBytes {
		r.Fail()
	}
	b.text = text
	b.ends = ends
	b.finish()
}
