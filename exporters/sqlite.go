package exporters

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

type sqliteWriter struct {
	out      *output
	loader   *sqlitedb.Loader
	verbatim bool // text goes back to the encoding that a database held it in
	text     []byte
}

func createSQLite(out *output) (writer, error) { return newSQLiteWriter(out, sqlitedb.Create) }

// newSQLiteWriter has create begin the table, in an empty file.
func newSQLiteWriter(out *output, create func(path, table string, columns []rows.Column) (*sqlitedb.Loader, error)) (*sqliteWriter, error) {
	if n := len(out.schema.Columns); n > sqlitedb.MaxColumns {
		return nil, out.errorf("a SQLite table holds at most 2,000 columns, and this has %d", n).WithHint("Choose some with --columns.")
	}
	table, err := sqliteTable(out)
	if err != nil {
		return nil, err
	}
	out.report.Table = table
	columns, err := sqliteColumns(out)
	if err != nil {
		return nil, err
	}
	w := &sqliteWriter{out: out}
	if err := w.chooseEncoding(); err != nil {
		return nil, err
	}
	path, err := out.file()
	if err != nil {
		return nil, err
	}
	if w.loader, err = create(path, table, columns); err != nil {
		return nil, err
	}
	out.onRelease(func() { _ = w.loader.Close() })
	return w, nil
}

func sqliteTable(out *output) (string, error) {
	name := strings.ReplaceAll(strings.ToValidUTF8(out.tableName(), "_"), "\x00", "_")
	if strings.HasPrefix(sqlitedb.Fold(name), "sqlite_") { // reserved
		name = "_" + name
	}
	return name, out.checkTableName(name)
}

// sqliteColumns gives names in UTF-8, whatever the encoding of the values.
func sqliteColumns(out *output) ([]rows.Column, error) {
	out.encoding = charset.UTF8
	columns := make([]rows.Column, len(out.schema.Columns))
	// In brackets, a name is not empty: SQLite allows one column without a name.
	for i, name := range out.uniqueNames(func(name string) string { return "[" + sqlitedb.Fold(name) + "]" }) {
		text, err := out.encode(nil, []byte(name), i)
		if err != nil {
			return nil, err
		}
		for bytes.IndexByte(text, 0) >= 0 {
			standIn, err := out.unmappable(0, i, errors.New("a name in SQLite cannot hold NUL"))
			if err != nil {
				return nil, err
			}
			text = bytes.Replace(text, []byte{0}, standIn, 1)
		}
		columns[i] = rows.Column{Name: string(text), Type: strings.ReplaceAll(out.schema.Columns[i].Type, "\x00", "")}
		if columns[i].Type == "" && out.schema.Source.Format != formats.SQLite {
			columns[i].Type = "TEXT"
		}
	}
	return columns, nil
}

func (w *sqliteWriter) chooseEncoding() error {
	out := w.out
	usual := ""
	if out.schema.Source.Format == formats.SQLite {
		usual = out.schema.Source.Encoding
	}
	if err := out.useEncoding(usual); err != nil {
		return err
	}
	w.verbatim = out.report.Encoding == usual
	extendsASCII := out.encoding.Unit() == 1 && out.report.Encoding != charset.CP937.Name()
	if !extendsASCII && !w.verbatim {
		return rows.Errorf(rows.ErrOption, "sqlite cannot be written in %s", out.report.Encoding).WithHint("Leave out --to-encoding.")
	}
	if w.verbatim && out.opt.CharMap == "" {
		out.encoding = out.encoding.Frozen() // by which the importer chose what to keep as residue
	}
	return nil
}

func (w *sqliteWriter) Write(row rows.Row) (err error) {
	for i, v := range row.Values {
		if original := sqlitedb.Original(row.Residue, i); w.verbatim && original != nil {
			v.Data = original
		} else if v.Kind == rows.Text && !w.out.unchanged(v.Data) {
			if w.text, err = w.out.encode(w.text[:0], v.Data, i); err != nil {
				return err
			}
			v.Data = w.text
		}
		if err := w.loader.Add(v); errors.Is(err, rows.ErrData) {
			return w.out.cellErrorf(i, "%w", err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (w *sqliteWriter) Close() error {
	untyped, err := w.loader.Finish()
	for _, i := range untyped {
		if declared := w.out.schema.Columns[i].Type; declared != "" {
			w.out.warn("columns without their type", i, fmt.Sprintf("is declared without its type %q, which would convert some of its values", declared))
		}
	}
	return err
}
