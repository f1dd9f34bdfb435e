package query

import (
	"bytes"
	"strconv"
	"strings"

	"modernc.org/sqlite/vtab"

	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// A sense is a way to take values, in which all that SQLite could hold equal have one key.
type sense byte

const (
	byBytes  sense = iota
	byFolded       // as either NOCASE or RTRIM would
	byNumber       // since the other side may have numeric affinity, text is read as a number too
)

// A key is what a value must be, in some sense, to meet a condition.
type key struct {
	column *column
	sense  sense
	null   bool
	data   []byte
}

// searchesBeforeHash is about how many scans of a column's codes cost as much as hashing its values.
const searchesBeforeHash = 8

// findLiteral returns just the rows of a column of text that equal a literal.
func (c *column) findLiteral(v vtab.Value) ([]uint32, error) {
	text, ok, err := c.table.session.text(v)
	if !ok {
		return nil, err
	}
	if c.worthSearching() {
		return c.find(record.Query{Text: text})
	}
	candidates, err := c.table.lookUp([]key{{column: c, data: []byte(text)}})
	if err != nil {
		return nil, err
	}
	return c.keep(candidates, rows.Value{Data: []byte(text)}.Equal)
}

func (c *column) worthSearching() bool { return c.indexed || c.searches < searchesBeforeHash }

// findEqual returns the rows that meet some equalities, and perhaps others. It searches the
// file at first. Asked again and again, as in a join, it hashes the columns.
func (t *table) findEqual(conditions []condition, values []vtab.Value) ([]uint32, error) {
	var keys []key
	for _, c := range conditions {
		v := values[c.at]
		if v == nil && c.op == vtab.OpEQ {
			return nil, nil
		}
		if c.op == vtab.OpISNULL {
			v = nil
		}
		k, err := c.column.keyFor(v)
		if err != nil {
			return nil, err
		}
		keys = append(keys, k)
	}
	first := keys[0]
	searchable, err := first.searchable()
	if err != nil {
		return nil, err
	}
	if searchable && (first.column.searches < searchesBeforeHash || first.column.indexed && len(keys) == 1) {
		return first.column.find(record.Query{Text: string(first.data), Null: first.null})
	}
	return t.lookUp(keys)
}

// searchable reports whether all values with this key have its very bytes.
func (k key) searchable() (bool, error) {
	if k.sense != byNumber || !k.column.holdsOnly(rows.Integer) {
		return k.sense == byBytes, nil
	}
	odd, err := k.column.anyOddInteger()
	return !odd, err
}

// keyFor returns the key of the values that could equal v.
func (c *column) keyFor(v vtab.Value) (key, error) {
	s := c.table.session
	switch v := v.(type) {
	case nil:
		return key{column: c, null: true}, nil
	case []byte:
		return key{column: c, data: v}, nil
	case string:
		if c.affinity == toNumber && sqlitedb.LooksNumeric([]byte(v)) {
			break
		}
		if s.statement.Collates {
			return key{column: c, sense: byFolded, data: fold([]byte(v))}, nil
		}
		return key{column: c, data: []byte(v)}, nil
	}
	n, _, err := s.number(v)
	return key{column: c, sense: byNumber, data: n.append(nil)}, err
}

// keyOf returns a row's key, unless it has none in that sense. It is valid until the column's next read.
func (c *column) keyOf(row int, in sense) (_ key, ok bool, _ error) {
	v, err := c.read(row)
	if err != nil {
		return key{}, false, err
	}
	switch in {
	case byBytes:
		return key{null: v.Kind == rows.Null, data: v.Data}, true, nil
	case byFolded:
		return key{data: fold(v.Data)}, v.Kind == rows.Text, nil
	}
	value, err := sqlitedb.DriverValue(v)
	if err != nil {
		return key{}, false, err
	}
	if text, _ := value.(string); strings.EqualFold(strings.Trim(text, "- "), "inf") { // as text affinity spells 9e999
		value, _ = strconv.ParseFloat(strings.TrimSpace(text), 64)
	}
	n, ok, err := c.table.session.number(value)
	return key{data: n.append(v.Data[:0])}, ok, err
}

// fold drops, in place, what NOCASE and RTRIM ignore. NOCASE reads no further than a NUL.
func fold(text []byte) []byte {
	text, _, _ = bytes.Cut(text, []byte{0})
	text = bytes.TrimRight(text, " ")
	return append(text[:0], sqlitedb.Fold(string(text))...)
}
