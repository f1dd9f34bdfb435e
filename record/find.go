package record

import (
	"iter"

	"github.com/zizu-records/zizu/record/internal/constituent"
	"github.com/zizu-records/zizu/record/internal/reader"
)

// Query says which values to find. It compares bytes, whatever their kind.
type Query struct {
	Text   string
	Prefix bool // find the values that begin with Text
	Null   bool // find NULL instead, which no Text matches
}

// Find iterates over the numbers of the rows whose value in column matches q, in
// ascending order. It uses the column's index, if it has one. An error ends it.
func (f *File) Find(column int, q Query) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		if err := f.checkColumn(column); err != nil {
			yield(0, err)
			return
		}
		want := constituent.Key{Data: []byte(q.Text)}
		if q.Null {
			want = constituent.Key{Null: true}
		}
		search := f.table.Columns[column].Search(want, q.Prefix)
		for !search.Done() {
			found, err := f.step(search, column)
			if err != nil {
				yield(0, err)
				return
			}
			for _, row := range found {
				if !yield(row, nil) {
					return
				}
			}
		}
	}
}

// step guards one step of a search, so that the caller's code never runs under a guard.
func (f *File) step(search *reader.Search, column int) (found []int, err error) {
	if err := f.checkColumn(column); err != nil { // the caller may have closed f
		return nil, err
	}
	err = f.guarded(place{-1, column}, func() error {
		found, err = search.Step()
		return err
	})
	return found, err
}
