package codetable

import (
	"github.com/zizu-records/zizu/internal/parallel"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/huffman"
	"github.com/zizu-records/zizu/record/internal/parts"
)

// Building a front table takes four steps.
//
// First each phrase becomes its difference from the one before. With the letters
// a, b, c, … three phrases become
//
//	abc                      "abc" end
//	abfa    keep 2, gap 2    "a" end      f is the third letter after c
//	abfab   keep 4           "b" end      nothing is dropped, so there is no gap
//
// Then a sample of the differences decides the share mode, and which runs of letters
// get a token of their own, such as 有限公司 with the end. Third, the blocks become
// scripts: their symbols in order, each counted in its context. Last, Huffman books
// are fitted to the counts, and the scripts become bits.
//
// An estimate stops before the bits are written.

// The phrases that a sample has, to choose tokens and to estimate a size. On four real
// tables of names and addresses, half of these adds 0.2% and twice saves under 0.1%.
const (
	tokenSample    = 1 << 15
	estimateSample = 1 << 13
)

// A difference is a phrase as the front layout sees it.
type difference struct {
	opensBlock bool
	before     history
	kept       int
	branches   bool // a gap is stored
	old, gap   uint32
	context    uint32 // of the first token
	rest       []byte
}

// eachDifference visits phrases lo to hi, of which lo opens a block.
func eachDifference(phrases *textlist.List, shift, lo, hi int, visit func(*difference)) {
	var d difference
	var last []byte
	for i := lo; i < hi; i++ {
		text := phrases.At(i)
		d = difference{opensBlock: i&(1<<shift-1) == 0, before: history{alphabet.Count(last), d.kept}, rest: text}
		if !d.opensBlock {
			d.compare(last, text)
		}
		visit(&d)
		last = text
	}
}

// compare leaves in d only what text adds to the phrase before.
func (d *difference) compare(last, text []byte) {
	shared := alphabet.CommonPrefix(last, text)
	d.kept = d.before.length - alphabet.Count(last[shared:])
	d.rest = text[shared:]
	d.branches = shared < len(last)
	switch {
	case d.branches:
		letter, size := alphabet.Next(d.rest)
		d.old, _ = alphabet.Next(last[shared:])
		d.gap = letter - d.old - 1
		d.context = tokenContext(letter)
		d.rest = d.rest[size:]
	case shared > 0:
		letter, _ := alphabet.Last(last)
		d.context = tokenContext(letter)
	}
}

func (d *difference) share(mode shareMode) (context, v uint32) {
	if mode == lettersDropped {
		return d.before.shareContext(mode), uint32(d.before.length - d.kept)
	}
	return d.before.shareContext(mode), uint32(d.kept)
}

// A script is some blocks as events, which become bits once the books exist.
// An event's top two bits are its book, or say that it is raw bits.
type script struct {
	tallies   [books]huffman.Tally
	events    []uint32
	blockEnds []int           // in events
	global    [books][]uint32 // the events' numbers in the whole table
	rawBits   int
}

const (
	bookShift = 30
	rawShift  = 24 // of the width, in an event of raw bits
)

func (s *script) add(book int, context, symbol uint32) {
	s.events = append(s.events, uint32(book)<<bookShift|s.tallies[book].Add(context, symbol))
}

func (s *script) addNumber(book int, context, v uint32) {
	symbol, raw := bucket(v)
	s.add(book, context, symbol)
	if raw > 0 {
		s.events = append(s.events, books<<bookShift|uint32(raw)<<rawShift|v&(1<<raw-1))
		s.rawBits += raw
	}
}

// write returns the blocks' bytes, and turns blockEnds into offsets in them.
func (s *script) write(words *[books][]huffman.Word) []byte {
	var w bitio.Writer
	start := 0
	for block, end := range s.blockEnds {
		for _, event := range s.events[start:end] {
			book := event >> bookShift
			id := event & (1<<bookShift - 1)
			if book == books {
				w.Write(uint64(id&(1<<rawShift-1)), int(id>>rawShift))
			} else {
				word := words[book][s.global[book][id]]
				w.Write(word.Bits, word.Length)
			}
		}
		start = end
		s.blockEnds[block] = len(w.Bytes())
	}
	return w.Bytes()
}

