package main

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
	"github.com/zizu-records/zizu/samples"
)

func newSample(t *terminal) command {
	var (
		o      exporters.Options
		output string
		n      int
		seed   uint64
		wide   bool
	)
	cmd := &cobra.Command{
		Use:   "sample -o OUT",
		Short: "Generate a made-up vehicle register",
		Long:  "Sample writes a believable table of invented owners and addresses. The same seed gives the same rows.",
		Example: `  zizu sample -o owners.csv
  zizu sample --wide --rows 50000 -o registry.csv
  zizu sample --rows 1000000 --seed 7 --to-encoding cp950 -o owners-big5.csv`,
		Args: cobra.NoArgs,
	}
	outputFlags(cmd, &output, &o.Force, "the `FILE` to write, in any format (default: standard output)", false)
	cmd.Flags().IntVar(&n, "rows", 1000, "`N` rows")
	cmd.Flags().Uint64Var(&seed, "seed", 1, "the generator's seed, any number `N`")
	cmd.Flags().BoolVar(&wide, "wide", false, "18 columns that depend on each other, as in a whole registry")
	addExportFlags(cmd, &o)
	work := func(ctx context.Context, _ []string) (tell, error) {
		if n < 0 || n > rows.MaxRows {
			return nil, rows.Errorf(rows.ErrOption, "--rows cannot be %d", n).WithHint("Use 0 to %s.", number(rows.MaxRows))
		}
		table := samples.New(n, seed)
		if wide {
			table = samples.NewWide(n, seed)
		}
		if o.Format == "" && formats.ByExtension(filepath.Ext(output)).Name == formats.Zizu {
			info, err := converter.EncodeRows(ctx, table, output, record.Options{Force: o.Force})
			return func() error {
				t.say("Wrote %s: %s, %s a record", printable(output), count(info.Rows, "row"), count(info.RecordBytes, "byte"))
				return nil
			}, err
		}
		o.Stdout = t.rowWriter()
		report, err := converter.ExportContext(ctx, table, output, o)
		return func() error {
			t.tellExport(output, report)
			return nil
		}, err
	}
	return command{Command: cmd, work: work, toOutput: true}
}
