package main

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/progress"
)

func newDecode(t *terminal) command {
	var (
		o       exporters.Options
		output  string
		salvage bool
	)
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
  zizu convert villages.dbf -o villages.db`,
		Args: cobra.MinimumNArgs(1),
	}
	outputFlags(cmd, &output, &o.Force, "the `FILE` to write (default: standard output)", false)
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
		o.Stdout = t.rowWriter()
		if isStandardStream(output) && isTerminal(t.out) {
			ctx = progress.NewContext(ctx, nil) // the bar would run through the rows
		}
		decoded, err := converter.Decode(ctx, src, output, o)
		return func() error {
			t.tellImport(decoded.Import)
			t.tellExport(output, decoded.Export)
			if decoded.Import.Damaged {
				t.tellSalvaged(decoded.Import.Inputs)
				return errCheckFailed
			}
			return nil
		}, err
	}
	return command{Command: cmd, work: work, toOutput: true}
}

func (t *terminal) tellSalvaged(inputs []importers.Input) {
	for _, in := range inputs {
		var ranges []string
		lost := 0
		for _, r := range in.Lost {
			ranges = append(ranges, rowRange(r.Start+1, r.End))
			lost += r.End - r.Start
		}
		t.warn("Salvaged %s, and lost %s: %s", printable(in.Path), count(lost, "row"), cmp.Or(strings.Join(ranges, " "), "the damage touches none"))
	}
}
