package query

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// An affinity is what SQLite makes of a value that it compares with a column.
type affinity uint8

const (
	asItIs affinity = iota
	toText
	toNumber
)

// A column is one of a table's, with what its conditions need to know of it.
type column struct {
	table    *table
	number   int
	declared string // its type
	affinity affinity
	kinds    []rows.Kind // that its values may have
	distinct float64     // about how many values it has
	indexed  bool

	hasNUL, hasOddIntegers *bool // nil until asked

	buffer    []byte
	ahead     lookahead
	lastQuery *record.Query // with its rows, since a subquery may ask again for each outer row
	lastFound []uint32
	searches  int
}

func newColumn(t *table, number int, info record.ColumnInfo) (*column, error) {
	c := &column{table: t, number: number, indexed: info.IndexBytes > 0, distinct: 1}
	for _, phrases := range info.Phrases {
		c.distinct *= float64(phrases)
	}
	if info.Phrases == nil || c.distinct > float64(t.file.Len()) {
		c.distinct = float64(t.file.Len())
	}
	schema := t.file.Schema()
	c.declared = strings.ReplaceAll(schema.Columns[number].Type, "\x00", "")
	if schema.Source.Format != formats.SQLite {
		c.declared = cmp.Or(c.declared, "TEXT")
	}
	err := c.checkType()
	c.affinity = affinityOf(c.declared)
	return c, err
}

// checkType drops a type that would convert one of the values, as the export to SQLite does.
// Most columns have no value of a kind that it could, and are not read.
func (c *column) checkType() (err error) {
	c.kinds, err = c.table.file.Kinds(c.number)
	if errors.Is(err, rows.ErrDamaged) { // every read of it will fail too, but the query may need none
		return nil
	}
	if err != nil {
		return err
	}
	converts := sqlitedb.Converts(c.declared)
	atRisk := func(kind rows.Kind) bool { return converts(rows.Value{Kind: kind, Data: []byte("1")}) }
	if !slices.ContainsFunc(c.kinds, atRisk) {
		return nil
	}
	for row := range c.table.file.Len() {
		v, err := c.read(row)
		if err != nil {
			return err
		}
		if converts(v) {
			c.declared = ""
			break
		}
	}
	return nil
}

func affinityOf(declared string) affinity {
	converts := sqlitedb.Converts(declared)
	switch {
	case converts(rows.Value{Kind: rows.Text, Data: []byte("1")}):
		return toNumber
	case converts(rows.Value{Kind: rows.Integer, Data: []byte("1")}):
		return toText
	}
	return asItIs
}

// holdsOnly reports whether every value is NULL or of one kind.
func (c *column) holdsOnly(kind rows.Kind) bool {
	return !slices.ContainsFunc(c.kinds, func(k rows.Kind) bool { return k != kind && k != rows.Null })
}

// read returns a row's value, which is valid until the next. The caller may change its bytes.
func (c *column) read(row int) (rows.Value, error) {
	const rowsBetweenChecks = 1 << 12
	if ctx := c.table.session.ctx; row%rowsBetweenChecks == 0 && ctx.Err() != nil {
		return rows.Value{}, ctx.Err()
	}
	if v, ok := c.ahead.read(c.table.file, row, c.number); ok {
		c.buffer = append(c.buffer[:0], v.Data...)
		return rows.Value{Kind: v.Kind, Data: c.buffer}, nil
	}
	data, kind, err := c.table.file.AppendCell(c.buffer[:0], row, c.number)
	c.buffer = data
	return rows.Value{Kind: kind, Data: data}, err
}

// find returns the rows that match, which the caller must not change.
func (c *column) find(q record.Query) ([]uint32, error) {
	if c.lastQuery != nil && *c.lastQuery == q {
		return c.lastFound, nil
	}
	var found []uint32
	for row, err := range c.table.file.Find(c.number, q) {
		if err != nil {
			return nil, err
		}
		found = append(found, uint32(row))
	}
	c.lastQuery = &q
	c.lastFound = found
	c.searches++
	return found, nil
}

// keep returns those of some rows whose value passes a test.
func (c *column) keep(candidates []uint32, test func(rows.Value) bool) (kept []uint32, _ error) {
	for _, row := range candidates {
		v, err := c.read(int(row))
		if err != nil {
			return nil, err
		}
		if test(v) {
			kept = append(kept, row)
		}
	}
	return kept, nil
}

// anyNUL reports whether a value holds NUL, at which LIKE and GLOB stop reading.
func (c *column) anyNUL() (bool, error) {
	if c.hasNUL == nil {
		found, err := c.find(record.Query{Text: "\x00", Contains: true})
		if err != nil {
			return false, err
		}
		c.hasNUL = new(len(found) > 0)
	}
	return *c.hasNUL, nil
}

// anyOddInteger reports whether an integer is spelled like +7, 007 or -0, which
// a search for its plain spelling would miss.
func (c *column) anyOddInteger() (bool, error) {
	if c.hasOddIntegers != nil {
		return *c.hasOddIntegers, nil
	}
	var counts [4]int
	for i, q := range []record.Query{{Text: "+", Prefix: true}, {Text: "-0", Prefix: true}, {Text: "0", Prefix: true}, {Text: "0"}} {
		found, err := c.find(q)
		if err != nil {
			return false, err
		}
		counts[i] = len(found)
	}
	c.hasOddIntegers = new(counts[0]+counts[1]+counts[2] > counts[3])
	return *c.hasOddIntegers, nil
}
