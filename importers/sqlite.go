package importers

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/encodings"
	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func sniffSQLite(c *content.Content) bool { return bytes.HasPrefix(c.Head, []byte(sqlitedb.Magic)) }

type sqliteReader struct {
	in       *input
	db       *sqlitedb.Source
	cursor   *sqlitedb.Cursor
	encoding *charset.Encoding
	frozen   *charset.Encoding // by which the stored bytes are restored
	schema   rows.Schema

	row     rows.Row
	texts   [][]byte // for each column, its decoded value
	encoded []byte
}

func openSQLite(ctx context.Context, in *input) (reader, error) {
	if in.opt.Table != "" && in.opt.Query != "" {
		return nil, rows.Errorf(rows.ErrOption, "--table and --query cannot be used together")
	}
	path, err := in.content.File()
	if err != nil {
		return nil, err
	}
	db, err := sqlitedb.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	r := &sqliteReader{in: in, db: db}
	if err := r.start(); err != nil {
		_ = db.Close() // the first error is the one to tell
		return nil, err
	}
	return r, nil
}

func (r *sqliteReader) start() (err error) {
	in := r.in
	table := ""
	open := func() (*sqlitedb.Cursor, error) { return r.db.Query(in.opt.Query) }
	if in.opt.Query == "" {
		if table, err = chooseTable(r.db, in.opt.Table); err != nil {
			return err
		}
		open = func() (*sqlitedb.Cursor, error) { return r.db.Table(table) }
		in.log.flag("--table", table)
	} else {
		in.log.flag("--query", in.opt.Query)
	}
	if r.encoding, err = sqliteEncoding(in, open); err != nil {
		return err
	}
	r.frozen = r.encoding.Frozen()
	if r.cursor, err = open(); err != nil {
		return err
	}
	r.schema = rows.Schema{Name: decodeName(r.encoding, table), Columns: slices.Clone(r.cursor.Schema().Columns)}
	for i, c := range r.schema.Columns {
		r.schema.Columns[i].Name = decodeName(r.encoding, c.Name)
	}
	r.texts = make([][]byte, len(r.schema.Columns))
	return nil
}

// chooseTable takes a view only by name, since one may have no end.
func chooseTable(db *sqlitedb.Source, wanted string) (string, error) {
	catalog, err := db.Catalog()
	if err != nil {
		return "", err
	}
	names := catalog.Tables
	if slices.Contains(catalog.Shadows, wanted) {
		return wanted, nil
	}
	if wanted != "" || len(names) > 1 {
		names = append(names, catalog.Views...)
	}
	i, err := choosePart("table", wanted, names)
	if err != nil {
		return "", err
	}
	return names[i], nil
}

// sqliteEncoding takes text for UTF-8, as SQLite does, unless it is plainly
// Chinese in another encoding. It reads until it has seen enough that is not ASCII.
func sqliteEncoding(in *input, open func() (*sqlitedb.Cursor, error)) (*charset.Encoding, error) {
	cursor, err := open()
	if err != nil {
		return nil, err
	}
	defer cursor.Close()
	const rowsToCheck = 1 << 16 // a given encoding is not worth running a long query twice
	var survey encodings.Survey
	read := 0
	for row, err := range rows.All(cursor) {
		if err != nil {
			return nil, err
		}
		for _, v := range row.Values {
			if v.Kind == rows.Text {
				survey.AddValue(v.Data)
			}
		}
		read++
		if survey.Full() || read == rowsToCheck && in.opt.Encoding != "" {
			break
		}
	}
	if in.opt.Encoding != "" {
		return checkEncoding(in, nil, "", survey.Sample())
	}
	found, err := survey.OfValues()
	if err != nil {
		return nil, err
	}
	return useFinding(in, found)
}

// decodeName decodes only what is not UTF-8: a schema is often newer than the values.
func decodeName(e *charset.Encoding, stored string) string {
	if utf8.ValidString(stored) {
		return stored
	}
	return string(e.Decode(nil, []byte(stored)))
}

func (r *sqliteReader) Schema() *rows.Schema { return &r.schema }

func (r *sqliteReader) Read() (rows.Row, error) {
	stored, err := r.cursor.Read()
	if err != nil {
		return rows.Row{}, err
	}
	r.row.Values = append(r.row.Values[:0], stored.Values...)
	r.row.Residue = r.row.Residue[:0]
	done := r.in.content.Progress()
	for i, v := range stored.Values {
		done += int64(len(v.Data)) + 1 // about what the value takes in the file
		if v.Kind != rows.Text || r.encoding == charset.UTF8 && textio.IsPlain(v.Data) {
			continue
		}
		r.texts[i] = r.encoding.Decode(r.texts[i][:0], v.Data)
		r.row.Values[i].Data = r.texts[i]
		r.encoded, err = r.frozen.Encode(r.encoded[:0], r.texts[i])
		if err != nil || !bytes.Equal(r.encoded, v.Data) {
			r.row.Residue = sqlitedb.AppendOriginal(r.row.Residue, i, v.Data)
		}
	}
	r.in.content.SetProgress(done)
	return r.row, nil
}

func (r *sqliteReader) Close() error { return errors.Join(r.cursor.Close(), r.db.Close()) }
