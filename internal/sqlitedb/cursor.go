package sqlitedb

import (
	"bytes"
	"cmp"
	"database/sql/driver"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"modernc.org/sqlite"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/rows"
)

// Cursor is a [rows.Reader] of a table or a query.
type Cursor struct {
	source *Source
	blame  error
	schema rows.Schema
	result driver.Rows
	stored []driver.Value
	values []rows.Value
	units  []byte
}

func (s *Source) open(query string, blame error) (*Cursor, error) {
	columns, err := s.conn.ColumnInfo(query)
	if err != nil {
		return nil, s.explain(err, blame)
	}
	c := &Cursor{source: s, blame: blame, stored: make([]driver.Value, len(columns)), values: make([]rows.Value, len(columns))}
	for _, column := range columns {
		c.schema.Columns = append(c.schema.Columns, rows.Column{Name: column.Name, Type: column.DeclType})
	}
	query = s.wrap(query, len(columns))
	if _, err := s.conn.ColumnInfo(query); err != nil {
		if strings.Contains(err.Error(), "syntax error") {
			return nil, rows.Errorf(blame, "the query is not one SELECT statement")
		}
		return nil, s.explain(err, blame)
	}
	*s.lacking = ""
	if c.result, err = s.conn.QueryContext(s.ctx, query, nil); err != nil {
		if _, known := errors.AsType[*sqlite.Error](err); !known && s.ctx.Err() == nil { // the driver's own, about a parameter
			return nil, rows.Errorf(blame, "%w", err)
		}
		return nil, s.explain(err, blame)
	}
	return c, nil
}

// wrap puts a query in brackets, where nothing but one SELECT can stand, and selects
// its values in a form that neither SQLite nor the driver converts.
func (s *Source) wrap(query string, columns int) string {
	// A plus hides a column's type from the driver, which would parse the text of
	// a DATE column as a time.
	value, from := "+%s", "zizu_query"
	if s.utf16 != nil {
		// SQLite would join half a surrogate pair with whatever follows it. The offset
		// keeps it from working out a value anew at each mention.
		value = "CASE typeof(%s) WHEN 'text' THEN hex(CAST(%[1]s AS BLOB)) ELSE %[1]s END"
		from = "(SELECT * FROM zizu_query LIMIT -1 OFFSET 0)"
	}
	names := make([]string, columns)
	values := make([]string, columns)
	for i := range columns {
		names[i] = "c" + strconv.Itoa(i)
		values[i] = fmt.Sprintf(value, names[i])
	}
	return fmt.Sprintf("WITH zizu_query(%s) AS (%s) SELECT %s FROM %s", strings.Join(names, ","), query, strings.Join(values, ","), from)
}

// Schema gives the columns' names and declared types.
func (c *Cursor) Schema() *rows.Schema { return &c.schema }

// Read returns the next row, or io.EOF.
func (c *Cursor) Read() (rows.Row, error) {
	s := c.source
	switch err := c.result.Next(c.stored); {
	case *s.lacking != "":
		return rows.Row{}, rows.Errorf(c.blame, "comparing these values needs the collation %q, which only the database's own program has", *s.lacking).
			WithHint("In --query, put COLLATE BINARY after the column where it is compared or sorted.")
	case errors.Is(err, io.EOF):
		return rows.Row{}, cmp.Or(s.access.checkUnchanged(), io.EOF)
	case err != nil:
		return rows.Row{}, s.explain(err, c.blame)
	}
	for i, stored := range c.stored {
		v := &c.values[i]
		switch stored := stored.(type) {
		case string:
			v.Kind, v.Data = rows.Text, c.appendText(v.Data[:0], stored)
		case int64:
			v.Kind, v.Data = rows.Integer, strconv.AppendInt(v.Data[:0], stored, 10)
		case float64:
			v.Kind, v.Data = rows.Real, AppendReal(v.Data[:0], stored)
		case []byte:
			v.Kind, v.Data = rows.Blob, stored
		default:
			v.Kind, v.Data = rows.Null, v.Data[:0]
		}
	}
	return rows.Row{Values: c.values}, nil
}

// appendText adds a text value to dst. That of a UTF-16 database arrives in hexadecimal
// and becomes UTF-8, in which half a surrogate pair is three bytes that are not text.
func (c *Cursor) appendText(dst []byte, stored string) []byte {
	order := c.source.utf16
	if order == nil {
		return append(dst, stored...)
	}
	c.units, _ = hex.AppendDecode(c.units[:0], []byte(stored)) // SQLite wrote the digits
	for units := c.units; len(units) >= 2; {
		char := rune(order.Uint16(units))
		units = units[2:]
		if len(units) >= 2 {
			if pair := utf16.DecodeRune(char, rune(order.Uint16(units))); pair != utf8.RuneError {
				char = pair
				units = units[2:]
			}
		}
		dst = chars.AppendSequence(dst, char)
	}
	return dst
}

// Close ends the reading.
func (c *Cursor) Close() error { return c.result.Close() }

// AppendReal writes the fewest digits that restore f, and never as an integer.
func AppendReal(dst []byte, f float64) []byte {
	if size := math.Abs(f); f != 0 && (size < 1e-7 || size >= 1e21) {
		return strconv.AppendFloat(dst, f, 'g', -1, 64)
	}
	start := len(dst)
	dst = strconv.AppendFloat(dst, f, 'f', -1, 64)
	if bytes.IndexByte(dst[start:], '.') < 0 {
		dst = append(dst, ".0"...)
	}
	return dst
}
