package codetable

import (
	"sort"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/internal/alphabet"
)

// Match reports, as ranges of codes, the phrases with which a value equal to text
// could begin. With prefix, the value need only begin with text.
func (t *Table) Match(text []byte, prefix bool, letters *alphabet.Letters, report func(lo, hi int)) error {
	m := matcher{table: t}
	for lo := 0; lo < t.Phrases && m.err == nil; {
		hi := t.Phrases
		if t.Layout != Front { // each length is in order by itself
			k := chars.Count(m.phrase(lo))
			hi = m.search(lo+1, hi, func(phrase []byte) bool { return chars.Count(phrase) > k })
		}
		m.narrow(lo, hi, text, prefix, letters, report)
		lo = hi
	}
	return m.err
}

// A matcher holds its first error, so that the searches need not check each read.
type matcher struct {
	table *Table
	err   error
}

func (m *matcher) phrase(code int) (text []byte) {
	if m.err == nil {
		text, m.err = m.table.Phrase(uint(code))
	}
	return text
}

func (m *matcher) search(lo, hi int, past func(phrase []byte) bool) int {
	return lo + sort.Search(hi-lo, func(i int) bool { return past(m.phrase(lo + i)) })
}

// narrow follows text, a character at a time, through phrases that are in order.
func (m *matcher) narrow(lo, hi int, text []byte, prefix bool, letters *alphabet.Letters, report func(lo, hi int)) {
	for done := 0; lo < hi; {
		if done == len(text) && prefix {
			report(lo, hi)
			return
		}
		if len(m.phrase(lo)) == done {
			report(lo, lo+1)
			lo++
		}
		if done == len(text) {
			return
		}
		next := func(phrase []byte) int {
			if len(phrase) <= done { // only after an error, or in a table out of order
				return -1
			}
			c, _ := chars.Next(phrase[done:])
			return letters.Of(c)
		}
		c, size := chars.Next(text[done:])
		want := letters.Of(c)
		lo = m.search(lo, hi, func(phrase []byte) bool { return next(phrase) >= want })
		hi = m.search(lo, hi, func(phrase []byte) bool { return next(phrase) > want })
		done += size
	}
}