// A frontDraft is a table whose books are fitted, and whose blocks are not yet written.
type frontDraft struct {
	head     bitio.Writer
	scripts  []*script
	words    [books][]huffman.Word
	bodyBits int
}

func buildFront(phrases *textlist.List, letters int) *frontDraft {
	shift := blockShift(phrases)
	mode, tokens := chooseModel(sampleBlocks(phrases, shift, tokenSample), shift, letters)
	d := new(frontDraft)
	d.scripts = parallel.Spans(phrases.Len(), 1<<10<<shift, func(lo, hi int) *script {
		return writeScript(phrases, shift, lo, hi, mode, tokens)
	})
	d.head.Number(shift)
	d.head.Write(uint64(mode), 1)
	tokens.vocabulary.write(&d.head)
	for book := range books {
		var tally huffman.Tally
		for _, s := range d.scripts {
			s.global[book] = tally.Merge(&s.tallies[book])
			s.tallies[book] = huffman.Tally{}
		}
		var size int
		d.words[book], size = tally.Fit(&d.head)
		d.bodyBits += size
	}
	for _, s := range d.scripts {
		d.bodyBits += s.rawBits
	}
	return d
}

func writeScript(phrases *textlist.List, shift, lo, hi int, mode shareMode, tokens *tokenizer) *script {
	s := &script{events: make([]uint32, 0, 4*(hi-lo))}
	var symbols []uint32
	eachDifference(phrases, shift, lo, hi, func(d *difference) {
		if d.opensBlock {
			s.blockEnds = append(s.blockEnds, 0)
		} else {
			context, share := d.share(mode)
			s.addNumber(shareBook, context, share)
		}
		if d.branches {
			s.addNumber(gapBook, gapContext(d.old), d.gap)
		}
		context := d.context
		symbols = tokens.split(symbols[:0], d.rest)
		for _, symbol := range symbols {
			s.add(tokenBook, context, symbol)
			context = tokenContext(tokens.vocabulary.lastLetter(symbol))
		}
		s.blockEnds[len(s.blockEnds)-1] = len(s.events)
	})
	return s
}

func (d *frontDraft) bytes() []byte {
	body := make([][]byte, 1+len(d.scripts))
	parallel.Each(len(d.scripts), func(i int) { body[1+i] = d.scripts[i].write(&d.words) })
	var ends []int
	start := 0
	for i, s := range d.scripts {
		for _, end := range s.blockEnds {
			ends = append(ends, start+end)
		}
		start += len(body[1+i])
	}
	body[0] = parts.Pack(&d.head, ends)
	return parts.Join(&d.head, body...)
}

// chooseModel chooses the share mode and the tokens.
func chooseModel(sample *textlist.List, shift, letters int) (shareMode, *tokenizer) {
	var shares [2]huffman.Tally
	var rests textlist.List
	eachDifference(sample, shift, 0, sample.Len(), func(d *difference) {
		rests.Append(d.rest)
		if d.opensBlock {
			return
		}
		for mode := range shares {
			context, share := d.share(shareMode(mode))
			symbol, _ := bucket(share)
			shares[mode].Add(context, symbol)
		}
	})
	var costs [2]int
	for mode := range shares {
		var book bitio.Writer
		_, size := shares[mode].Fit(&book)
		costs[mode] = size + book.Len()
	}
	mode := lettersKept
	if costs[lettersDropped] < costs[lettersKept] {
		mode = lettersDropped
	}
	return mode, learnTokens(&rests, letters)
}

func estimateFront(sample *textlist.List, letters, phrases int) int {
	shift := blockShift(sample)
	sample = sampleBlocks(sample, shift, estimateSample)
	d := buildFront(sample, letters)
	head := d.head.Len() / 8
	body := scale(d.bodyBits/8, sample, phrases)
	blocks := phrases>>shift + 1
	// A larger table has larger books, but they repay themselves in the body.
	return 4 + head + body + blocks*(bitio.Width(body)+4)/8
}
