package encoder

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/zizu-records/zizu/internal/parallel"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/ingest"
	"github.com/zizu-records/zizu/record/internal/planner"
	"github.com/zizu-records/zizu/record/internal/spool"
	"github.com/zizu-records/zizu/record/internal/writer"
	"github.com/zizu-records/zizu/record/rows"
)

// atOnce is how many columns are worked on at a time, and how many more may wait.
// Memory follows their distinct values.
const atOnce = 2

// A plannedColumn has its plans, and waits for the choice among them.
type plannedColumn struct {
	number int
	name   string
	plans  planner.Plans
	rows   ingest.Rows
	index  *writer.Section // nil if it has none

	order    alphabet.Order
	forRules bool // it may be stored in format 2
}

// A codedColumn has its tables, and its codes for every row.
type codedColumn struct {
	variants []variant // the first is the best for format 1, and any others are for format 2
	index    *writer.Section
	order    alphabet.Order
}

// codeColumns takes each column from values to codes.
func codeColumns(ctx context.Context, store *spool.Store, table *ingest.Table, o Options) ([]codedColumn, error) {
	pooled, err := codePools(ctx, store, table, o)
	if err != nil {
		return nil, err
	}
	coded, err := codeEach(ctx, store, table, o)
	if err != nil {
		return nil, err
	}
	for number, v := range pooled {
		coded[number].variants = append(coded[number].variants, v)
	}
	return coded, nil
}

// codeEach codes each column by itself. Those with the most
// distinct values are chosen last and together, when it is known how many bits the
// others have left in the record's last byte.
func codeEach(ctx context.Context, store *spool.Store, table *ingest.Table, o Options) ([]codedColumn, error) {
	coded := make([]codedColumn, len(table.Columns))
	errs := make([]error, len(table.Columns)) // by column, so that the first is reported on any number of cores
	finish := func(columns []*plannedColumn, record planner.Record) {
		drafts := choose(columns, record)
		parallel.Each(len(columns), func(i int) {
			c := columns[i]
			coded[c.number], errs[c.number] = c.write(store, drafts[i])
		})
	}

	largest := largestColumns{total: len(table.Columns), progress: o.Progress}
	var group errgroup.Group
	group.SetLimit(min(atOnce, runtime.GOMAXPROCS(0)))
	for _, number := range bySize(table.Columns) {
		group.Go(func() error {
			planned, err := planColumn(ctx, store, table, number, o)
			if err != nil {
				errs[number] = err
			} else if smaller := largest.admit(planned); smaller != nil {
				finish([]*plannedColumn{smaller}, planner.Record{Rows: table.Rows})
			}
			return nil
		})
	}
	_ = group.Wait() // the errors are in errs
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}

	record := planner.Record{Rows: table.Rows, Last: true}
	for number, c := range coded {
		if !largest.holds(number) {
			record.OtherBits += c.variants[0].Coding.Bits()
		}
	}
	finish(largest.columns, record)
	return coded, cmp.Or(errs...)
}

// bySize returns the columns' numbers, the largest column first.
func bySize(columns []*ingest.Column) []int {
	numbers := make([]int, len(columns))
	for i := range numbers {
		numbers[i] = i
	}
	slices.SortStableFunc(numbers, func(a, b int) int { return cmp.Compare(columns[b].Size(), columns[a].Size()) })
	return numbers
}

func planColumn(ctx context.Context, store *spool.Store, table *ingest.Table, number int, o Options) (*plannedColumn, error) {
	values, err := table.Columns[number].Values(ctx)
	if err != nil {
		return nil, err
	}
	options := o.column(number)
	c := &plannedColumn{number: number, rows: values.Rows, forRules: o.Version != 1}
	if c.forRules {
		c.order = planner.OrderOf(values)
	}
	if number < len(table.Schema.Columns) {
		c.name = table.Schema.Columns[number].Name
	}
	if options.Indexed {
		if c.index, err = writer.Index(store, number, values); err != nil {
			return nil, err
		}
	}
	c.plans = planner.Spell(values, options.Settings, c.order).Plans()
	return c, ctx.Err()
}

func choose(columns []*plannedColumn, record planner.Record) []*writer.Draft {
	plans := make([]planner.Plans, len(columns))
	for i, c := range columns {
		plans[i] = c.plans
	}
	return planner.Choose(plans, record)
}

func (c *plannedColumn) write(store *spool.Store, d *writer.Draft) (codedColumn, error) {
	defer c.rows.Free()
	if c.plans.TooWide(d) {
		e := rows.Errorf(rows.ErrData, "at L = %d its codes need %d bits, and --code-bits is %d", d.Coding.L(), d.Coding.Widest(), c.plans.CodeBits)
		return codedColumn{}, e.At(0, c.name).WithHint("Raise --code-bits, or leave it out for the least that fits.")
	}
	drafts := []*writer.Draft{d}
	// A cut that narrows a whole code may hide what a parent could say of the value.
	if whole := c.plans.Dictionary(); c.forRules && whole != nil && d.Coding.L() > 1 {
		drafts = append(drafts, whole)
	}
	coded := codedColumn{index: c.index, order: c.order}
	for _, d := range drafts {
		written, err := d.Write(store, c.number, c.rows)
		if err != nil {
			return codedColumn{}, err
		}
		coded.variants = append(coded.variants, variant{Column: written})
	}
	return coded, nil
}

// largestColumns holds, of the columns planned so far, those with the most distinct values.
type largestColumns struct {
	mu      sync.Mutex
	columns []*plannedColumn

	seen, total int
	progress    func(done, total int)
}

// admit takes a column, and returns the one that makes room for it, if any.
func (l *largestColumns) admit(c *plannedColumn) (smaller *plannedColumn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.seen++
	l.progress(l.seen, l.total+1)
	l.columns = append(l.columns, c)
	slices.SortFunc(l.columns, func(a, b *plannedColumn) int {
		return cmp.Or(cmp.Compare(b.plans.Distinct(), a.plans.Distinct()), cmp.Compare(a.number, b.number))
	})
	if len(l.columns) <= atOnce {
		return nil
	}
	smaller = l.columns[atOnce]
	l.columns = slices.Delete(l.columns, atOnce, atOnce+1)
	return smaller
}

func (l *largestColumns) holds(number int) bool {
	return slices.ContainsFunc(l.columns, func(c *plannedColumn) bool { return c.number == number })
}
