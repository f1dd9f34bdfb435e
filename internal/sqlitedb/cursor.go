package sqlitedb

import (
	"bytes"
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"modernc.org/sqlite"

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
}

func (s *Source) open(query string, blame error) (*Cursor, error) {
	columns, err := s.conn.ColumnInfo(query)
	if err != nil {
		return nil, explain(err, blame)
	}
	c := &Cursor{source: s, blame: blame, stored: make([]driver.Value, len(columns)), values: make([]rows.Value, len(columns))}
	aliases := make([]string, len(columns))
	for i, column := range columns {
		c.schema.Columns = append(c.schema.Columns, rows.Column{Name: column.Name, Type: column.DeclType})
		aliases[i] = "c" + strconv.Itoa(i)
	}
	// A plus hides a column's type from the driver, which would parse the text of
	// a DATE column as a time. And nothing but one SELECT can stand in the brackets.
	query = fmt.Sprintf("WITH zizu_query(%s) AS (%s\n) SELECT +%s FROM zizu_query", strings.Join(aliases, ","), query, strings.Join(aliases, ",+"))
	if _, err := s.conn.ColumnInfo(query); err != nil {
		return nil, rows.Errorf(blame, "the query is not one SELECT statement")
	}
	if c.result, err = s.conn.QueryContext(context.Background(), query, nil); err != nil {
		if _, known := errors.AsType[*sqlite.Error](err); !known { // the driver's own, about a parameter
			return nil, rows.Errorf(blame, "%w", err)
		}
		return nil, explain(err, blame)
	}
	return c, nil
}

// Schema gives the columns' names and declared types.
func (c *Cursor) Schema() *rows.Schema { return &c.schema }

// Read returns the next row, or io.EOF.
func (c *Cursor) Read() (rows.Row, error) {
	if err := c.result.Next(c.stored); err != nil {
		if errors.Is(err, io.EOF) {
			return rows.Row{}, cmp.Or(c.source.checkUnchanged(), io.EOF)
		}
		return rows.Row{}, explain(err, c.blame)
	}
	for i, stored := range c.stored {
		v := &c.values[i]
		switch stored := stored.(type) {
		case string:
			v.Kind, v.Data = rows.Text, append(v.Data[:0], stored...)
		case int64:
			v.Kind, v.Data = rows.Integer, strconv.AppendInt(v.Data[:0], stored, 10)
		case float64:
			v.Kind, v.Data = rows.Real, appendReal(v.Data[:0], stored)
		case []byte:
			v.Kind, v.Data = rows.Blob, stored
		default:
			v.Kind, v.Data = rows.Null, v.Data[:0]
		}
	}
	return rows.Row{Values: c.values}, nil
}

// Close ends the reading.
func (c *Cursor) Close() error { return c.result.Close() }

// appendReal writes the fewest digits that restore f, and never as an integer.
func appendReal(dst []byte, f float64) []byte {
	if size := math.Abs(f); f != 0 && (size < 1e-7 || size >= 1e21) {
		return strconv.AppendFloat(dst, f, 'g', -1, 64)
	}
	start := len(dst)
	if dst = strconv.AppendFloat(dst, f, 'f', -1, 64); bytes.IndexByte(dst[start:], '.') < 0 {
		dst = append(dst, ".0"...)
	}
	return dst
}
