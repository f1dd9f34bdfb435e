package converter

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/patch"
	"github.com/zizu-records/zizu/internal/rowdiff"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

type changesWritten struct {
	report   exporters.Report
	warnings []string
}

// matchAndWrite compares the tables, and writes the table of changes.
func (d *differ) matchAndWrite(ctx context.Context, output string, o exporters.Options) (w changesWritten, err error) {
	table := &changesTable{ctx: ctx, differ: d, schema: changesSchema(d.tables.new.Schema())}
	if o.Format == "" && !dburl.Is(output) && formats.ByExtension(filepath.Ext(output)).Name == formats.Zizu {
		_, err = EncodeRows(ctx, table, output, record.Options{Force: o.Force})
		w.report = exporters.Report{Format: formats.Zizu, Rows: d.counts.Removed + d.counts.Changed + d.counts.Added}
	} else {
		w.report, err = ExportContext(ctx, table, output, o)
	}
	if err != nil {
		return w, err
	}
	w.warnings = slices.Clone(w.report.Warnings)
	w.report.Warnings = nil
	if table.hasKinds && !formats.Named(w.report.Format).Has(formats.Typed) && w.report.Format != formats.JSONL {
		w.warnings = append(w.warnings, "the changes have NULLs, numbers or blobs, which "+w.report.Format+" does not keep apart from text\n"+
			"To keep them, name a .zizu file or a database with -o.")
	}
	if older, newer := d.unmatchedColumns(); len(older)+len(newer) > 0 {
		w.warnings = append(w.warnings, "the changes are not enough to make the new table from the old one, since their columns differ")
	}
	return w, nil
}

// changesSchema leaves the table's columns their names. If one of them is "change",
// in any letter case, the first column gives way and is "change_".
func changesSchema(table *rows.Schema) *rows.Schema {
	name := patch.ChangeColumn
	for slices.ContainsFunc(table.Columns, func(c rows.Column) bool { return strings.EqualFold(c.Name, name) }) {
		name += "_"
	}
	return &rows.Schema{
		Name:    "changes",
		Columns: slices.Concat([]rows.Column{{Name: name}}, table.Columns),
		Source:  rows.Source{Format: table.Source.Format, Encoding: table.Source.Encoding}, // they give the types their meaning
	}
}

// A changesTable is a rows.Reader. The comparison waits for its first Read, so that
// an output which cannot be begun is refused before that work.
type changesTable struct {
	ctx      context.Context
	differ   *differ
	schema   *rows.Schema
	changes  *rowdiff.Changes
	values   []rows.Value
	hasKinds bool // a cell so far was not text
}

func (t *changesTable) Schema() *rows.Schema { return t.schema }

func (t *changesTable) Read() (rows.Row, error) {
	if t.changes == nil {
		if err := t.differ.match(t.ctx); err != nil {
			return rows.Row{}, err
		}
		t.changes = t.differ.rows.Changes(t.ctx)
	}
	c, err := t.changes.Read()
	if err != nil {
		return rows.Row{}, err
	}
	word, row := patch.RowChanged, c.New
	switch {
	case c.Removed():
		word, row = patch.RowRemoved, c.Old
	case c.Added():
		word = patch.RowAdded
	}
	t.hasKinds = t.hasKinds || slices.ContainsFunc(row.Values, func(v rows.Value) bool { return v.Kind != rows.Text })
	t.values = append(t.values[:0], rows.Value{Data: []byte(word)})
	t.values = append(t.values, row.Values...)
	return rows.Row{Values: t.values}, nil
}
