package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
)

func newDecode(t *terminal) *cobra.Command {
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

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		src, err := input.source(t, args, o.Force)
		if err != nil {
			return err
		}
		src.Options.Salvage, o.Stdout = salvage, t.rowWriter()
		if streamName(output, "output") != output && isTerminal(t.out) {
			src.Options.Progress = nil // the bar would run through the rows
		}
		decoded, err := converter.Decode(cmd.Context(), src, output, o)
		if err != nil {
			return err
		}
		t.tellImport(decoded.Import)
		t.tellExport(output, decoded.Export)
		if decoded.Import.Damaged {
			t.tellLost(decoded.Import.Inputs)
			return errCheckFailed
		}
		return nil
	}
	return cmd
}

func (t *terminal) tellLost(inputs []importers.Input) {
	for _, in := range inputs {
		var ranges []string
		lost := 0
		for _, r := range in.Lost {
			ranges, lost = append(ranges, rowRange(r.Start+1, r.End)), lost+r.End-r.Start
		}
		t.warn("Salvaged %s, and lost %s: %s", printable(in.Path), count(lost, "row"), cmp.Or(strings.Join(ranges, " "), "the damage touches none"))
	}
}
