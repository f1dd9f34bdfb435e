package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record/rows"
)

func newDecode(t *terminal) command {
	var (
		o       exporters.Options
		salvage bool
	)
	c := &conversion{t: t}
	cmd := &cobra.Command{
		Use:     "decode IN... [-o OUT]",
		Aliases: []string{"convert"},
		Short:   "Write a table as CSV, Excel, SQLite or another format",
		Long: `Decode writes the table in a .zizu file, or in any other input, in the format that the
output's extension names. With no -o it prints UTF-8 CSV. A fixed-width or dBASE source
comes back byte for byte with --to fixed or --to dbf.`,
		Example: `  zizu decode owners.zizu -o owners.xlsx
  zizu decode owners.zizu --to-encoding cp950 -o owners-big5.csv
  zizu decode damaged.zizu --salvage -o rescued.csv
  zizu convert villages.dbf -o villages.db
  zizu convert owners.csv -o villages.db --add
  zizu convert delivery --each -o all.db`,
		Args: cobra.MinimumNArgs(1),
	}
	outputFlags(cmd, &c.output, &o.Force, "the `FILE` or postgres:// URL to write, or with --each a directory (default: standard output)", false)
	c.addFlags(cmd, "write every file, sheet and table by itself, to a directory or a database; an input may be a directory")
	cmd.Flags().BoolVar(&o.Add, "add", false, "add the table to the SQLite database at -o, and keep its other tables")
	addExportFlags(cmd, &o)
	cmd.Flags().StringVar(&o.Layout, "to-layout", "", "layout `FILE` for fixed-width output (default: the source's, or worked out)")
	cmd.Flags().BoolVar(&salvage, "salvage", false, "export what a damaged .zizu file still holds, list the lost rows, and exit 1")
	input := addImportFlags(cmd)

	work := func(ctx context.Context, args []string) (tell, error) {
		src, err := input.source(args, o.Force)
		if err != nil {
			return nil, err
		}
		src.Options.Salvage = salvage
		if c.each {
			batch, err := converter.DecodeEach(ctx, src, c.output, o, c.tellOutcome)
			return func() error { return c.tellBatch(batch) }, err
		}
		o.Stdout = t.rowWriter()
		if isStandardStream(c.output) && isTerminal(t.out) {
			ctx = progress.NewContext(ctx, nil) // the bar would run through the rows
		}
		decoded, err := converter.Decode(ctx, src, c.output, o)
		suggestAdd(err, c.output, o)
		return func() error {
			c.outcome = converter.Outcome{Import: decoded.Import, Export: decoded.Export, Table: decoded.Export.Table}
			t.tellImport(decoded.Import)
			t.tellExport(c.output, decoded.Export)
			for _, line := range salvageWarnings(decoded.Import) {
				t.warn("%s", line)
			}
			if decoded.Import.Damaged {
				return errCheckFailed
			}
			return nil
		}, err
	}
	return c.command(cmd, work)
}

// suggestAdd adds to the refusal to replace a database.
func suggestAdd(err error, output string, o exporters.Options) {
	e, ok := errors.AsType[*rows.Error](err)
	if ok && !o.Add && e.File == output && strings.HasPrefix(e.Hint, "Pass --force") && sqlitedb.IsDatabase(output) {
		e.Hint += " To keep it and put the table in it, pass --add."
	}
}

func salvageWarnings(report importers.Report) (lines []string) {
	if !report.Damaged {
		return nil
	}
	for _, in := range report.Inputs {
		var ranges []string
		lost := 0
		for _, r := range in.Lost {
			ranges = append(ranges, rowRange(r.Start+1, r.End))
			lost += r.End - r.Start
		}
		lines = append(lines, fmt.Sprintf("Salvaged %s, and lost %s: %s", printable(in.Path), count(lost, "row"), cmp.Or(strings.Join(ranges, " "), "the damage touches none")))
	}
	return lines
}
