package flat

import "math"

// A residue is a list of edits in the order of their parts. Each is the part's
// number, one of these, and its arguments.
const (
	editBytes   = iota // bytes: the part holds these
	editPadding        // a Padding other than the usual
	editMargins        // bytes, bytes: these stand before and after the value
	editCode           // offset, bytes, bytes: the value's character at offset, and its code
)

// edit is one item of a residue, with the arguments that its kind has.
type edit struct {
	part, kind int

	raw           []byte  // editBytes
	padding       Padding // editPadding
	before, after []byte  // editMargins
	offset        int     // editCode
	char, code    []byte  // editCode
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
	e.kind = w.number(editCode)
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
	}
	if w.bad {
		e.part = noPart
	}
}
