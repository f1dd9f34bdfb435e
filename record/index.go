package record

import (
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/constituent"
	"github.com/zizu-records/zizu/record/rows"
)

func keyOf(v rows.Value) constituent.Key {
	return constituent.Key{Null: v.Kind == rows.Null, Data: v.Data}
}

// writeIndex sorts the rows by their keys. Values that differ only in kind, like
// the integer 7 and the text "7", have the same key.
func (s *study) writeIndex(stored *textlist.List, counts []uint32) error {
	var set textlist.Set // of a byte that is 0 for NULL, and the data
	var scratch []byte
	places := make([]uint32, stored.Len())
	for id := range places {
		v, _ := untag(stored.At(id), s.usual)
		if scratch = append(append(scratch[:0], 1), v.Data...); v.Kind == rows.Null {
			scratch[0] = 0
		}
		places[id], _ = set.Add(scratch)
	}
	keys, keyPlaces := set.Release().Sorted()

	ends := make([]int, keys.Len()+1) // of each key's entries, once they are filled in
	for id, key := range places {
		places[id] = keyPlaces[key]
		ends[places[id]+1] += int(counts[id])
	}
	for key := range keys.Len() {
		ends[key+1] += ends[key]
	}
	entries, row := make([]uint32, s.rows), uint32(0)
	err := s.eachRun(places, func(run []uint32) error {
		for _, key := range run {
			entries[ends[key]] = row
			ends[key]++
			row++
		}
		return nil
	})
	if err != nil {
		return err
	}
	key := 0
	return constituent.Write(s.lookup, entries, func(entry int) constituent.Key {
		for entry >= ends[key] {
			key++
		}
		return constituent.Key{Null: keys.At(key)[0] == 0, Data: keys.At(key)[1:]}
	})
}

func (c *column) readKey(dst []byte, row int) (constituent.Key, error) {
	data, kind, err := c.appendValue(dst, row)
	return keyOf(rows.Value{Kind: kind, Data: data}), err
}
