// Package planner decides how a column is stored: its L, where its values are cut,
// and the code that each group gets.
//
// A plan is one way to store a column, with estimated sizes. A draft is a plan
// that has been built. [Spell] prepares a column, [Column.Plans] lists its plans,
// and [Choose] builds the promising ones and returns the best draft.
package planner

import (
	"bytes"
	"sync"

	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/lengthstats"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/ingest"
	"github.com/zizu-records/zizu/record/internal/partition"
	"github.com/zizu-records/zizu/record/rows"
)

// Settings is what the user asks of one column.
type Settings struct {
	Method   format.Method
	Layout   codetable.Layout
	Link     partition.Link
	Length   int // L, or Auto or MinWorst
	CodeBits int // the width of every code, or 0 for the least that fits
}

// The ways of choosing L.
const (
	Auto     = 0  // the smallest file, with L up to the min-worst point
	MinWorst = -1 // the min-worst point of the column's lengths
)

// MinLength returns the least L that the method allows.
func (s Settings) MinLength() int {
	if s.Method == format.Partitioned {
		return s.Link.MinLength()
	}
	return 1
}

// lengthRange returns the values of L to choose from.
func (s Settings) lengthRange(minWorst int) (lo, hi int) {
	minWorst = max(minWorst, s.MinLength())
	if s.Method == format.Learned { // which never fills more than a few positions
		minWorst = min(minWorst, format.MaxLength)
	}
	switch s.Length {
	case Auto:
		return s.MinLength(), min(minWorst, format.MaxLength)
	case MinWorst:
		return minWorst, minWorst
	}
	return s.Length, s.Length
}

// Column is a column's distinct values, spelled in its alphabet and sorted.
type Column struct {
	Settings
	rows     int
	usual    rows.Kind
	alphabet *alphabet.Alphabet
	values   *textlist.List
	places   []uint32 // in values, by a value's number
	lengths  lengths
}

// lengths is the sizes of a column's values, counted by row.
type lengths struct {
	plain, withTags lengthstats.Histogram // in letters
	longest         int                   // in bytes
}

// OrderOf returns the order of letters in which a column's codes mostly ascend with its
// rows, as those of serial numbers and dates can. If there is none, it goes by frequency.
func OrderOf(v ingest.Values) alphabet.Order {
	const leastValues, probes, percent = 256, 4096, 70 // by chance it would be 50
	pairs := v.Stored.Len() - 1
	if pairs < leastValues {
		return alphabet.ByFrequency
	}
	n := min(pairs, probes)
	ascending := 0
	for i := range n {
		first := i * pairs / n
		if bytes.Compare(v.Stored.At(first), v.Stored.At(first+1)) < 0 {
			ascending++
		}
	}
	switch {
	case 100*ascending >= percent*n:
		return alphabet.Ascending
	case 100*(n-ascending) >= percent*n:
		return alphabet.Descending
	}
	return alphabet.ByFrequency
}

// Spell prepares a column for planning.
func Spell(v ingest.Values, s Settings, order alphabet.Order) *Column {
	c := &Column{Settings: s, rows: v.Rows.Len(), usual: v.Usual}
	var spelled *textlist.List
	c.alphabet, spelled = order.Spell(v.Stored)
	var counting sync.WaitGroup // beside the sort, which starts on one core
	counting.Go(func() { c.lengths = measure(v, spelled) })
	c.values, c.places = spelled.Sorted()
	counting.Wait()
	return c
}

// Distinct returns the number of distinct values.
func (c *Column) Distinct() int { return c.values.Len() }

func measure(v ingest.Values, spelled *textlist.List) (l lengths) {
	for number, count := range v.Counts {
		stored := v.Stored.At(number)
		letters := alphabet.Count(spelled.At(number))
		l.withTags.Add(letters, int(count))
		if format.Tagged(stored) {
			letters--
		}
		l.plain.Add(letters, int(count))
		l.longest = max(l.longest, len(stored))
	}
	return l
}
