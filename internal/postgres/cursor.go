package postgres

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record/rows"
)

// The numbers of the types whose values are not text to us. A domain comes as its base type.
const (
	oidBytea  = 17
	oidInt8   = 20
	oidInt2   = 21
	oidInt4   = 23
	oidFloat4 = 700
	oidFloat8 = 701
)

// Cursor is a [rows.Reader] of a statement's result, which it takes from the
// server as it is read.
type Cursor struct {
	conn   *conn
	result *pgconn.ResultReader
	schema rows.Schema
	oids   []uint32
	values []rows.Value
	spare  [][]byte // for each column, room for a value that is not as the server sent it

	hasRow bool // the result is at a row that Read has not returned
}

// cursor runs a statement as far as its first row, so that one that is refused fails here.
func (c *conn) cursor(sql string) (*Cursor, error) {
	described, err := c.pg.Prepare(c.ctx, "", sql, nil)
	if err != nil {
		return nil, c.explain(err)
	}
	n := len(described.Fields)
	if n == 0 {
		return nil, rows.Errorf(rows.ErrData, "the table has no columns")
	}
	types, err := c.typeNames(described.Fields)
	if err != nil {
		return nil, err
	}
	r := &Cursor{conn: c, values: make([]rows.Value, n), spare: make([][]byte, n)}
	for i, field := range described.Fields {
		r.schema.Columns = append(r.schema.Columns, rows.Column{Name: field.Name, Type: types[i]})
		r.oids = append(r.oids, field.DataTypeOID)
	}
	r.result = c.pg.ExecParams(c.ctx, sql, nil, nil, nil, nil)
	r.hasRow = r.result.NextRow()
	if !r.hasRow {
		return r, r.finish()
	}
	return r, nil
}

func (c *conn) typeNames(fields []pgconn.FieldDescription) ([]string, error) {
	var list []string
	for i, field := range fields {
		list = append(list, fmt.Sprintf("(%d, %d::oid, %d)", i, field.DataTypeOID, field.TypeModifier))
	}
	return c.list("SELECT format_type(id, modifier) FROM (VALUES " + strings.Join(list, ",") + ") AS f(place, id, modifier) ORDER BY place")
}

// Schema gives the columns' names, and their types as PostgreSQL spells them.
func (r *Cursor) Schema() *rows.Schema { return &r.schema }

// Read returns the next row, or io.EOF.
func (r *Cursor) Read() (rows.Row, error) {
	if !r.hasRow && !r.result.NextRow() {
		return rows.Row{}, cmp.Or(r.finish(), io.EOF)
	}
	r.hasRow = false
	for i, text := range r.result.Values() {
		if err := r.convert(i, text); err != nil {
			return rows.Row{}, rows.Errorf(rows.ErrData, "the server sent a value that is no %s: %w", r.schema.Columns[i].Type, err)
		}
	}
	return rows.Row{Values: r.values}, nil
}

// finish says whether the rows ended because they were complete.
func (r *Cursor) finish() error {
	_, err := r.result.Close()
	return r.conn.explain(err)
}

// convert sets a column's value from the server's text for it.
func (r *Cursor) convert(column int, text []byte) (err error) {
	v := &r.values[column]
	*v = rows.Value{Data: text}
	if text == nil {
		v.Kind = rows.Null
		return nil
	}
	switch spare := &r.spare[column]; r.oids[column] {
	case oidInt2, oidInt4, oidInt8:
		v.Kind = rows.Integer
	case oidFloat4:
		*v, err = realValue(spare, text, 32)
	case oidFloat8:
		*v, err = realValue(spare, text, 64)
	case oidBytea:
		digits, ok := bytes.CutPrefix(text, []byte(`\x`))
		if !ok {
			return hex.ErrLength
		}
		*spare, err = hex.AppendDecode((*spare)[:0], digits)
		*v = rows.Value{Kind: rows.Blob, Data: *spare}
	}
	return err
}

// realValue spells a number of the given size in bits as SQLite's are spelled, so
// that equal numbers from the two are equal cells. NaN is no number, and stays text.
func realValue(spare *[]byte, text []byte, bits int) (rows.Value, error) {
	f, err := strconv.ParseFloat(string(text), bits)
	if err != nil {
		return rows.Value{}, err
	}
	if math.IsNaN(f) {
		return rows.Value{Data: []byte("NaN")}, nil
	}
	if bits == 32 { // 0.1, and not 0.10000000149011612
		f, err = strconv.ParseFloat(strconv.FormatFloat(f, 'g', -1, bits), 64)
	}
	*spare = sqlitedb.AppendReal((*spare)[:0], f)
	return rows.Value{Kind: rows.Real, Data: *spare}, err
}
