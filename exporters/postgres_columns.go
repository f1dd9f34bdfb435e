package exporters

import (
	"fmt"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/internal/dbf"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/postgres"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// describeColumns gives each column a name that the database can hold, and its source's type.
func (w *postgresWriter) describeColumns() error {
	schema := w.out.schema
	names := schema.Names()
	for i, name := range names {
		text, err := w.appendText(nil, []byte(name), i)
		if err != nil {
			return err
		}
		names[i] = string(text)
	}
	names = w.out.makeUnique(names, func(name string) string {
		if postgres.IsSystemColumn(name) {
			return "" // as good as no name
		}
		return name
	})
	for i, declared := range declaredTypes(schema) {
		column := postgres.Column{Type: declared, Native: schema.Source.Format == formats.Postgres}
		fitted, err := w.fitName(names, i)
		if err != nil {
			return err
		}
		if fitted != names[i] {
			column.Comment = names[i]
			names[i] = fitted
		}
		column.Name = fitted
		w.columns = append(w.columns, column)
	}
	return nil
}

// fitName returns a column's name if it is short enough. Otherwise, if --unmappable
// allows, it returns its beginning and the column's number, which is none of the other names.
func (w *postgresWriter) fitName(names []string, column int) (string, error) {
	length, err := w.load.NameBytes(names[column])
	if err != nil || length <= postgres.MaxNameBytes {
		return names[column], err
	}
	why := fmt.Sprintf("the name has %d bytes, and PostgreSQL allows %d", length, postgres.MaxNameBytes)
	if w.out.stopsAtUnmappable() {
		return "", w.out.cellErrorf(column, "%s", why).
			WithHint("Pass --unmappable replace to shorten it, and keep the whole as the column's comment.")
	}
	start := []rune(names[column])
	for n := min(len(start), postgres.MaxNameBytes); n > 0; n-- {
		name := fmt.Sprintf("%s_%d", string(start[:n]), column+1)
		length, err := w.load.NameBytes(name)
		if err != nil {
			return "", err
		}
		if length <= postgres.MaxNameBytes && !slices.Contains(names, name) {
			w.out.warn("renamed columns", column, fmt.Sprintf("%s; written as %q, with the whole as its comment", why, name))
			return name, nil
		}
	}
	return "", w.out.cellErrorf(column, "%s", why)
}

// declaredTypes returns the SQL type of each column, or "". Those of a DBF table
// are in no schema, but in the header that is kept to restore it.
func declaredTypes(s *rows.Schema) []string {
	types := make([]string, len(s.Columns))
	fields := dbfFields(s)
	for i, c := range s.Columns {
		types[i] = c.Type
		if len(fields) == len(types) {
			types[i] = dbfType(fields[i])
		}
	}
	return types
}

// dbfFields returns nil if the source is no DBF table, or its header was not kept.
func dbfFields(s *rows.Schema) []dbf.Field {
	if s.Source.Format != formats.DBF || len(s.Source.Head) == 0 {
		return nil
	}
	shape, err := flat.Unmarshal(s.Source.Head, len(s.Columns))
	if err != nil {
		return nil
	}
	header, err := dbf.Parse(shape.Preamble)
	if err != nil {
		return nil
	}
	return slices.DeleteFunc(header.Fields, dbf.Field.HoldsFlags)
}

// dbfType returns "" for a field whose values tell its type by their kind.
func dbfType(f dbf.Field) string {
	switch f.Type {
	case 'N', 'F':
		return fmt.Sprintf("numeric(%d,%d)", f.Width, f.Decimals)
	case 'Y':
		return "numeric(19,4)"
	case 'D':
		return "date"
	case 'T':
		return "timestamp"
	case 'L':
		return "boolean"
	}
	return ""
}

// tellType warns of values that lose their kind, and notes a declared type that did not carry over.
func (w *postgresWriter) tellType(column int, t postgres.Typing) {
	declared := charset.Printable([]byte(w.columns[column].Type))
	note := func(format string, args ...any) {
		name := charset.Printable([]byte(w.columns[column].Name))
		w.out.report.Notes = append(w.out.report.Notes, fmt.Sprintf("column %s is %s, ", name, t.Type)+fmt.Sprintf(format, args...))
	}
	switch {
	case t.Kinds != nil:
		var kinds []string
		for _, k := range t.Kinds {
			kinds = append(kinds, k.String())
		}
		text := fmt.Sprintf("has %s values, which no type would keep as they are; it is %s, and they all come back as text", strings.Join(kinds, " and "), t.Type)
		if slices.Contains(t.Kinds, rows.Blob) {
			text += `, a blob as \x and hexadecimal digits`
		}
		w.out.warn("columns whose values become text", column, text)
	case t.MisfitRow > 0:
		note("since %s would not give back the %s %.40q of row %d", declared, t.Misfit.Kind, t.Misfit.Data, t.MisfitRow)
	case t.Unmatched:
		note("since the type %s is not one that carries over", declared)
	case t.Spelling != "":
		note("and zizu reads it back as %s", t.Spelling)
	}
}
