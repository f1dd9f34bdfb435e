package patch

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/rowdiff"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// The name of the first column of a table of changes, and its values.
const (
	ChangeColumn = "change"
	RowRemoved   = "removed"
	RowChanged   = "changed"
	RowAdded     = "added"
)

// An action is what a row of the changes asks for.
type action uint8

const (
	add action = iota
	remove
	replace
	replaceOrAdd
)

// changes is a table of changes, in the columns of the table that they are for.
type changes struct {
	actions []action
	rows    textlist.List // packed
	values  []rows.Value
}

// at returns the cells of a change, which are valid until the next call.
func (c *changes) at(i int) []rows.Value { return unpack(c.values, c.rows.At(i)).Values }

// readChanges reads plain rows, or the output of a diff. That is known by its one column more,
// so a table may have a column "change" of its own.
func readChanges(r rows.Reader, table *rows.Schema, keyed bool) (*changes, error) {
	names := r.Schema().Names()
	first := 0 // of the table's columns
	if len(names) > len(table.Columns) && strings.TrimRight(names[0], "_") == ChangeColumn {
		first = 1
	}
	partners, err := pairColumns(names[first:], table)
	if err != nil {
		return nil, err
	}
	c := &changes{values: make([]rows.Value, len(partners))}
	var packed []byte
	for row, err := range rows.All(r) {
		if err != nil {
			return nil, err
		}
		act := add
		if keyed {
			act = replaceOrAdd
		}
		if first > 0 {
			act, err = parseAction(row.Values[0].Data, keyed)
			if err != nil {
				return nil, atRow(len(c.actions), err)
			}
		}
		for column, partner := range partners {
			c.values[column] = row.Values[first+partner]
		}
		packed = pack(packed[:0], rows.Row{Values: c.values})
		c.rows.Append(packed)
		c.actions = append(c.actions, act)
	}
	return c, nil
}

func parseAction(word []byte, keyed bool) (action, error) {
	switch string(word) {
	case RowAdded:
		return add, nil
	case RowRemoved:
		return remove, nil
	case RowChanged:
		if !keyed {
			return 0, rows.Errorf(rows.ErrOption, "the row is changed, and only a key can tell which one it replaces").
				WithHint("Pass the --key that zizu diff was given.")
		}
		return replace, nil
	}
	return 0, rows.Errorf(rows.ErrData, `the first column says "%s", and must say added, removed or changed`, charset.Printable(word))
}

// pairColumns returns, for each of the table's columns, its place among names.
func pairColumns(names []string, table *rows.Schema) ([]int, error) {
	partners := rowdiff.Partners(names, table.Names())
	var missing, extra []string
	for column, partner := range partners {
		if partner == rowdiff.Unmatched {
			missing = append(missing, strconv.Quote(table.Columns[column].Name))
		}
	}
	for i, name := range names {
		if !slices.Contains(partners, i) {
			extra = append(extra, strconv.Quote(name))
		}
	}
	switch {
	case len(missing) > 0:
		hint := "Changes need all of the file's columns, in any order. They have " + charset.Printable([]byte(strings.Join(names, ", "))) + "."
		if table.Source.Format == formats.Fixed {
			hint += "\nTo read them with the file's own layout, pass --from fixed."
		}
		return nil, rows.Errorf(rows.ErrData, "the changes lack columns that the file has: %s", strings.Join(missing, ", ")).WithHint("%s", hint)
	case len(extra) > 0:
		return nil, rows.Errorf(rows.ErrData, "the changes have columns that the file lacks: %s", strings.Join(extra, ", ")).
			WithHint("An update adds no columns. Pass --columns with those to keep.")
	}
	return partners, nil
}

// atRow blames the change with this index for an error in its data or options.
func atRow(i int, err error) error {
	if e, ok := errors.AsType[*rows.Error](err); ok && e.File == "" {
		e.Row = int64(i + 1)
	}
	return err
}
