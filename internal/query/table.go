package query

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"modernc.org/sqlite/vtab"

	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/internal/unique"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// A table is a file as SQLite sees it. A row's rowid is its number, from 1.
type table struct {
	session *session
	file    *record.File
	columns []*column

	plans  []plan                // that have been offered to SQLite, which names one by its place
	hashes map[string]*hashIndex // by the columns and the senses of their keys
}

func newTable(s *session, f *record.File) (*table, []rows.Column, error) {
	if n := len(f.Schema().Columns); n > sqlitedb.MaxColumns {
		return nil, nil, rows.Errorf(rows.ErrData, "a table in a query has at most 2,000 columns, and this has %d", n).
			WithHint("Copy some of them with zizu encode --columns.")
	}
	t := &table{session: s, file: f, hashes: map[string]*hashIndex{}}
	names := columnNames(f.Schema())
	var declared []rows.Column
	for number, info := range f.Info().Columns {
		c, err := newColumn(t, number, info)
		if err != nil {
			return nil, nil, err
		}
		t.columns = append(t.columns, c)
		declared = append(declared, rows.Column{Name: names[number], Type: c.declared})
	}
	return t, declared, nil
}

// columnNames returns the names that the export to SQLite gives.
func columnNames(schema *rows.Schema) []string {
	names := schema.Names()
	for i := range names {
		names[i] = strings.ReplaceAll(names[i], "\x00", "?")
	}
	unique.Names(names, func(name string) string { return "[" + sqlitedb.Fold(name) + "]" }) // one may be empty
	return names
}

func (t *table) Open() (vtab.Cursor, error) { return &cursor{table: t}, nil }
func (t *table) Disconnect() error          { return nil }
func (t *table) Destroy() error             { return nil }

// A plan is the conditions by which a table narrows its rows down. Their values come later.
type plan struct {
	bounds  []condition // on the rowid
	equal   []condition // the one that leaves the fewest rows first
	pattern *condition  // only if there is no other on a column

	exact bool // SQLite does not test equal[0] again
}

// A condition compares a column, or the rowid, with a value.
type condition struct {
	column *column
	op     vtab.ConstraintOp
	at     int // among SQLite's constraints, and then among the values
}

// BestIndex offers SQLite a plan for the conditions whose values it can supply.
func (t *table) BestIndex(info *vtab.IndexInfo) error {
	p := t.choosePlan(info.Constraints)
	values := 0
	use := func(c *condition, exact bool) {
		info.Constraints[c.at].ArgIndex = values
		info.Constraints[c.at].Omit = exact
		c.at = values
		values++
	}
	for i := range p.bounds {
		use(&p.bounds[i], false)
	}
	for i := range p.equal {
		use(&p.equal[i], i == 0 && p.exact)
	}
	if p.pattern != nil {
		use(p.pattern, !t.session.statement.OuterJoin)
	}
	info.IdxNum = int64(len(t.plans))
	t.plans = append(t.plans, p)

	found, cost := p.estimate(float64(t.file.Len()))
	info.EstimatedRows = int64(math.Ceil(found))
	info.EstimatedCost = cost
	info.OrderByConsumed = slices.Equal(info.OrderBy, []vtab.OrderBy{{Column: rowid}})
	return nil
}

// rowid is the number by which SQLite names that column.
const rowid = -1

func (t *table) choosePlan(constraints []vtab.Constraint) (p plan) {
	for at, given := range constraints {
		c := condition{op: given.Op, at: at}
		switch {
		case !given.Usable:
		case given.Column == rowid:
			if slices.Contains([]vtab.ConstraintOp{vtab.OpEQ, vtab.OpIS, vtab.OpGT, vtab.OpGE, vtab.OpLT, vtab.OpLE}, c.op) {
				p.bounds = append(p.bounds, c)
			}
		case c.op == vtab.OpEQ, c.op == vtab.OpIS, c.op == vtab.OpISNULL:
			c.column = t.columns[given.Column]
			p.equal = append(p.equal, c)
		case c.op == vtab.OpLIKE, c.op == vtab.OpGLOB:
			c.column = t.columns[given.Column]
			if p.pattern == nil && c.column.holdsOnly(rows.Text) {
				p.pattern = &c
			}
		}
	}
	if slices.ContainsFunc(p.bounds, condition.isEquality) {
		return plan{bounds: p.bounds}
	}
	if len(p.equal) > 0 {
		slices.SortStableFunc(p.equal, func(a, b condition) int { return cmp.Compare(b.column.distinct, a.column.distinct) })
		first := p.equal[0]
		p.exact = t.session.statement.Literal && first.op == vtab.OpEQ && first.column.affinity == toText && first.column.holdsOnly(rows.Text)
		p.pattern = nil
	}
	return p
}

func (c condition) isEquality() bool { return c.op == vtab.OpEQ || c.op == vtab.OpIS }

// estimate guesses how many rows the plan finds, and its cost in rows read. What matters is
// that an equality is far cheaper than a scan, so that a join looks its rows up.
func (p plan) estimate(total float64) (found, cost float64) {
	found = total
	for _, c := range p.bounds {
		if c.isEquality() {
			return 1, 1
		}
		found /= 4
	}
	for _, c := range p.equal {
		found /= max(c.column.distinct, 2)
	}
	if p.pattern != nil {
		found /= 16
		cost = total / 16
	}
	found = max(found, 1)
	return found, cost + found + 1
}
