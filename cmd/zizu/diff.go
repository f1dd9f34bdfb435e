package main

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"
	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record/rows"
)

func newDiff(t *terminal) command {
	var (
		o      converter.DiffOptions
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "diff OLD NEW [--key COL]... [-o CHANGES]",
		Short: "Compare two tables, whatever the order of their rows",
		Long: `Diff compares two tables in any formats. Columns are matched by name, and rows by --key
or, without one, by all of their cells. It counts the rows that were added, removed or
changed, and shows the first differences. It exits 0 if the tables are equal, and 1 if not.

With -o it writes every difference as a table: a column "change", and then the row.

Each flag from --from to --strict applies to both tables. Put old- or new- before its
name for one of them, as in --old-encoding big5 or --new-table owners.`,
		Example: `  zizu diff march.csv april.xlsx --key 編號
  zizu diff march.zizu april.csv --key 編號 -o changes.csv
  zizu diff owners.txt postgres:///registry --old-layout layout.csv --new-table owners`,
		Args: cobra.ExactArgs(2),
	}
	cmd.Flags().StringArrayVar(&o.Key, "key", nil, "the `COLUMN` that identifies a row; repeat it for a key of several")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	outputFlags(cmd, &o.Output, &o.Export.Force, "write the table of changes to `FILE`", false)
	addExportFlags(cmd, &o.Export)
	addSidedFlags(cmd)

	work := func(ctx context.Context, args []string) (tell, error) {
		older, oldErr := sidedSource(cmd, "old-", args[0], o.Export.Force)
		newer, newErr := sidedSource(cmd, "new-", args[1], o.Export.Force)
		if err := cmp.Or(oldErr, newErr); err != nil {
			return nil, err
		}
		if o.Output != "" && t.isStdout(o.Output) {
			if asJSON {
				return nil, rows.Errorf(rows.ErrOption, "--json and the changes cannot both go to standard output").WithHint("Name a file with -o.")
			}
			o.Export.Stdout = t.rowWriter()
			ctx = progress.NewContext(ctx, nil) // the bar would run through the rows
		}
		d, err := converter.Diff(ctx, older, newer, o)
		return func() error { return t.tellDifferences(d, o.Output, asJSON) }, err
	}
	// Standard output takes the result, unless it takes the changes.
	begin := func(j *job.Job, _ []string) error {
		if o.Output != "" && t.isStdout(o.Output) {
			return nil
		}
		return j.WritesStdout(t.out)
	}
	return command{Command: cmd, work: work, begin: begin, toOutput: true}
}

func (t *terminal) tellDifferences(d *converter.Differences, output string, asJSON bool) (err error) {
	t.tellSide("old", d.Old.Import)
	t.tellSide("new", d.New.Import)
	if output != "" {
		t.tellExport(output, d.Export)
	}
	t.tellWarnings(d.Warnings)
	switch {
	case asJSON:
		err = t.printJSON(d)
	case output != "" && t.isStdout(output):
		t.say("%s", strings.TrimSuffix(describeDifferences(d), "\n"))
	default:
		err = t.print(describeDifferences(d))
	}
	if !d.Equal { // even if the pipe has closed
		return errCheckFailed
	}
	return err
}

// tellSide says how one of the tables was read.
func (t *terminal) tellSide(side string, r importers.Report) {
	for _, in := range r.Inputs {
		t.say("Read the %s table, %s, as %s: %s", side, printable(streamName(in.Path, "input")), shellWords(in.Flags), count(r.Rows, "row"))
	}
	for _, note := range r.Notes {
		t.say("  %s", note)
	}
	for _, sentence := range r.LeftOut {
		t.warn("left out: of the %s table, %s", side, sentence)
	}
	t.tellWarnings(r.Warnings)
}

func describeDifferences(d *converter.Differences) string {
	text := fmt.Sprintf("The tables differ. Rows: %s added, %s removed, %s changed, %s the same.\n", number(d.Added), number(d.Removed), number(d.Changed), number(d.Same))
	if d.Equal {
		text = fmt.Sprintf("The tables are equal: they have the same %s.\n", count(d.Same, "row"))
	}
	switch {
	case !d.NullsCompared:
		text += "Cells were compared as text: at least one format has no NULL.\n"
	case !d.KindsCompared:
		text += "Cells were compared as text or NULL: at least one format has no numbers.\n"
	}
	text += describeUnmatched("old", d.Old.UnmatchedColumns) + describeUnmatched("new", d.New.UnmatchedColumns)
	text += describeRepeats(d) + describeColumns(d)
	text += describeLoneRows("Removed", d.Old.UnmatchedRows, d.Removed-d.Alike)
	return text + describeLoneRows("Added", d.New.UnmatchedRows, d.Added-d.Alike)
}

func describeUnmatched(side string, columns []string) string {
	if len(columns) == 0 {
		return ""
	}
	quoted := make([]string, len(columns))
	for i, name := range columns {
		quoted[i] = strconv.Quote(name) // which shows a space that has no width
	}
	return fmt.Sprintf("Columns only in the %s table, which were not compared: %s\n", side, strings.Join(quoted, ", "))
}

func describeRepeats(d *converter.Differences) string {
	if d.RepeatedKeys == 0 {
		return ""
	}
	var lines []string
	for _, r := range d.Repeats {
		lines = append(lines, fmt.Sprintf("%s: %s of the old table, and %s of the new", strings.Join(r.Key, ", "), count(r.OldRows, "row"), number(r.NewRows)))
	}
	lines = andMore(lines, d.RepeatedKeys, "key")
	return "\nRepeated keys, whose rows count as removed and added if they differ:\n" + indented(lines)
}

func describeColumns(d *converter.Differences) string {
	var columns []string
	for _, c := range d.Columns {
		if len(c.First) == 0 {
			continue
		}
		lines := []string{printable(c.Name) + ": " + count(c.Changed+c.Alike, "cell")}
		for _, cell := range c.First {
			place := fmt.Sprintf("old row %d, new row %d", cell.OldRow, cell.NewRow)
			if len(cell.Key) > 0 {
				place = "key " + strings.Join(cell.Key, ", ") + " (" + place + ")"
			}
			lines = append(lines, fmt.Sprintf("%s: %s → %s", place, cell.Old, cell.New))
		}
		columns = append(columns, strings.Join(lines, "\n"))
	}
	switch {
	case d.Alike > 0:
		return fmt.Sprintf("\nWithout --key, a changed row counts as removed and added. That seems true of %s:\n", count(d.Alike, "row")) + indented(columns)
	case d.Changed > 0:
		return "\nChanged:\n" + indented(columns)
	}
	return ""
}

// describeLoneRows lists the first of total rows under a heading, each on one line.
func describeLoneRows(heading string, first []converter.LoneRow, total int64) string {
	const width = 160
	if total == 0 {
		return ""
	}
	var lines []string
	for _, r := range first {
		lines = append(lines, runewidth.Truncate(fmt.Sprintf("row %d: %s", r.Row, strings.Join(r.Cells, ", ")), width, "…"))
	}
	return "\n" + heading + ":\n" + indented(andMore(lines, total, "row"))
}

// andMore ends a list that shows only the first of total things.
func andMore(lines []string, total int64, noun string) []string {
	if more := total - int64(len(lines)); more > 0 {
		return append(lines, "and "+count(more, noun)+" more")
	}
	return lines
}
