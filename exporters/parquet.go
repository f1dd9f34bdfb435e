package exporters

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/parquet"
	"github.com/zizu-records/zizu/record/rows"
)

type parquetWriter struct {
	out   *output
	table *parquet.Writer
	row   []rows.Value
	texts [][]byte // for each column, its value if that had to be changed
}

func createParquet(out *output) (writer, error) {
	if err := out.useUnicode(); err != nil {
		return nil, err
	}
	names := out.uniqueNames(func(name string) string { return name })
	for i, name := range names {
		text, err := out.unicode(nil, []byte(name), i)
		if err != nil {
			return nil, err
		}
		names[i] = string(text)
	}
	table := parquet.NewWriter(names)
	out.onRelease(func() { _ = table.Close() })
	return &parquetWriter{out: out, table: table, texts: make([][]byte, len(names))}, nil
}

func (w *parquetWriter) Write(row rows.Row) (err error) {
	w.row = append(w.row[:0], row.Values...)
	for i, v := range row.Values {
		if v.Kind != rows.Text || w.out.opt.CharMap == "" && utf8.Valid(v.Data) {
			continue
		}
		if w.texts[i], err = w.out.unicode(w.texts[i][:0], v.Data, i); err != nil {
			return err
		}
		w.row[i].Data = w.texts[i]
	}
	return w.table.Write(w.row)
}

func (w *parquetWriter) Close() error {
	for _, f := range w.table.Fallbacks() {
		w.out.warn("columns written as text", f.Column, "is written as text, since "+whyText(f))
	}
	return w.table.Finish(w.out.ctx, w.out.w)
}

func whyText(f parquet.Fallback) string {
	if len(f.Kinds) == 1 {
		return fmt.Sprintf("%q would come back from a column of numbers with other digits", f.Number)
	}
	var kinds []string
	blobs := ""
	for _, kind := range f.Kinds {
		kinds = append(kinds, kind.String())
		if kind == rows.Blob {
			blobs = `; a BLOB is written as \x and hexadecimal digits`
		}
	}
	return "a Parquet column has one type, and this has " + strings.Join(kinds, " and ") + " values" + blobs
}
