package rows

import (
	"io"
	"iter"
)

// NewReader returns a Reader of rows held in memory.
func NewReader(schema *Schema, table ...Row) Reader {
	return &sliceReader{schema: schema, rest: table}
}

type sliceReader struct {
	schema *Schema
	rest   []Row
}

func (r *sliceReader) Schema() *Schema { return r.schema }

func (r *sliceReader) Read() (Row, error) {
	if len(r.rest) == 0 {
		return Row{}, io.EOF
	}
	row := r.rest[0]
	r.rest = r.rest[1:]
	return row, nil
}

// All iterates over the rows left in r, each valid until the next.
// An error other than io.EOF is yielded once, and ends the iteration.
func All(r Reader) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for {
			row, err := r.Read()
			if err == io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end of the table
				return
			}
			if !yield(row, err) || err != nil {
				return
			}
		}
	}
}

// ReadAll returns copies of the rows left in r.
func ReadAll(r Reader) ([]Row, error) {
	var table []Row
	for row, err := range All(r) {
		if err != nil {
			return nil, err
		}
		table = append(table, row.Clone())
	}
	return table, nil
}

// Copy writes the rows left in r to w and returns how many. It does not close w.
func Copy(w Writer, r Reader) (int64, error) {
	var n int64
	for row, err := range All(r) {
		if err == nil {
			err = w.Write(row)
		}
		if err != nil {
			return n, err
		}
		n++
	}
	return n, nil
}
