// Package tree finds the table in a JSON or XML document, and reads it as a stream.
//
// Either kind of document is a tree of named items. A first pass folds it into an
// [Outline], with one node for all the items that have the same path:
//
//	{"total": 2,                       total          1 item
//	 "data": [{"id": 1},               data           2 items: the records
//	          {"id": 2, "tel": "x"}]}  data/id        2 items: a column
//	                                   data/tel       1 item:  a column
//
// The outline shows which node holds the records, every column that they have, and
// what lies outside them. A second pass yields the rows. The package tells the user
// nothing itself.
package tree

import (
	"errors"
	"fmt"
	"io"

	"github.com/zizu-records/zizu/record/rows"
)

const (
	maxDepth = 256
	maxText  = 4 << 20 // of any one string, be it a cell or not
)

// Syntax is the language of a document.
type Syntax int

// The syntaxes. JSON takes in JSON Lines, which differs in that a value at the top is always a record.
const (
	JSON Syntax = iota
	JSONLines
	XML
)

// Document is a text that can be read several times.
type Document struct {
	Syntax Syntax
	Open   func() io.Reader // from the start, as UTF-8 in which stray bytes are marked
}

// role says how an item belongs to its parent.
type role byte

const (
	field     role = iota // a key's value, or an element
	entry                 // of an array, or at the top of JSON; it has no name
	attribute             // of an element
)

// An item is a JSON value or an XML element. Its memory is valid during a visit.
type item struct {
	name  []byte
	role  role
	attrs []attr

	isArray  bool
	value    rows.Value // of a leaf
	isInText bool       // the value is a number that only text can hold exactly

	start, end int64 // offsets in the text; only a leaf knows its end
}

type attr struct{ name, value []byte }

// A visitor is shown a document in order. An error from it ends the walk.
type visitor interface {
	leaf(*item) error // an item with no others inside
	open(*item) error
	close(end int64) error

	// broken stands for a line of JSON Lines that cannot be parsed.
	broken(why error, start, end int64) error
}

// A syntaxError is a fault at an offset in the text.
type syntaxError struct {
	offset int64
	err    error
}

func (e *syntaxError) Error() string { return e.err.Error() }

func errTooLong(offset int64) error {
	return &syntaxError{offset, fmt.Errorf("a text is longer than %d MiB, which is the limit", maxText>>20)}
}

// walk shows v the document that t reads, and returns the number of its comments.
func (d Document) walk(t *tape, v visitor) (comments int, err error) {
	switch {
	case d.Syntax == XML:
		comments, err = walkXML(t, v)
	case hasLines(d.Open()):
		err = walkLines(t, v)
	default:
		err = walkJSON(t, v)
	}
	if t.err != nil { // a parser that was cut off has blamed the text
		return 0, t.err
	}
	if fault, ok := errors.AsType[*syntaxError](err); ok {
		e := rows.Errorf(rows.ErrData, "%w", fault.err)
		e.Line = t.lineAt(fault.offset)
		return 0, e
	}
	return comments, err
}
