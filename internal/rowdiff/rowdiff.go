// Package rowdiff finds how two tables differ, whatever the order of their rows,
// in a bounded amount of memory.
//
// Both tables are sorted by key, and rows with the same key by their other cells.
// One walk through both then meets the rows of each key together, and cancels
// those that are equal. What is left of a key is a changed row if each table has
// just one row with that key, and otherwise removed and added rows:
//
//	old         new         result
//	1 王        1 王        same
//	2 李        2 林        changed
//	3 張, 3 陳  3 陳, 3 吳  3 陳 is the same, 3 張 removed and 3 吳 added
//
// Without a key the whole row is the key, so the tables are compared as bags.
//
// A hash of the key leads the sort, but only to make it quick. Rows are equal if
// their bytes are, and the changes are sorted back into the order of the tables.
package rowdiff

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"hash/maphash"

	"github.com/zizu-records/zizu/internal/extsort"
	"github.com/zizu-records/zizu/record/rows"
)

// Exactness says what, besides its bytes, a cell must share with another to equal it.
type Exactness int

// The degrees of exactness.
const (
	TextOnly Exactness = iota // nothing, so NULL equals empty text
	Nulls                     // whether it is NULL, so 7 still equals "7"
	Kinds                     // its kind
)

// seen returns a kind as the comparison sees it.
func (e Exactness) seen(k rows.Kind) rows.Kind {
	if e == Kinds || e == Nulls && k == rows.Null {
		return k
	}
	return rows.Text
}

// Equal reports whether two cells are equal.
func (e Exactness) Equal(a, b rows.Value) bool {
	return e.seen(a.Kind) == e.seen(b.Kind) && bytes.Equal(a.Data, b.Data)
}

// Options says how to compare.
type Options struct {
	// Partners has, for each column of the new table, the column of the old one to
	// compare it with, or Unmatched.
	Partners []int

	Key       []int // columns of the new table, which must have partners
	Exactness Exactness

	// Budget is the bytes of memory for each of three sorts: of the two tables,
	// and of the changes. Zero means the usual amount.
	Budget int
}

// Unmatched is the partner of a column that has none.
const Unmatched = -1

const usualBudget = 48 << 20

// Partners pairs columns by name, for [Options]. Columns with the same name pair in order.
func Partners(oldNames, newNames []string) []int {
	free := map[string][]int{}
	for i, name := range oldNames {
		free[name] = append(free[name], i)
	}
	partners := make([]int, len(newNames))
	for i, name := range newNames {
		partners[i] = Unmatched
		if len(free[name]) > 0 {
			partners[i] = free[name][0]
			free[name] = free[name][1:]
		}
	}
	return partners
}

// Diff is one comparison. Give its sides their rows, call Match, and then read the changes.
type Diff struct {
	Old, New *Side

	options Options
	changes *extsort.Sorter
}

// Begin starts a comparison. The caller closes it.
func Begin(o Options) *Diff {
	budget := cmp.Or(o.Budget, usualBudget)
	older, newer := newLayouts(o, maphash.MakeSeed())
	return &Diff{
		Old:     &Side{layout: older, sorter: extsort.New(budget)},
		New:     &Side{layout: newer, sorter: extsort.New(budget)},
		options: o,
		changes: extsort.New(budget),
	}
}

// Close frees the memory and removes the temporary files.
func (d *Diff) Close() {
	d.Old.sorter.Close()
	d.New.sorter.Close()
	d.changes.Close()
}

// Side takes the rows of one table. The two sides may be filled at the same time.
type Side struct {
	layout layout
	sorter *extsort.Sorter
	packed packedRow
}

// Add takes a copy of the row with this number, which counts from 1.
func (s *Side) Add(number int64, values []rows.Value) error {
	s.packed = s.layout.pack(s.packed, uint32(number), values)
	return blameRow(number, s.sorter.Add(s.packed))
}

func blameRow(number int64, err error) error {
	if errors.Is(err, extsort.ErrTooLong) {
		return rows.Errorf(rows.ErrData, "the row is too long to compare: the limit is 1 GiB").
			At(number, "").WithHint("Compare some columns at a time, with --columns.")
	}
	return err
}

// Match compares the rows that the sides were given.
func (d *Diff) Match(ctx context.Context) (Counts, error) {
	sorted := make(chan error)
	go func() { sorted <- d.New.sorter.Sort(ctx) }()
	oldErr := d.Old.sorter.Sort(ctx)
	if err := cmp.Or(oldErr, <-sorted); err != nil {
		return Counts{}, err
	}
	m := matcher{diff: d}
	m.old.cursor = d.Old.sorter.Cursor(ctx)
	m.new.cursor = d.New.sorter.Cursor(ctx)
	if err := m.run(); err != nil {
		return Counts{}, err
	}
	d.Old.sorter.Close()
	d.New.sorter.Close()
	return m.counts, d.changes.Sort(ctx)
}
