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

// The numbers of the types whose values are more than text to us. A domain comes as its base type.
const (
	oidBool    = 16
	oidBytea   = 17
	oidInt8    = 20
	oidInt2    = 21
	oidInt4    = 23
	oidFloat4  = 700
	oidFloat8  = 701
	oidDate    = 1082
	oidNumeric = 1700
)

// Cursor is a [rows.Reader] of a statement's result, which it takes from the
// server as it is read.
type Cursor struct {
	conn   *conn
	result *pgconn.ResultReader
	schema rows.Schema
	fields []field
	values []rows.Value

	hasRow bool         // the result is at a row that Read has not returned
	atEnd  func() error // checks the rows when they are complete; may be nil
}

// field is how the values of a column are read.
type field struct {
	oid      uint32
	spelling *spelling // may be nil
	spare    []byte    // room for a value that is not as the server sent it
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
	r := &Cursor{conn: c, values: make([]rows.Value, n)}
	if err := r.describe(described.Fields); err != nil {
		return nil, err
	}
	r.result = c.pg.ExecParams(c.ctx, sql, nil, nil, nil, nil)
	r.hasRow = r.result.NextRow()
	if !r.hasRow {
		return r, r.finish()
	}
	return r, nil
}

// describe looks up each column's type and comment.
func (r *Cursor) describe(fields []pgconn.FieldDescription) error {
	var list []string
	for i, f := range fields {
		list = append(list, fmt.Sprintf("(%d, %d::oid, %d, %d::oid, %d)", i, f.DataTypeOID, f.TypeModifier, f.TableOID, f.TableAttributeNumber))
	}
	found, err := r.conn.query(`
		SELECT format_type(type, modifier), col_description(relation, number)
		FROM (VALUES ` + strings.Join(list, ",") + `) AS f(place, type, modifier, relation, number) ORDER BY place`)
	if err != nil {
		return err
	}
	for i, f := range fields {
		r.schema.Columns = append(r.schema.Columns, rows.Column{Name: f.Name, Type: found[i][0]})
		r.fields = append(r.fields, field{oid: f.DataTypeOID, spelling: spellingIn(found[i][1], f.DataTypeOID)})
	}
	return nil
}

// Spelling returns the name of the one that a column's comment asks for, such as "YYYYMMDD", or "".
func (r *Cursor) Spelling(column int) string {
	if s := r.fields[column].spelling; s != nil {
		return s.name
	}
	return ""
}

// Schema gives the columns' names, and their types as PostgreSQL spells them.
func (r *Cursor) Schema() *rows.Schema { return &r.schema }

// Read returns the next row, or io.EOF.
func (r *Cursor) Read() (rows.Row, error) {
	if !r.hasRow && !r.result.NextRow() {
		return rows.Row{}, r.end()
	}
	r.hasRow = false
	for i, text := range r.result.Values() {
		if err := r.fields[i].convert(&r.values[i], text); err != nil {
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

// end returns io.EOF if the rows were complete and true.
func (r *Cursor) end() error {
	err := r.finish()
	if err == nil && r.atEnd != nil {
		err = r.atEnd()
	}
	return cmp.Or(err, io.EOF)
}

// convert sets a value from the server's text for it.
func (f *field) convert(v *rows.Value, text []byte) (err error) {
	*v = rows.Value{Data: text}
	if text == nil {
		v.Kind = rows.Null
		return nil
	}
	spare := &f.spare
	if f.spelling != nil {
		*v = f.spelling.respell(spare, text)
		return nil
	}
	switch f.oid {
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
