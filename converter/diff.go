package converter

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/figures"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/rowdiff"
	"github.com/zizu-records/zizu/record/rows"
)

// DiffOptions says how [Diff] compares, and where it writes the changes.
type DiffOptions struct {
	// Key names the columns that identify a row, as for [rows.Schema.Lookup] in the
	// new table. Without one, no row counts as changed, but as removed and added.
	Key []string

	// Output, unless it is empty, gets the table of changes: a column "change", which says
	// "removed", "changed" or "added", and then the new table's columns. It may be a .zizu file.
	Output string
	Export exporters.Options
}

// Differences is the result of [Diff]. Its lists of rows, cells and keys have only the first few.
type Differences struct {
	Equal bool `json:"equal"` // the tables have the same columns and rows, in any order

	Added   int64 `json:"added"`
	Removed int64 `json:"removed"`
	Changed int64 `json:"changed"`
	Same    int64 `json:"same"`

	// Alike is how many removed rows were seen to have an added row that looks like their
	// new version. That guess is made only without a key, and only for some thousands of rows.
	Alike int64 `json:"alike"`

	Key     []string     `json:"key"`
	Columns []DiffColumn `json:"columns"` // those that both tables have, in the new one's order

	RepeatedKeys int64         `json:"repeated_keys"` // the rows with such a key are compared whole
	Repeats      []RepeatedKey `json:"repeats"`

	NullsCompared bool `json:"nulls_compared"` // both tables can tell NULL from empty text
	KindsCompared bool `json:"kinds_compared"` // and 7 from "7"

	Old DiffSide `json:"old"`
	New DiffSide `json:"new"`

	Warnings []string         `json:"warnings"` // apart from those of the two readings
	Export   exporters.Report `json:"-"`        // of the table of changes
}

// DiffColumn says how one column differs.
type DiffColumn struct {
	Name    string        `json:"name"`
	Changed int64         `json:"changed"` // cells, in the changed rows
	Alike   int64         `json:"alike"`   // cells that differ between rows that look alike
	First   []ChangedCell `json:"first"`   // of either sort
}

// ChangedCell is a cell that differs. The values are quoted and safe to print.
type ChangedCell struct {
	OldRow int64    `json:"old_row"`
	NewRow int64    `json:"new_row"`
	Key    []string `json:"key"`
	Old    string   `json:"old"`
	New    string   `json:"new"`
}

// RepeatedKey is a key that several rows of one table have. Its values are quoted and safe to print.
type RepeatedKey struct {
	Key     []string `json:"key"`
	OldRows int64    `json:"old_rows"`
	NewRows int64    `json:"new_rows"`
}

// DiffSide describes one of the two tables.
type DiffSide struct {
	Import importers.Report `json:"-"`
	Rows   int64            `json:"rows"`
	Nulls  int64            `json:"nulls"` // cells

	UnmatchedColumns []string  `json:"unmatched_columns"` // they are not compared
	UnmatchedRows    []LoneRow `json:"unmatched_rows"`    // removed or added, and not like another

	LeftOut  []string `json:"left_out"` // what is in no cell, and so was not compared
	Warnings []string `json:"warnings"`
}

// LoneRow is a row that the other table lacks.
type LoneRow struct {
	Row   int64    `json:"row"`
	Cells []string `json:"cells"` // those that were compared, quoted and safe to print
}

