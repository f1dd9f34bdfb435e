package converter

import (
	"context"
	"slices"

	"github.com/zizu-records/zizu/internal/rowdiff"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

const cellsShownPerColumn = 3

// A summary fills in Differences from the changes.
type summary struct {
	*Differences
	options  rowdiff.Options
	compared []int // for each of Columns, its place in the new table
}

func (d *differ) summarize(ctx context.Context) (*Differences, error) {
	s := d.newSummary()
	var alike []rowdiff.Change
	var err error
	if len(d.options.Key) == 0 && s.Removed > 0 && s.Added > 0 {
		alike, err = d.rows.Alike(ctx)
		if err != nil {
			return nil, err
		}
	}
	s.Alike = int64(len(alike))
	for _, pair := range alike {
		s.addCells(pair)
	}
	err = eachUnpaired(ctx, d.rows, alike, func(c rowdiff.Change) {
		switch {
		case c.Removed():
			s.addRow(&s.Old, c.Old)
		case c.Added():
			s.addRow(&s.New, c.New)
		default:
			s.addCells(c)
		}
	})
	return s.Differences, err
}

// eachUnpaired calls do with every change whose row is in none of the pairs.
func eachUnpaired(ctx context.Context, d *rowdiff.Diff, pairs []rowdiff.Change, do func(rowdiff.Change)) error {
	oldRows, newRows := map[int64]bool{}, map[int64]bool{}
	for _, pair := range pairs {
		oldRows[pair.Old.Number] = true
		newRows[pair.New.Number] = true
	}
	return d.Each(ctx, func(c rowdiff.Change) {
		if !oldRows[c.Old.Number] && !newRows[c.New.Number] {
			do(c)
		}
	})
}

// newSummary holds all that is known without a look at the changes.
func (d *differ) newSummary() *summary {
	r := &Differences{
		Added:         d.counts.Added,
		Removed:       d.counts.Removed,
		Changed:       d.counts.Changed,
		Same:          d.counts.Same,
		Key:           []string{},
		Columns:       []DiffColumn{},
		RepeatedKeys:  d.counts.RepeatedKeys,
		Repeats:       []RepeatedKey{},
		NullsCompared: d.options.Exactness >= rowdiff.Nulls,
		KindsCompared: d.options.Exactness == rowdiff.Kinds,
		Old:           d.tables.old.describe(),
		New:           d.tables.new.describe(),
	}
	s := &summary{Differences: r, options: d.options}
	newNames := d.tables.new.Schema().Names()
	for i, name := range newNames {
		if d.options.Partners[i] != rowdiff.Unmatched {
			s.compared = append(s.compared, i)
			r.Columns = append(r.Columns, DiffColumn{Name: name, First: []ChangedCell{}})
		}
	}
	r.Old.UnmatchedColumns, r.New.UnmatchedColumns = d.unmatchedColumns()
	for _, column := range d.options.Key {
		r.Key = append(r.Key, newNames[column])
	}
	for _, repeat := range d.counts.FirstRepeats {
		r.Repeats = append(r.Repeats, RepeatedKey{describeAll(repeat.Key), repeat.Old.Rows, repeat.New.Rows})
	}
	r.Equal = r.Added+r.Removed+r.Changed == 0 && len(r.Old.UnmatchedColumns)+len(r.New.UnmatchedColumns) == 0
	r.Warnings = r.doubts()
	return s
}

func (d *differ) unmatchedColumns() (older, newer []string) {
	older, newer = []string{}, []string{}
	for i, name := range d.tables.old.Schema().Names() {
		if !slices.Contains(d.options.Partners, i) {
			older = append(older, name)
		}
	}
	for i, name := range d.tables.new.Schema().Names() {
		if d.options.Partners[i] == rowdiff.Unmatched {
			newer = append(newer, name)
		}
	}
	return older, newer
}

func (s *side) describe() DiffSide {
	report := s.Report()
	report.LeftOut = slices.Concat(report.LeftOut, report.Hidden)
	report.Hidden = nil
	return DiffSide{
		Import:        report,
		Rows:          report.Rows,
		Nulls:         s.nulls,
		UnmatchedRows: []LoneRow{},
		LeftOut:       append([]string{}, report.LeftOut...),
		Warnings:      append([]string{}, report.Warnings...),
	}
}

func (s *summary) addRow(side *DiffSide, row rowdiff.Row) {
	if len(side.UnmatchedRows) < differencesShown {
		side.UnmatchedRows = append(side.UnmatchedRows, LoneRow{row.Number, describeAll(pick(row.Values, s.compared))})
	}
}

// addCells counts the cells that differ in a changed row, or without a key between two that look alike.
func (s *summary) addCells(c rowdiff.Change) {
	for i, place := range s.compared {
		older, newer := c.Old.Values[place], c.New.Values[place]
		if s.options.Exactness.Equal(older, newer) {
			continue
		}
		column := &s.Columns[i]
		if len(s.Key) > 0 {
			column.Changed++
		} else {
			column.Alike++
		}
		if len(column.First) < cellsShownPerColumn {
			cell := ChangedCell{OldRow: c.Old.Number, NewRow: c.New.Number, Key: describeAll(pick(c.New.Values, s.options.Key))}
			cell.Old, cell.New = describeBoth(older, newer)
			column.First = append(column.First, cell)
		}
	}
}

func pick(values []rows.Value, columns []int) []rows.Value {
	picked := make([]rows.Value, len(columns))
	for i, column := range columns {
		picked[i] = values[column]
	}
	return picked
}

const charactersShown = 200

// describe quotes a cell so that it is safe to print, and cuts a long one.
func describe(v rows.Value) string { return describeFrom(v, 0) }

func describeAll(values []rows.Value) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = describe(v)
	}
	return texts
}

// describeBoth describes two cells that differ, and cuts long ones so that the difference shows.
func describeBoth(a, b rows.Value) (textA, textB string) {
	const lead = 20 // characters before the difference
	x, y := []rune(charset.Printable(a.Data)), []rune(charset.Printable(b.Data))
	shared := 0
	for shared < min(len(x), len(y)) && x[shared] == y[shared] {
		shared++
	}
	start := 0
	if shared >= charactersShown {
		start = shared - lead
	}
	return describeFrom(a, start), describeFrom(b, start)
}

func describeFrom(v rows.Value, start int) string {
	if v.Kind == rows.Null {
		return "NULL"
	}
	characters := []rune(charset.Printable(v.Data))[start:]
	if len(characters) > charactersShown {
		characters = append(characters[:charactersShown], '…')
	}
	text := string(characters)
	if start > 0 {
		text = "…" + text
	}
	if v.Kind == rows.Text {
		return `"` + text + `"`
	}
	return v.Kind.String() + ` "` + text + `"`
}
