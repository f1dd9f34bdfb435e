package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter/report"
	"github.com/zizu-records/zizu/internal/patterns"
)

func newAudit(t *terminal) command {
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

	work := func(ctx context.Context, args []string) (tell, error) {
		src, err := input.source(args, o.Force)
		if err != nil {
			return nil, err
		}
		o.Version = versionName()
		o.Command = "zizu " + shellWords(t.hidden(t.args))
		summary, err := report.Audit(ctx, src, o)
		return func() error {
			t.tellImport(summary.Audit.Import)
			if o.Output != "" {
				t.say("Wrote %s", printable(o.Output))
			}
			if asJSON {
				return t.printJSON(summary.Audit)
			}
			return t.print(table("lrrrrr", summary.Costs) + "\n" + patterns.List(summary.Found, o.Lang) + summary.Advice + "\n")
		}, err
	}
	return command{Command: cmd, work: work}
}
