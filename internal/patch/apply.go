package patch

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/internal/figures"
	"github.com/zizu-records/zizu/internal/rowdiff"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

const staleHint = "The changes may have been applied already, or made from another version of the table."

// An application is one call of Apply.
type application struct {
	*Table
	changes   *changes
	key       []int
	exactness rowdiff.Exactness

	byCells, byKey *index
	kinds          []columnKinds
	givenBy        map[int]int // for a place that has got a row by its key, the change that gave it
}

// Apply makes the changes that r holds: first its removals, and then the rest in order.
// The columns in key, if any, identify a row. exactness is what r's format can tell apart.
//
// A change that does not say for certain which row it means is an error.
func (t *Table) Apply(ctx context.Context, r rows.Reader, key []int, exactness rowdiff.Exactness) error {
	c, err := readChanges(r, t.file.Schema(), len(key) > 0)
	if err != nil || len(c.actions) == 0 {
		return err
	}
	a := &application{Table: t, changes: c, key: key, exactness: exactness, givenBy: map[int]int{}}
	if err := a.survey(ctx); err != nil {
		return err
	}
	if err := a.removeRows(); err != nil {
		return err
	}
	for i, act := range c.actions {
		if act == remove {
			continue
		}
		if err := cmp.Or(ctx.Err(), a.putRow(i)); err != nil {
			return atRow(i, err)
		}
	}
	return nil
}

// survey finds the rows that the changes speak of, and what each column holds.
func (a *application) survey(ctx context.Context) error {
	all := make([]int, len(a.changes.values))
	for column := range all {
		all[column] = column
	}
	a.byCells = newIndex(all)
	a.byKey = newIndex(a.key)
	a.kinds = make([]columnKinds, len(all))
	for i, act := range a.changes.actions {
		if act == remove {
			a.byCells.want(a.changes.at(i))
		}
		if len(a.key) > 0 {
			a.byKey.want(a.changes.at(i))
		}
	}
	for c := a.newCursor(); ; {
		row, err := c.next()
		if err == io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end of the table
			return nil
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if c.isRemoved() {
			continue
		}
		a.byCells.add(c.place, row.Values)
		a.byKey.add(c.place, row.Values)
		for column, v := range row.Values {
			a.kinds[column].add(v)
		}
	}
}

// removeRows gives each removal one row. It goes from the surest way to match to the
// least sure, so that no removal takes a row which fits another better.
func (a *application) removeRows() error {
	var left []int
	for i, act := range a.changes.actions {
		if act == remove {
			left = append(left, i)
		}
	}
	if a.exactness > rowdiff.TextOnly {
		left = slices.DeleteFunc(left, a.removeEqual)
	}
	left = slices.DeleteFunc(left, a.removeByText)
	a.byKey.forget(a.isRemoved)
	for _, i := range left {
		if err := a.removeByKey(i); err != nil {
			return atRow(i, err)
		}
	}
	a.byKey.forget(a.isRemoved)
	return nil
}

func (a *application) isRemoved(place int) bool { return a.versions[place] == removed }

func (a *application) removePlace(place int) {
	a.versions[place] = removed
	a.Removed++
}

func (a *application) removeEqual(i int) (done bool) {
	e, sameKinds := a.byCells.lookup(a.changes.at(i))
	if sameKinds >= 0 {
		a.removePlace(e.take(sameKinds))
	}
	return sameKinds >= 0
}

func (a *application) removeByText(i int) (done bool) {
	e, _ := a.byCells.lookup(a.changes.at(i))
	if len(e.groups) == 0 {
		return false
	}
	if len(e.groups) > 1 {
		a.GuessedRows++
	}
	a.removePlace(e.take(0))
	return true
}

