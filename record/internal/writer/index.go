package writer

import (
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/constituent"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/ingest"
	"github.com/zizu-records/zizu/record/internal/spool"
	"github.com/zizu-records/zizu/record/rows"
)

// Index returns the index of the column with the given number. Its entries are the
// rows, put in the order of their keys by a counting sort.
func Index(store *spool.Store, column int, v ingest.Values) (*Section, error) {
	keys, keyOf := sortedKeys(v)
	ends := make([]int, keys.Len()+1) // of each key's entries, once they are filled in
	for number, key := range keyOf {
		ends[key+1] += int(v.Counts[number])
	}
	for key := range keys.Len() {
		ends[key+1] += ends[key]
	}
	entries := make([]uint32, v.Rows.Len())
	row := uint32(0)
	err := v.Rows.EachRun(keyOf, func(run []uint32) error {
		for _, key := range run {
			entries[ends[key]] = row
			ends[key]++
			row++
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	section := NewSection(store, format.SectionName(format.IndexName, column))
	key := 0
	return section, constituent.Write(section, entries, func(entry int) constituent.Key {
		for entry >= ends[key] {
			key++
		}
		return constituent.Key{Null: keys.At(key)[0] == 0, Data: keys.At(key)[1:]}
	})
}

// sortedKeys returns the distinct keys, each a byte that is 0 for NULL and then the
// data, and the place of each value's key. Values that differ only in kind, like
// the integer 7 and the text "7", have the same key.
func sortedKeys(v ingest.Values) (keys *textlist.List, keyOf []uint32) {
	var set textlist.Set
	var key []byte
	keyOf = make([]uint32, v.Stored.Len())
	for number := range keyOf {
		value, _ := format.Untag(v.Stored.At(number), v.Usual)
		key = append(key[:0], 1)
		if value.Kind == rows.Null {
			key[0] = 0
		}
		key = append(key, value.Data...)
		keyOf[number], _ = set.Add(key)
	}
	keys, places := set.Release().Sorted()
	for number, id := range keyOf {
		keyOf[number] = places[id]
	}
	return keys, keyOf
}