// Diff compares two tables, whatever the order of their rows and columns. It works in
// bounded memory, with temporary files. Differences are results, not errors.
func Diff(ctx context.Context, older, newer Source, o DiffOptions) (*Differences, error) {
	if slices.Contains(older.Paths, "-") && slices.Contains(newer.Paths, "-") {
		return nil, rows.Errorf(rows.ErrOption, "standard input is named for both tables, and can be read only once")
	}
	if older.writesRejects() && older.Options.Rejects == newer.Options.Rejects {
		return nil, rows.Errorf(rows.ErrOption, "the two tables cannot share a rejects file").
			WithHint("Name one for each, with --old-rejects and --new-rejects.")
	}
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Differences, error) {
		if err := cmp.Or(older.list(j), newer.list(j)); err != nil {
			return nil, err
		}
		if o.Output != "" {
			if err := listOutput(j, job.Target{Role: job.Output, Path: o.Output}, cmp.Or[io.Writer](o.Export.Stdout, os.Stdout)); err != nil {
				return nil, err
			}
		}
		p, err := openPair(ctx, j, older, newer)
		if err != nil {
			return nil, err
		}
		defer p.close()
		return diffTables(ctx, p, o)
	})
}

// A differ is one run of Diff.
type differ struct {
	tables  *pair
	options rowdiff.Options
	rows    *rowdiff.Diff
	counts  rowdiff.Counts
}

func diffTables(ctx context.Context, p *pair, o DiffOptions) (_ *Differences, err error) {
	d := &differ{tables: p}
	d.options.Partners = rowdiff.Partners(p.old.Schema().Names(), p.new.Schema().Names())
	d.options.Exactness = exactnessOf(slices.Concat(p.old.Report().Inputs, p.new.Report().Inputs))
	d.options.Key, err = d.findKey(o.Key)
	if err != nil {
		return nil, err
	}
	d.rows = rowdiff.Begin(d.options)
	defer d.rows.Close()
	var written changesWritten
	if o.Output == "" {
		err = d.match(ctx)
	} else {
		written, err = d.matchAndWrite(ctx, o.Output, o.Export)
	}
	if err != nil {
		return nil, err
	}
	result, err := d.summarize(ctx)
	if err != nil {
		return nil, err
	}
	result.Export = written.report
	result.Warnings = append(result.Warnings, written.warnings...)
	return result, nil
}

func (d *differ) match(ctx context.Context) (err error) {
	if err := d.tables.readInto(d.rows); err != nil {
		return err
	}
	d.counts, err = d.rows.Match(ctx)
	return err
}

// findKey returns the key's columns in the new table.
func (d *differ) findKey(names []string) (key []int, err error) {
	older, newer := d.tables.old, d.tables.new
	for _, name := range names {
		column, err := newer.Schema().Lookup(name)
		if err != nil {
			return nil, rows.InFile(newer.name(), err)
		}
		if d.options.Partners[column] == rowdiff.Unmatched {
			return nil, rows.InFile(older.name(), rows.Errorf(rows.ErrOption, "no column is called %q, and a key must be in both tables", newer.Schema().Columns[column].Name).
				WithHint("The columns are %q.", older.Schema().Names()))
		}
		if !slices.Contains(key, column) {
			key = append(key, column)
		}
	}
	return key, nil
}

// exactnessOf returns the finest comparison that all of the inputs can bear.
func exactnessOf(inputs []importers.Input) rowdiff.Exactness {
	exactness := rowdiff.Kinds
	allDBF := true
	for _, in := range inputs {
		allDBF = allDBF && in.Format == formats.DBF
		switch {
		case formats.Named(in.Format).Has(formats.Typed):
		case slices.Contains(in.Flags, "--escape"): // \N is NULL
			exactness = min(exactness, rowdiff.Nulls)
		default:
			exactness = rowdiff.TextOnly
		}
	}
	if allDBF { // its kinds follow from its fields, so only another DBF has the same
		return rowdiff.Kinds
	}
	return exactness
}

// doubts warns of what the counts do not show.
func (r *Differences) doubts() []string {
	warnings := []string{}
	if r.Old.Nulls+r.New.Nulls > 0 && !r.NullsCompared {
		warnings = append(warnings, fmt.Sprintf("NULL was taken for empty text, since a table's format cannot tell them apart; the NULLs are %s in the old table and %s in the new",
			figures.Grouped(r.Old.Nulls), figures.Grouped(r.New.Nulls)))
	}
	return warnings
}