// removeByKey serves a removal that was written by hand, and has nothing but its key.
func (a *application) removeByKey(i int) error {
	values := a.changes.at(i)
	onlyKey := len(a.key) > 0
	for column, v := range values {
		onlyKey = onlyKey && (len(v.Data) == 0 || slices.Contains(a.key, column))
	}
	if !onlyKey {
		return rows.Errorf(rows.ErrData, "the row is to be removed, and the file has no such row").WithHint(staleHint)
	}
	place, found, err := a.findByKey(values)
	if err != nil {
		return err
	}
	if !found || a.isRemoved(place) {
		return a.errNoKey(values)
	}
	a.removePlace(place)
	return nil
}

// findByKey returns the place of the one row that has the key of values.
func (a *application) findByKey(values []rows.Value) (place int, found bool, err error) {
	e, sameKinds := a.byKey.lookup(values)
	groups := e.groups
	if sameKinds >= 0 && a.exactness > rowdiff.TextOnly {
		groups = groups[sameKinds : sameKinds+1]
	}
	matches := 0
	for _, g := range groups {
		matches += len(g.places)
		place = g.places[0]
	}
	if matches > 1 {
		return 0, false, rows.Errorf(rows.ErrData, "%s rows of the file have the key %s", figures.Grouped(int64(matches)), a.quoteKey(values)).
			WithHint("Name more columns with --key, or apply the output of zizu diff, which gives such rows whole.")
	}
	return place, matches == 1, nil
}

func (a *application) errNoKey(values []rows.Value) error {
	return rows.Errorf(rows.ErrData, "no row of the file has the key %s", a.quoteKey(values)).WithHint(staleHint)
}

func (a *application) quoteKey(values []rows.Value) string {
	var cells []string
	for _, column := range a.key {
		cells = append(cells, `"`+charset.Printable(asText(values[column]))+`"`)
	}
	return strings.Join(cells, ", ")
}

// putRow makes a change that is no removal.
func (a *application) putRow(i int) error {
	values := a.changes.at(i)
	act := a.changes.actions[i]
	if act == add {
		if len(a.key) > 0 {
			e, _ := a.byKey.lookup(values)
			a.ReusedKeys += int64(min(len(e.groups), 1))
		}
		return a.addRow(values)
	}
	place, found, err := a.findByKey(values)
	earlier, repeated := a.givenBy[place]
	switch {
	case err != nil:
		return err
	case found && repeated:
		return rows.Errorf(rows.ErrData, "the key %s is in row %d of the changes too", a.quoteKey(values), earlier+1).
			WithHint("Keep one of the two rows, or name more columns with --key.")
	case found:
		a.givenBy[place] = i
		return a.replaceRow(place, values)
	case act == replace:
		return a.errNoKey(values)
	}
	place = len(a.versions)
	a.givenBy[place] = i
	a.byKey.add(place, values)
	return a.addRow(values)
}

func (a *application) addRow(values []rows.Value) error {
	a.restoreKinds(values, nil)
	a.versions = append(a.versions, removed)
	a.Added++
	return a.put(len(a.versions)-1, values, rows.Row{})
}

func (a *application) replaceRow(place int, values []rows.Value) error {
	old, err := a.row(place)
	if err != nil {
		return err
	}
	a.restoreKinds(values, old.Values)
	if slices.EqualFunc(values, old.Values, rows.Value.Equal) {
		a.Unchanged++
		return nil
	}
	a.Changed++
	return a.put(place, values, old)
}

// restoreKinds undoes what a format without kinds has done to values. A cell that
// has the text of the old one, if there is one, stays as that was.
func (a *application) restoreKinds(values, old []rows.Value) {
	if a.exactness == rowdiff.Kinds {
		return
	}
	mayBeNull := a.exactness == rowdiff.TextOnly
	for column, v := range values {
		switch {
		case v.Kind != rows.Text:
		case old != nil && bytes.Equal(v.Data, asText(old[column])) && (mayBeNull || old[column].Kind != rows.Null):
			values[column] = old[column]
		default:
			values[column] = a.kinds[column].guess(v.Data, mayBeNull)
			if values[column].Kind != rows.Text {
				a.GuessedKinds++
			}
		}
	}
}
