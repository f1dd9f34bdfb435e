package exporters

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/tally"
	"github.com/zizu-records/zizu/internal/unique"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// output is what a writer knows of its export, and where it reports.
type output struct {
	ctx    context.Context
	job    *job.Job
	path   string       // empty for standard output
	schema *rows.Schema // its Source.Tail is complete only when the writer is closed
	opt    Options

	sink // unused by a destination that takes rows, and not bytes

	// row is the one being written, from 1, for messages. It is 0 before the first
	// and in Close, where a writer that has held rows back sets it for each.
	row int64

	report   Report
	warnings tally.Tally
	encoding *charset.Encoding // see useEncoding
	mapped   atomic.Int64      // characters that its char map has replaced
	cleanup  []func()
}

// tableName returns the name for a table or a sheet.
func (o *output) tableName() string {
	base := filepath.Base(cmp.Or(o.plainPath, "data"))
	return cmp.Or(o.opt.Table, o.schema.Name, strings.TrimSuffix(base, filepath.Ext(base)), "data")
}

// checkTableName refuses a name that the user gave, if the format had to change it.
func (o *output) checkTableName(fitted string) error {
	if o.opt.Table == "" || o.opt.Table == fitted {
		return nil
	}
	return rows.Errorf(rows.ErrOption, "%s does not allow the name %q", o.report.Format, o.opt.Table).WithHint("It allows %q.", fitted)
}

// onRelease has f run at the very end, whether the output was committed or not. The last comes first.
func (o *output) onRelease(f func()) { o.cleanup = append(o.cleanup, f) }

func (o *output) release() {
	for _, f := range slices.Backward(o.cleanup) {
		f()
	}
	o.cleanup = nil
}

func (o *output) locate(err error) error {
	return rows.InFile(cmp.Or(charset.Printable([]byte(dburl.Safe(o.path))), "standard output"), err)
}

// errorf returns an error about something that the output cannot hold, at the current row.
func (o *output) errorf(format string, args ...any) *rows.Error {
	e := rows.Errorf(rows.ErrData, format, args...)
	e.Row = o.row
	_ = o.locate(e)
	return e
}

// cellErrorf is errorf for the value in a column, or for its name before the first row.
func (o *output) cellErrorf(column int, format string, args ...any) *rows.Error {
	name := cmp.Or(charset.Printable([]byte(o.schema.Columns[column].Name)), fmt.Sprintf("#%d", column+1))
	return o.errorf(format, args...).At(o.row, name)
}

// warn counts a warning about a cell, under a kind such as "renamed columns".
func (o *output) warn(kind string, column int, text string) {
	o.warnings.Add(kind, func() string { return o.cellErrorf(column, "%s", text).Error() })
}

// uniqueNames returns the columns' names for a format that allows no empty or
// repeated ones, and warns of each change. Names are the same if key makes them so.
func (o *output) uniqueNames(key func(string) string) []string {
	return o.makeUnique(o.schema.Names(), key)
}

// makeUnique is uniqueNames for names that the format has already changed. It changes them in place.
func (o *output) makeUnique(names []string, key func(string) string) []string {
	for _, i := range unique.Names(names, key) {
		o.warn("renamed columns", i, fmt.Sprintf("is written as %q, since %s needs a different name for each", names[i], o.report.Format))
	}
	return names
}
