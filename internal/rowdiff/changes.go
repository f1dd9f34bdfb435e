package rowdiff

import (
	"context"
	"encoding/binary"
	"io"

	"github.com/zizu-records/zizu/internal/extsort"
	"github.com/zizu-records/zizu/record/rows"
)

// Change is a row that was removed, added or changed.
type Change struct{ Old, New Row }

// Row is a row of either table, in the columns of the new one. The zero Row is none.
type Row struct {
	Number int64 // from 1
	Values []rows.Value
}

// Removed reports whether the change has only an old row.
func (c Change) Removed() bool { return c.New.Number == 0 }

// Added reports whether the change has only a new row.
func (c Change) Added() bool { return c.Old.Number == 0 }

// Clone returns a copy of r that shares no memory with it.
func (r Row) Clone() Row { return Row{r.Number, rows.Row{Values: r.Values}.Clone().Values} }

// A packed change is its place in the order of changes, the length of the old
// packedRow, that row, and the new one.
const placeBytes, lengthBytes = 8, 4

// packChange overwrites dst with a change. One of the rows may be empty.
func packChange(dst []byte, older, newer packedRow) []byte {
	var place int64
	if len(newer) > 0 {
		place = rows.MaxRows + newer.number()
	} else {
		place = older.number()
	}
	dst = binary.BigEndian.AppendUint64(dst[:0], uint64(place))
	dst = binary.BigEndian.AppendUint32(dst, uint32(len(older)))
	return append(append(dst, older...), newer...)
}

// Changes reads the removed rows in the old table's order, and then the changed
// and added ones in the new table's.
type Changes struct {
	diff     *Diff
	cursor   *extsort.Cursor
	started  bool
	old, new []rows.Value
}

// Changes begins to read the changes that Match has found. It may be called again.
func (d *Diff) Changes(ctx context.Context) *Changes {
	width := len(d.options.Partners)
	return &Changes{diff: d, cursor: d.changes.Cursor(ctx), old: make([]rows.Value, width), new: make([]rows.Value, width)}
}

// Read returns the next change, which is valid until the next call, or io.EOF.
func (r *Changes) Read() (Change, error) {
	if r.started && r.cursor.Item() != nil {
		r.cursor.Next()
	}
	r.started = true
	packed := r.cursor.Item()
	switch {
	case r.cursor.Err() != nil:
		return Change{}, r.cursor.Err()
	case packed == nil:
		return Change{}, io.EOF
	}
	oldLength := binary.BigEndian.Uint32(packed[placeBytes:])
	both := packed[placeBytes+lengthBytes:]
	return Change{r.diff.Old.unpack(r.old, both[:oldLength]), r.diff.New.unpack(r.new, both[oldLength:])}, nil
}

func (s *Side) unpack(values []rows.Value, p packedRow) Row {
	if len(p) == 0 {
		return Row{}
	}
	s.layout.unpack(values, p)
	return Row{p.number(), values}
}

// Each calls do with every change, in the order of [Changes].
func (d *Diff) Each(ctx context.Context, do func(Change)) error {
	changes := d.Changes(ctx)
	for {
		c, err := changes.Read()
		if err == io.EOF { //nolint:errorlint // never wrapped
			return nil
		} else if err != nil {
			return err
		}
		do(c)
	}
}
