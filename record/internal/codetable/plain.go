package codetable

import (
	"sort"

	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/parts"
)

// The plain layout is Hwang and Hsueh's: a k-character table for each k in use,
// laid end to end, so that a code alone tells k and the place in that table.
//
//	head: block shift; the values of k; for each, how many phrases
//	body: the letters, all of one width

// codesByLength numbers sorted phrases by their length first. It also returns
// how many there are of each length.
func codesByLength(phrases *textlist.List) (codes []uint32, counts []int) {
	codes = make([]uint32, phrases.Len())
	for i := range codes {
		k := alphabet.Count(phrases.At(i))
		if k >= len(counts) {
			counts = append(counts, make([]int, k+1-len(counts))...)
		}
		codes[i] = uint32(k)
		counts[k]++
	}
	next := runningSums(counts)
	for i, k := range codes {
		codes[i] = uint32(next[k])
		next[k]++
	}
	return codes, counts
}

// runningSums returns for each count the sum of those before, and then the total.
func runningSums(counts []int) []int {
	sums := make([]int, len(counts)+1)
	for i, n := range counts {
		sums[i+1] = sums[i] + n
	}
	return sums
}

func letterWidth(letters int) int { return max(bitio.Width(letters), 1) }

func plainHead(phrases *textlist.List, counts []int) *bitio.Writer {
	var lengths []uint32
	for k, n := range counts {
		if n > 0 {
			lengths = append(lengths, uint32(k))
		}
	}
	head := new(bitio.Writer)
	head.Number(blockShift(phrases))
	head.Set(lengths)
	for _, k := range lengths {
		head.Number(counts[k] - 1)
	}
	return head
}

func plainSize(phrases *textlist.List, letters int) int {
	_, counts := codesByLength(phrases)
	total := 0
	for k, n := range counts {
		total += k * n
	}
	return len(parts.Join(plainHead(phrases, counts))) + (total*letterWidth(letters)+7)/8
}

func buildPlain(phrases *textlist.List, letters int) (section []byte, codes []uint32) {
	codes, counts := codesByLength(phrases)
	byCode := make([]uint32, len(codes))
	for i, code := range codes {
		byCode[code] = uint32(i)
	}
	var body bitio.Writer
	width := letterWidth(letters)
	for _, i := range byCode {
		for text := phrases.At(int(i)); len(text) > 0; {
			letter, size := alphabet.Next(text)
			body.Write(uint64(letter), width)
			text = text[size:]
		}
	}
	return parts.Join(plainHead(phrases, counts), body.Bytes()), codes
}

type plain struct {
	table   *Table
	runs    []run
	letters parts.Array
}

// A run is one k-character table: it ends before the given code and letter.
type run struct{ k, endCode, endLetter int }

func openPlain(h *parts.Head, t *Table) *plain {
	p := &plain{table: t}
	var last run
	for _, k := range h.AppendSet(nil, t.Longest+1) {
		n := h.Number(t.Phrases-last.endCode-1) + 1
		last = run{int(k), last.endCode + n, last.endLetter + n*int(k)}
		p.runs = append(p.runs, last)
	}
	if last.endCode != t.Phrases {
		h.Fail()
	}
	p.letters = h.Array(last.endLetter, letterWidth(t.alphabet.Len()))
	return p
}

func (p *plain) expand(b *block, first, n int) error {
	a, width := p.table.alphabet, p.letters.Width
	runs := p.runs[sort.Search(len(p.runs), func(i int) bool { return p.runs[i].endCode > first }):]
	pos := p.letters.Start + width*(runs[0].endLetter-(runs[0].endCode-first)*runs[0].k)
	for code := first; code < first+n; code++ {
		if code == runs[0].endCode {
			runs = runs[1:]
		}
		end := pos + width*runs[0].k
		data, err := p.letters.Section.Span(pos, end)
		if err != nil {
			return err
		}
		for ; pos < end; pos += width {
			letter := bitio.Get(data, pos, width)
			if int(letter) >= a.Len() {
				return p.letters.Section.Malformed()
			}
			b.text = a.Append(b.text, uint32(letter))
		}
		b.finish()
	}
	return nil
}
