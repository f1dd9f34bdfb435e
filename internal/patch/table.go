// Package patch applies tables of changes to the rows of a .zizu file.
//
// The file's rows stay where they are. Each has a place, which is its number, and
// added rows take the places after them. For each place a [Table] notes whether the row
// is the file's, is removed, or is a new one that it holds in memory. Applying changes
// takes one pass through the rows, to find the places that they speak of.
package patch

import (
	"encoding/json"
	"io"

	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// Table is the rows of a file, as changed so far. After an error it is of no more use.
type Table struct {
	Counts

	file     *record.File
	editor   *flat.Editor  // nil unless the file keeps the layout of its source
	versions []int         // by place: original, removed, or a place in held
	held     textlist.List // packed rows
	packed   []byte
}

const (
	original = -1
	removed  = -2
)

// Counts says what the changes have done.
type Counts struct {
	Added, Changed, Removed int64
	Unchanged               int64 // rows that replaced their equals

	GuessedKinds int64 // cells of text that were taken for NULLs, numbers or blobs
	GuessedRows  int64 // removals that fitted several rows, which differ in the kinds of their cells
	ReusedKeys   int64 // added rows whose key the table had already
}

// New returns the rows of f, which must stay open.
func New(f *record.File) (*Table, error) {
	t := &Table{file: f, versions: make([]int, f.Len())}
	for place := range t.versions {
		t.versions[place] = original
	}
	source := f.Schema().Source
	if !flat.HasLayout(source) {
		return t, nil
	}
	var options struct {
		CharMap []byte `json:"char_map"`
	}
	_ = json.Unmarshal(source.Options, &options) // there may be none
	var err error
	t.editor, err = flat.NewEditor(f.Reader(), options.CharMap)
	return t, err
}

// HasMemos reports whether the file keeps a DBF's memo file, which only ever grows.
func (t *Table) HasMemos() bool { return t.editor != nil && t.editor.HasMemos() }

// row returns the row at a place, which must not be removed.
func (t *Table) row(place int) (rows.Row, error) {
	if t.versions[place] == original {
		return t.file.Row(place)
	}
	return unpack(t.newValues(), t.held.At(t.versions[place])), nil
}

func (t *Table) newValues() []rows.Value { return make([]rows.Value, len(t.file.Schema().Columns)) }

// put gives a place new values, in place of the row old. The zero Row stands for none.
func (t *Table) put(place int, values []rows.Value, old rows.Row) (err error) {
	row := rows.Row{Values: values}
	if t.editor != nil {
		row.Residue, err = t.editor.Residue(values, old)
		if err != nil {
			return err
		}
	}
	t.versions[place] = t.held.Len()
	t.packed = pack(t.packed[:0], row)
	t.held.Append(t.packed)
	return nil
}

// A cursor goes through all places in order.
type cursor struct {
	table  *Table
	file   rows.Reader
	place  int // of the row that next has returned
	values []rows.Value
}

func (t *Table) newCursor() *cursor {
	return &cursor{table: t, file: t.file.Reader(), place: -1, values: t.newValues()}
}

// next returns the row at the next place, or io.EOF. For a removed place that is the file's row, if it had one.
func (c *cursor) next() (row rows.Row, err error) {
	t := c.table
	c.place++
	if c.place >= len(t.versions) {
		return row, io.EOF
	}
	if c.place < t.file.Len() {
		row, err = c.file.Read()
	}
	if version := t.versions[c.place]; version >= 0 {
		row = unpack(c.values, t.held.At(version))
	}
	return row, err
}

func (c *cursor) isRemoved() bool { return c.table.versions[c.place] == removed }

// Reader returns the rows as they are now. It may be called once, after the last Apply.
func (t *Table) Reader() rows.Reader {
	r := &reader{cursor: t.newCursor(), schema: *t.file.Schema(), last: len(t.versions) - 1}
	for r.last >= 0 && t.versions[r.last] == removed {
		r.last--
	}
	return r
}

type reader struct {
	*cursor
	schema rows.Schema
	last   int // the place of the last row
}

func (r *reader) Schema() *rows.Schema { return &r.schema }

func (r *reader) Read() (rows.Row, error) {
	t := r.table
	row, err := r.next()
	for err == nil && r.isRemoved() {
		if t.editor != nil {
			t.editor.Drop(row.Residue)
		}
		row, err = r.next()
	}
	switch {
	case t.editor == nil:
	case err == nil:
		wasLast := r.place == t.file.Len()-1
		row.Residue = t.editor.Keep(row.Residue, wasLast && r.place < r.last)
	case err == io.EOF: //nolint:errorlint // a wrapped io.EOF is a failure, not the end of the table
		r.schema.Source = t.editor.Source(t.Added - t.Removed)
	}
	return row, err
}
