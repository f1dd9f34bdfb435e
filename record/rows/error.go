package rows

import (
	"errors"
	"fmt"
	"strings"
)

// The classes of [Error], to test with errors.Is. An error of none of these
// classes comes from the operating system or from the caller's own code.
var (
	ErrOption  = errors.New("an option is wrong")
	ErrData    = errors.New("the input cannot be read, or the output cannot hold it")
	ErrDamaged = errors.New("the file is damaged")
)

// Error says where something went wrong, what, and what to do about it.
// The fields of its place are zero where they are unknown.
type Error struct {
	Class error // ErrOption, ErrData or ErrDamaged

	File   string
	Line   int64 // of a text file, from 1
	Row    int64 // of the table, from 1, not counting the header
	Column string

	Err  error  // what
	Hint string // what to do, as a sentence
}

// Errorf returns an Error of the given class, formatted as by fmt.Errorf.
func Errorf(class error, format string, args ...any) *Error {
	return &Error{Class: class, Err: fmt.Errorf(format, args...)}
}

// WithHint sets e's hint and returns e.
func (e *Error) WithHint(format string, args ...any) *Error {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// At sets e's row and column and returns e.
func (e *Error) At(row int64, column string) *Error {
	e.Row, e.Column = row, column
	return e
}

// InFile names file as the place of err, if err is an [Error] that names none.
func InFile(file string, err error) error {
	if e, ok := errors.AsType[*Error](err); ok && e.File == "" {
		e.File = file
	}
	return err
}

// Error returns the place and the cause on one line, and the hint on the next.
func (e *Error) Error() string {
	var place []string
	if e.Line > 0 {
		place = append(place, fmt.Sprintf("line %d", e.Line))
	}
	if e.Row > 0 {
		place = append(place, fmt.Sprintf("row %d", e.Row))
	}
	if e.Column != "" {
		place = append(place, "column "+e.Column)
	}
	text := e.Err.Error()
	if len(place) > 0 {
		text = strings.Join(place, ", ") + ": " + text
	}
	if e.File != "" {
		text = e.File + ": " + text
	}
	if e.Hint != "" {
		text += "\n" + e.Hint
	}
	return text
}

// Unwrap returns the class and the cause.
func (e *Error) Unwrap() []error { return []error{e.Class, e.Err} }
