package importers

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/parquet"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// sniffParquet asks for the first byte of a Thrift structure too, since text may begin with PAR1.
func sniffParquet(c *content.Content) bool {
	return bytes.HasPrefix(c.Head, []byte(parquet.Magic+"\x15"))
}

type parquetReader struct {
	in     *input
	file   *parquet.Reader
	schema rows.Schema
	read   int
}

func openParquet(_ context.Context, in *input) (reader, error) {
	file, err := parquet.NewReader(in.content, in.content.Size)
	if err != nil {
		return nil, err
	}
	r := &parquetReader{in: in, file: file}
	for _, c := range file.Columns {
		name := charset.UTF8.Decode(nil, []byte(c.Name))
		r.schema.Columns = append(r.schema.Columns, rows.Column{Name: string(name), Type: c.Type})
	}
	return r, r.selectColumns()
}

// selectColumns reads only those of --columns, so the others may be of any type.
func (r *parquetReader) selectColumns() error {
	wanted := map[int]bool{}
	for _, name := range r.in.opt.Columns {
		i, err := r.schema.Lookup(name)
		if err != nil {
			return err
		}
		wanted[i] = true
	}
	var refused, flat []string
	for i, c := range r.file.Columns {
		switch {
		case len(wanted) > 0 && !wanted[i]:
		case c.Unreadable != "":
			refused = append(refused, fmt.Sprintf("column %s is %s", r.file.Label(i), c.Unreadable))
		default:
			r.file.Select(i)
			flat = append(flat, fmt.Sprintf("#%d", i+1))
		}
	}
	if refused == nil {
		return nil
	}
	e := rows.Errorf(rows.ErrData, "only flat columns can be read, and %s", wording.Shorten([]byte(strings.Join(refused, "; ")), 400))
	if flat == nil {
		return e.WithHint("Export it again with a column for each field.")
	}
	return e.WithHint("To read the others, pass --columns '%s'.", strings.Join(flat, ","))
}

func (r *parquetReader) Schema() *rows.Schema { return &r.schema }

func (r *parquetReader) Read() (rows.Row, error) {
	values, err := r.file.Read()
	if err != nil {
		return rows.Row{}, err
	}
	for i, v := range values {
		if v.Kind == rows.Text && !utf8.Valid(v.Data) {
			values[i].Data = charset.UTF8.Decode(nil, v.Data) // which marks the stray bytes
		}
	}
	r.read++
	if r.read%progressRows == 0 {
		r.in.content.SetProgress(int64(r.file.Share() * float64(r.in.content.Size)))
	}
	return rows.Row{Values: values}, nil
}

func (r *parquetReader) Close() error {
	r.file.Close()
	return nil
}
