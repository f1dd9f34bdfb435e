package rows

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Schema describes a table.
type Schema struct {
	Name    string // of the source's table or sheet, if it had one
	Columns []Column
	Source  Source
}

// Column describes one column. Names may be empty or repeated.
type Column struct {
	Name string
	Type string // the SQL type that the source declared, if any
}

// Source records where a table came from, so that it can be read again or
// written back as it was.
type Source struct {
	Format   string
	Encoding string

	// Options holds the import options, in a form that package importers owns.
	Options []byte

	// Head and Tail are to the whole file what [Row.Residue] is to a row: a
	// layout, a header, bytes after the last row. A Reader sets Head when it
	// opens and Tail before it returns io.EOF.
	Head, Tail []byte
}

// NewSchema returns the schema of a table with the named columns.
func NewSchema(names ...string) *Schema {
	s := &Schema{Columns: make([]Column, len(names))}
	for i, name := range names {
		s.Columns[i].Name = name
	}
	return s
}

// Names returns the columns' names in order.
func (s *Schema) Names() []string {
	names := make([]string, len(s.Columns))
	for i, c := range s.Columns {
		names[i] = c.Name
	}
	return names
}

// Lookup returns the index of the column called name. "#3" stands for the third
// column unless one has that name, and so reaches empty and repeated names.
func (s *Schema) Lookup(name string) (int, error) {
	names := s.Names()
	if i := slices.Index(names, name); i >= 0 {
		if slices.Contains(names[i+1:], name) {
			return 0, Errorf(ErrOption, "several columns are called %q", name).
				WithHint("Name one by its place, as in '#%d'.", i+1)
		}
		return i, nil
	}
	if place, ok := strings.CutPrefix(name, "#"); ok {
		if n, err := strconv.Atoi(place); err == nil && 1 <= n && n <= len(names) {
			return n - 1, nil
		}
	}
	if i := slices.IndexFunc(names, func(n string) bool { return withoutSpaces(n) == withoutSpaces(name) }); i >= 0 {
		return 0, Errorf(ErrOption, "no column is called %q, but %q differs from it only by spaces", name, names[i]).
			WithHint("Name that one by its place, as '#%d'.", i+1)
	}
	for i := range names {
		names[i] = strconv.Quote(names[i])
	}
	return 0, Errorf(ErrOption, "no column is called %q", name).
		WithHint("The columns are %s.", strings.Join(names, ", "))
}

// withoutSpaces drops spaces of every width, and the characters that have none, such as U+200B.
func withoutSpaces(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) {
			return -1
		}
		return c
	}, name)
}
