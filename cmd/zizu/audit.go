package main

import (
	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter/report"
)

func newAudit(t *terminal) *cobra.Command {
	var (
		o      report.Options
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "audit IN...",
		Short: "Measure what a table costs in every layout",
		Long: `Audit writes a table in every layout, in a temporary directory, and compares the sizes:
padded and variable-length text, partitioned and phrase-coded records, SQLite, and
archives. It recommends the smallest layout that reads any row at once.

With -o it also writes a report to hand in, as one web page or as a workbook. A report
names files and columns, and holds no cell values.`,
		Example: `  zizu audit owners.csv
  zizu audit owners.csv -o report.html
  zizu audit registry.db --table owners --price 0.75 --lang zh-TW -o 稽核報告.xlsx
  zizu audit owners.csv --json`,
		Args: cobra.MinimumNArgs(1),
	}
	outputFlags(cmd, &o.Output, &o.Force, "write a report to `FILE`, which ends in .html or .xlsx", false)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().Float64Var(&o.Price, "price", 0.023, "`PRICE` of one GB for a month, in any currency")
	choice(cmd, &o.Lang, "lang", "`LANGUAGE` of the report: … (default en)", "en", "zh-TW")
	input := addImportFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		src, err := input.source(t, args, o.Force)
		if err != nil {
			return err
		}
		o.Progress = func(step string, done, total int) { t.progress(step, int64(done), int64(total)) }
		o.Version, o.Command = versionName(), "zizu "+shellWords(t.args)
		summary, err := report.Audit(cmd.Context(), src, o)
		if err != nil {
			return err
		}
		t.tellImport(summary.Audit.Import)
		if o.Output != "" {
			t.say("Wrote %s", printable(o.Output))
		}
		if asJSON {
			return t.printJSON(summary.Audit)
		}
		return t.print(table("lrrrrr", summary.Costs) + "\n" + summary.Advice + "\n")
	}
	return cmd
}
