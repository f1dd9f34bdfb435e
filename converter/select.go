package converter

import (
	"io"
	"iter"
	"slices"
	"strconv"

	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// Selection says how [Select] shows a row.
type Selection struct {
	Numbered bool // with its number, from 1, in a first column called row
	Groups   bool // with each group of a value in brackets
}

// Selected is some rows of a .zizu file. It is a [rows.Reader].
type Selected struct {
	file   *record.File
	how    Selection
	schema *rows.Schema
	next   func() (int, error, bool)
	stop   func()
}

// Select reads the rows with the given numbers, counted from 0. The caller closes it.
func Select(f *record.File, numbers iter.Seq2[int, error], how Selection) *Selected {
	s := &Selected{file: f, how: how, schema: &rows.Schema{Columns: f.Schema().Columns}}
	if how.Numbered {
		name := "row"
		for slices.Contains(f.Schema().Names(), name) {
			name = "_" + name
		}
		s.schema.Columns = slices.Concat([]rows.Column{{Name: name, Type: "INTEGER"}}, s.schema.Columns)
	}
	s.next, s.stop = iter.Pull2(numbers)
	return s
}

// Schema describes the rows.
func (s *Selected) Schema() *rows.Schema { return s.schema }

// Read returns the next row, or io.EOF.
func (s *Selected) Read() (rows.Row, error) {
	number, err, ok := s.next()
	if !ok {
		err = io.EOF
	}
	if err != nil {
		return rows.Row{}, err
	}
	row, err := s.file.Row(number)
	if err != nil {
		return rows.Row{}, err
	}
	for i := 0; s.how.Groups && i < len(row.Values); i++ {
		if row.Values[i].Kind == rows.Null || row.Values[i].Kind == rows.Blob {
			continue
		}
		groups, err := s.file.Groups(number, i)
		if err != nil {
			return rows.Row{}, err
		}
		row.Values[i] = rows.Value{Data: bracket(groups)}
	}
	if s.how.Numbered {
		row.Values = slices.Insert(row.Values, 0, rows.Value{Kind: rows.Integer, Data: strconv.AppendInt(nil, int64(number+1), 10)})
	}
	return rows.Row{Values: row.Values}, nil
}

func bracket(groups [][]byte) (text []byte) {
	for _, g := range groups {
		text = append(append(append(text, '('), g...), ')')
	}
	return text
}

// Close stops the iteration over the numbers.
func (s *Selected) Close() { s.stop() }
