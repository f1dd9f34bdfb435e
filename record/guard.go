package record

import (
	"errors"
	"runtime/debug"

	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/rows"
)

// A mapped file can be cut short by another program. Pages beyond the new end then
// fault, and the rest of the last page turns to zeros with no fault at all. So
// every read ends with a look at the canary: the file's last byte that is not zero.
type canary struct {
	at   *byte
	want byte
}

func newCanary(data []byte) canary {
	for i := len(data) - 1; i >= 0; i-- {
		if data[i] != 0 {
			return canary{&data[i], data[i]}
		}
	}
	return canary{}
}

func (c canary) alive() bool { return c.at == nil || *c.at == c.want }

var errShrunk = errors.New("the file was cut short or overwritten while it was open")

// A place is a row and a column; either may be -1.
type place struct{ row, column int }

var wholeFile = place{-1, -1}

// guarded runs do, which may touch the mapping, and gives any error its place.
func (f *File) guarded(at place, do func() error) (err error) {
	defer f.guard(debug.SetPanicOnFault(true), &err, at)
	err = do()
	if !f.canary.alive() {
		return errShrunk
	}
	return err
}

// guard is deferred with the result of debug.SetPanicOnFault(true), and turns a
// memory fault into an error.
func (f *File) guard(wasSet bool, err *error, at place) {
	debug.SetPanicOnFault(wasSet)
	if r := recover(); r != nil {
		if _, fault := r.(interface{ Addr() uintptr }); !fault {
			panic(r)
		}
		*err = errShrunk
	}
	if *err != nil {
		*err = f.explain(*err, at)
	}
}

func (f *File) explain(err error, at place) error {
	_, damage := errors.AsType[*page.Damage](err)
	if !damage && !errors.Is(err, errShrunk) {
		return rows.InFile(f.name, err)
	}
	e := &rows.Error{Class: rows.ErrDamaged, File: f.name, Row: int64(at.row + 1), Err: err}
	if at.column >= 0 && at.column < len(f.schema.Columns) {
		e.Column = f.schema.Columns[at.column].Name
	}
	if f.table == nil { // it did not even open
		return e.WithHint("No row can be read. Restore the file from a copy.")
	}
	return e.WithHint("zizu verify lists the rows that are lost, and zizu decode --salvage exports the others.")
}
