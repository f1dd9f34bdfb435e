package query

import (
	"errors"
	"math"
	"slices"

	"modernc.org/sqlite/vtab"

	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record/rows"
)

// A cursor goes through the rows that a plan finds, in ascending order.
type cursor struct {
	table *table

	// The places from at up to end are left. They are places in list if there is
	// one, and otherwise the rows themselves.
	at, end int
	list    []uint32
}

// Filter begins a plan, with the values of its conditions.
func (c *cursor) Filter(number int, _ string, values []vtab.Value) error {
	return c.table.session.fail(c.begin(c.table.plans[number], values))
}

func (c *cursor) begin(p plan, values []vtab.Value) (err error) {
	c.list = nil
	if c.at, c.end, err = c.table.rowsWithin(p.bounds, values); err != nil || c.Eof() {
		return err
	}
	switch {
	case p.pattern != nil:
		c.list, err = p.pattern.column.findPattern(p.pattern.op, values[p.pattern.at])
	case p.exact:
		c.list, err = p.equal[0].column.findLiteral(values[p.equal[0].at])
	case len(p.equal) > 0:
		c.list, err = c.table.findEqual(p.equal, values)
	default:
		return nil
	}
	c.at, _ = slices.BinarySearch(c.list, uint32(c.at))
	c.end, _ = slices.BinarySearch(c.list, uint32(c.end))
	return err
}

// rowsWithin returns the rows from first up to end, outside which no rowid meets the bounds.
func (t *table) rowsWithin(bounds []condition, values []vtab.Value) (first, end int, _ error) {
	least, most := 1.0, float64(t.file.Len())
	for _, c := range bounds {
		n, isNumber, err := t.session.number(values[c.at])
		if err != nil {
			return 0, 0, err
		}
		if !isNumber {
			if values[c.at] == nil || c.isEquality() {
				return 0, 0, nil
			}
			continue
		}
		if c.op != vtab.OpLT && c.op != vtab.OpLE {
			least = max(least, math.Ceil(n.float()))
		}
		if c.op != vtab.OpGT && c.op != vtab.OpGE {
			most = min(most, math.Floor(n.float()))
		}
	}
	if least > most {
		return 0, 0, nil
	}
	return int(least) - 1, int(most), nil
}

func (c *cursor) row() int {
	if c.list != nil {
		return int(c.list[c.at])
	}
	return c.at
}

func (c *cursor) Next() error {
	c.at++
	c.table.session.offered++
	return nil
}

func (c *cursor) Eof() bool             { return c.at >= c.end } //nolint:revive // the driver names it
func (c *cursor) Rowid() (int64, error) { return int64(c.row()) + 1, nil }
func (c *cursor) Close() error          { return nil }

func (c *cursor) Column(number int) (vtab.Value, error) {
	v, err := c.table.columns[number].read(c.row())
	if err != nil {
		return nil, c.table.session.fail(err)
	}
	value, err := sqlitedb.DriverValue(v)
	if err == nil {
		return value, nil
	}
	if e, ok := errors.AsType[*rows.Error](err); ok {
		err = e.At(int64(c.row())+1, c.table.file.Schema().Columns[number].Name)
	}
	return nil, c.table.session.fail(err)
}
