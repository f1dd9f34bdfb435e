package main

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/converter/report"
	"github.com/zizu-records/zizu/internal/patterns"
)

func newAudit(t *terminal) command {
	var (
		o            report.Options
		asJSON, each bool
	)
	cmd := &cobra.Command{
		Use:   "audit IN...",
		Short: "Compare zizu with the other ways to store a table",
		Long: `Audit stores a table in every way, in a temporary directory: as a .zizu file, as Parquet
and SQLite, and compressed by gzip, bzip2, xz and zstd. It gives the size, the cost and
the time to read each, and says which to choose. The compressors on the PATH are used.

With -o it also writes a report to hand in, as one web page or as a workbook. A report
names files and columns, and holds no cell values.`,
		Example: `  zizu audit owners.csv
  zizu audit owners.csv -o report.html
  zizu audit delivery --each -o report.html
  zizu audit registry.db --table owners --price 0.75 --currency NT$ --lang zh-TW -o 稽核報告.xlsx`,
		Args: cobra.MinimumNArgs(1),
	}
	outputFlags(cmd, &o.Output, &o.Force, "write a report to `FILE`, which ends in .html or .xlsx", false)
	cmd.Flags().BoolVar(&each, "each", false, "audit every file, sheet and table by itself, and give totals; an input may be a directory")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().Float64Var(&o.Price, "price", 0.023, "`PRICE` of one GB for a month")
	cmd.Flags().StringVar(&o.Currency, "currency", "", "`NAME` of the price's currency (default: US$ for the default price)")
	choice(cmd, &o.Lang, "lang", "`LANGUAGE` of the report: … (default en)", "en", "zh-TW")
	input := addImportFlags(cmd)

	work := func(ctx context.Context, args []string) (tell, error) {
		src, err := input.source(args, o.Force)
		if err != nil {
			return nil, err
		}
		if !cmd.Flags().Changed("price") {
			o.Currency = cmp.Or(o.Currency, "US$")
		}
		o.Version = versionName()
		o.Command = "zizu " + shellWords(t.hidden(t.args))
		if each {
			summary, err := report.AuditEach(ctx, src, o, (&conversion{t: t}).tellOutcome)
			return func() error { return t.tellAudits(summary, o, asJSON) }, err
		}
		summary, err := report.Audit(ctx, src, o)
		return func() error { return t.tellAudit(summary, o, asJSON) }, withEachHint(err, "an audit")
	}
	return command{Command: cmd, work: work}
}

func (t *terminal) tellAudit(s *report.Summary, o report.Options, asJSON bool) error {
	t.tellImport(s.Audit.Import)
	if o.Output != "" {
		t.say("Wrote %s", printable(o.Output))
	}
	if asJSON {
		return t.printJSON(s.Audit)
	}
	text := describeChoices(s) + "\n" + describeLayouts(s)
	if len(s.Found) > 0 {
		text += "\n" + wrap(strings.TrimSpace(patterns.List(s.Found, o.Lang)))
	}
	return t.print(text)
}

func describeChoices(s *report.Summary) string {
	if s.Audit.Rows == 0 {
		return wrap(s.Subject + "\n\n" + s.Advice)
	}
	return wrap(s.Subject+"\n\n"+s.Advice) + "\n" + table("lrrrrl", s.Choices) + "\n" + wrap(strings.Join(s.Notes, "\n"))
}

// describeLayouts leaves the costs out, for which a line has no room.
func describeLayouts(s *report.Summary) string {
	const costColumn = 4
	var lines [][]string
	for _, line := range s.Costs {
		lines = append(lines, slices.Delete(slices.Clone(line), costColumn, costColumn+1))
	}
	return table("lrrrr", lines)
}

// auditedTables is what audit --each prints as JSON.
type auditedTables struct {
	Tables []auditedTable     `json:"tables"`
	Total  *converter.Audited `json:"total"`
}

type auditedTable struct {
	Input string             `json:"input"`
	Part  string             `json:"part,omitempty"`
	Audit *converter.Audited `json:"audit,omitempty"`
	Error *failure           `json:"error,omitempty"`
}

func (t *terminal) tellAudits(s *report.Summary, o report.Options, asJSON bool) (err error) {
	t.tellPassedOver(s.Batch.PassedOver)
	t.tellWarnings(s.Batch.Warnings)
	if o.Output != "" && s.Audit != nil {
		t.say("Wrote %s", printable(o.Output))
	}
	result := auditedTables{Total: s.Audit}
	code := exitOK
	for _, outcome := range s.Batch.Outcomes {
		audited := auditedTable{Input: outcome.Input, Part: outcome.Part, Audit: outcome.Audit}
		if outcome.Err != nil {
			audited.Error = t.newFailure(outcome.Err)
		}
		result.Tables = append(result.Tables, audited)
		code = max(code, outcomeCode(outcome))
	}
	switch {
	case asJSON:
		err = t.printJSON(result)
	case s.Audit != nil:
		err = t.print(describeChoices(s) + "\n" + describeTables(s))
	}
	if err == nil && code != exitOK {
		return failedTables(code)
	}
	return err
}

// describeTables shortens long names in the middle, since both ends tell them apart.
func describeTables(s *report.Summary) string {
	const most, half = 25, 12 // columns of the screen
	for _, line := range s.Tables {
		if width := runewidth.StringWidth(line[0]); width > most {
			line[0] = runewidth.Truncate(line[0], half, "") + runewidth.TruncateLeft(line[0], width-half, "~")
		}
	}
	return table("lrrrrr", s.Tables)
}
