// Package rows defines what every table format has in common: a schema, values,
// and the Reader and Writer that move them one row at a time.
package rows

import (
	"bytes"
	"fmt"
)

// The limits of a table. Every reader refuses what goes beyond them.
const (
	MaxCellBytes = 1 << 20
	MaxColumns   = 4096
	MaxRows      = 1<<32 - 1
)

// Kind is a value's storage class, as in SQLite. The numbers are stored in files.
type Kind uint8

// The kinds, and what [Value.Data] holds for each.
const (
	Text    Kind = iota // UTF-8; package charset marks source bytes that were not text
	Null                // nothing
	Integer             // an int64 in decimal
	Real                // a float64 in decimal, with enough digits to restore it
	Blob                // any bytes
)

func (k Kind) String() string {
	if k > Blob {
		return fmt.Sprintf("kind %d", uint8(k))
	}
	return [...]string{"text", "null", "integer", "real", "blob"}[k]
}

// Value is the content of one cell. The zero Value is empty text, which is not NULL.
type Value struct {
	Kind Kind
	Data []byte
}

// String returns the value's text, which is empty for NULL.
func (v Value) String() string { return string(v.Data) }

// Equal reports whether v and w have the same kind and bytes.
func (v Value) Equal(w Value) bool { return v.Kind == w.Kind && bytes.Equal(v.Data, w.Data) }

// Row is one value for each column.
type Row struct {
	Values []Value

	// Residue is what the source format needs, beyond the values, to write this
	// row back byte for byte: odd padding, say. It is usually empty, and only
	// the writer of [Source.Format] gives it a meaning.
	Residue []byte
}

// Strings returns a row of text values.
func Strings(cells ...string) Row {
	values := make([]Value, len(cells))
	for i, cell := range cells {
		values[i].Data = []byte(cell)
	}
	return Row{Values: values}
}

// Strings returns a copy of each value's text, which is empty for NULL.
func (r Row) Strings() []string {
	cells := make([]string, len(r.Values))
	for i, v := range r.Values {
		cells[i] = v.String()
	}
	return cells
}

// Clone returns a copy of r that shares no memory with it.
func (r Row) Clone() Row {
	values := make([]Value, len(r.Values))
	for i, v := range r.Values {
		values[i] = Value{Kind: v.Kind, Data: bytes.Clone(v.Data)}
	}
	return Row{Values: values, Residue: bytes.Clone(r.Residue)}
}

// A Reader yields the rows of a table in order.
type Reader interface {
	// Schema describes the table. It returns the same pointer on every call.
	Schema() *Schema
	// Read returns the next row, or io.EOF after the last. The row's memory
	// belongs to the Reader and is valid until the next call.
	Read() (Row, error)
}

// A Writer takes the rows of a table in order.
type Writer interface {
	// Write adds a row and keeps none of its memory.
	Write(Row) error
	// Close completes the table. Without it the output is not whole.
	Close() error
}
