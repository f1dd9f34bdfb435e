package flat

import (
	"math"

	"github.com/zizu-records/zizu/internal/flat/number"
)

// A residue is a list of edits in the order of their parts. Each is the part's
// number, one of these, and its arguments.
const (
	editBytes   = iota // bytes: the part holds these
	editPadding        // a Padding other than the usual
	editMargins        // bytes, bytes: these stand before and after the value
	editCode           // offset, bytes, bytes: the value's character at offset, and its code
	editSign           // a number's sign, if it is not the usual
	editSplice         // offset, size, bytes: these stand in place of so many of the padded field's
)

// edit is one item of a residue, with the arguments that its kind has.
type edit struct {
	part, kind int

	raw           []byte      // editBytes, editSplice
	padding       Padding     // editPadding
	before, after []byte      // editMargins
	offset        int         // editCode, editSplice
	removed       int         // editSplice
	sign          number.Code // editSign
	char, code    []byte      // editCode
}

// noPart is the part of the edit that follows the last.
const noPart = -1

// edit reads the next edit of a residue into e.
func (w *wire) edit(e *edit) {
	if len(w.rest) == 0 {
		e.part = noPart
		return
	}
	e.part = w.number(math.MaxInt32)
	e.kind = w.number(editSplice)
	switch e.kind {
	case editBytes:
		e.raw = w.bytes()
	case editPadding:
		e.padding = Padding(w.number(int(paddings) - 1))
	case editMargins:
		e.before = w.bytes()
		e.after = w.bytes()
	case editCode:
		e.offset = w.number(math.MaxInt32)
		e.char = w.bytes()
		e.code = w.bytes()
	case editSign:
		e.sign = number.Code(w.number(math.MaxUint8))
	case editSplice:
		e.offset = w.number(math.MaxInt32)
		e.removed = w.number(math.MaxInt32)
		e.raw = w.bytes()
	}
	if w.bad {
		e.part = noPart
	}
}
