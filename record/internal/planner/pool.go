package planner

import (
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/grouping"
	"github.com/zizu-records/zizu/record/internal/ingest"
	"github.com/zizu-records/zizu/record/internal/writer"
)

// Pool returns a draft for each of some columns. They all have the same table, which
// holds the values of all, whole.
func Pool(columns []ingest.Values) []*writer.Draft {
	var union textlist.Set
	pool := new(Column)
	places := make([][]uint32, len(columns)) // at first in union, by a value's number
	for i, c := range columns {
		for number := range c.Stored.Len() {
			place, _ := union.Add(c.Stored.At(number))
			places[i] = append(places[i], place)
			pool.lengths.longest = max(pool.lengths.longest, len(c.Stored.At(number)))
		}
	}
	var spelled *textlist.List
	pool.alphabet, spelled = alphabet.Spell(union.Release())
	pool.values, pool.places = spelled.Sorted()
	shared := pool.draftPhrases(grouping.Whole(pool.values), codetable.Front)

	drafts := make([]*writer.Draft, len(columns))
	for i, c := range columns {
		for number, place := range places[i] {
			places[i][number] = pool.places[place]
		}
		d := *shared
		d.Usual = c.Usual
		d.Places = places[i]
		drafts[i] = &d
	}
	return drafts
}
