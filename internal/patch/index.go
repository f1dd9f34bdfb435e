package patch

import (
	"encoding/binary"
	"slices"

	"github.com/zizu-records/zizu/record/rows"
)

// An index finds rows by the text of some of their columns. It holds only those that are wanted.
//
// Rows with the same text are grouped by the kinds of their cells. So a change
// can take the row that has its very NULLs, and else one that has its text.
type index struct {
	columns []int
	entries map[string]*entry
	scratch []byte
}

type entry struct{ groups []group }

type group struct {
	kinds  string
	places []int // never empty
}

func newIndex(columns []int) *index { return &index{columns: columns, entries: map[string]*entry{}} }

// text and kinds return bytes that are valid until the next call of either.
func (x *index) text(values []rows.Value) []byte {
	x.scratch = x.scratch[:0]
	for _, column := range x.columns {
		text := asText(values[column])
		x.scratch = binary.AppendUvarint(x.scratch, uint64(len(text)))
		x.scratch = append(x.scratch, text...)
	}
	return x.scratch
}

func (x *index) kinds(values []rows.Value) []byte {
	x.scratch = x.scratch[:0]
	for _, column := range x.columns {
		x.scratch = append(x.scratch, byte(values[column].Kind))
	}
	return x.scratch
}

// want has the index hold the rows that have the text of values.
func (x *index) want(values []rows.Value) { x.entries[string(x.text(values))] = &entry{} }

// add takes the row at a place, if it is wanted.
func (x *index) add(place int, values []rows.Value) {
	if len(x.entries) == 0 {
		return
	}
	e := x.entries[string(x.text(values))]
	if e == nil {
		return
	}
	if at := e.find(x.kinds(values)); at >= 0 {
		e.groups[at].places = append(e.groups[at].places, place)
	} else {
		e.groups = append(e.groups, group{string(x.kinds(values)), []int{place}})
	}
}

// lookup returns the entry of wanted values, and the group in it that has their kinds, or -1.
func (x *index) lookup(values []rows.Value) (e *entry, sameKinds int) {
	e = x.entries[string(x.text(values))]
	return e, e.find(x.kinds(values))
}

func (e *entry) find(kinds []byte) int {
	return slices.IndexFunc(e.groups, func(g group) bool { return g.kinds == string(kinds) })
}

// take removes the last place of a group, and returns it.
func (e *entry) take(at int) int {
	g := &e.groups[at]
	last := len(g.places) - 1
	place := g.places[last]
	g.places = g.places[:last]
	if last == 0 {
		e.groups = slices.Delete(e.groups, at, at+1)
	}
	return place
}

// forget drops the places for which gone is true.
func (x *index) forget(gone func(place int) bool) {
	for _, e := range x.entries {
		for i := range e.groups {
			e.groups[i].places = slices.DeleteFunc(e.groups[i].places, gone)
		}
		e.groups = slices.DeleteFunc(e.groups, func(g group) bool { return len(g.places) == 0 })
	}
}
