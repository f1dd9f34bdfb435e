package record

import (
	"iter"

	"github.com/zizu-records/zizu/record/internal/pattern"
	"github.com/zizu-records/zizu/record/internal/reader"
	"github.com/zizu-records/zizu/record/rows"
)

// Query says which values to find. It compares bytes, whatever their kind.
type Query struct {
	Text   string
	Prefix bool // find the values that begin with Text
	Null   bool // find NULL instead, which no Text matches

	Contains   bool // find the values that have Text anywhere, whatever Prefix says
	IgnoreCase bool // take A to Z for a to z, as SQL's LIKE does; other letters keep their case
}

func (q Query) pattern() pattern.Pattern {
	place := pattern.Whole
	switch {
	case q.Null:
		return pattern.Pattern{Null: true}
	case q.Contains:
		place = pattern.Anywhere
	case q.Prefix:
		place = pattern.Start
	}
	return pattern.New([]byte(q.Text), place, q.IgnoreCase)
}

// Find iterates over the numbers of the rows whose value in column matches q, in
// ascending order. An error ends it. It uses the column's index, if it has one,
// except to find text anywhere in a value or in either case.
func (f *File) Find(column int, q Query) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		if err := f.checkColumn(column); err != nil {
			yield(0, err)
			return
		}
		search := f.table.Columns[column].Search(q.pattern())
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

// Kinds returns the kinds that a column's values may have, without reading its rows.
// Every value has one of them, but not each of them need occur.
func (f *File) Kinds(column int) (kinds []rows.Kind, err error) {
	if err := f.checkColumn(column); err != nil {
		return nil, err
	}
	err = f.guarded(place{-1, column}, func() error {
		kinds, err = f.table.Columns[column].Kinds()
		return err
	})
	return kinds, err
}
