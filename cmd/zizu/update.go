package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
)

func newUpdate(t *terminal) command {
	var (
		o      converter.UpdateOptions
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "update FILE CHANGES... [--key COL]...",
		Short: "Add, replace and remove rows of a .zizu file",
		Long: `Update appends the rows of CHANGES, in any format, to a .zizu file. With --key, a row
replaces the one that has its key. The output of zizu diff also removes rows. Several
tables of changes are applied in order.

The whole file is written again, with the same method, indexes and layout. If anything
fails, the old file stays. Two updates of one file take turns.`,
		Example: `  zizu update owners.zizu new.csv
  zizu update owners.zizu corrections.xlsx --key 編號
  zizu diff owners.zizu april.csv -o - | zizu update owners.zizu -`,
		Args: cobra.MinimumNArgs(2),
	}
	cmd.Flags().StringArrayVar(&o.Key, "key", nil, "the `COLUMN` that identifies a row; repeat it for a key of several")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	force := cmd.Flags().BoolP("force", "f", false, "replace an existing --rejects file")
	input := addImportFlags(cmd)

	work := func(ctx context.Context, args []string) (tell, error) {
		changes, err := input.source(args[1:], *force)
		if err != nil {
			return nil, err
		}
		o.Waiting = func() { t.say("Waiting for another update of %s", printable(args[0])) }
		u, err := converter.Update(ctx, args[0], changes, o)
		return func() error { return t.tellUpdated(args[0], u, asJSON) }, err
	}
	return command{Command: cmd, work: work}
}

// updateResult is what update prints as JSON. Its lists take in those of the readings.
type updateResult struct {
	converter.Updated
	RowsRejected int64    `json:"rows_rejected"`
	LeftOut      []string `json:"left_out"`
}

func (t *terminal) tellUpdated(path string, u *converter.Updated, asJSON bool) error {
	result := updateResult{Updated: *u, LeftOut: []string{}}
	for _, r := range u.Imports {
		t.tellImport(r)
		result.RowsRejected += r.Rejected
		result.LeftOut = append(result.LeftOut, r.LeftOut...)
		result.Warnings = append(slices.Clip(result.Warnings), r.Warnings...)
		result.Notes = append(slices.Clip(result.Notes), r.Notes...)
	}
	verdict := "Updated " + printable(path)
	if !u.Written {
		verdict = "Left " + printable(path) + " as it was"
	}
	t.say("%s: %s added, %s changed, %s removed; it has %s", verdict, number(u.Added), number(u.Changed), number(u.Removed), count(u.Rows, "row"))
	if u.Unchanged > 0 {
		t.say("  It had %s of the changes already", count(u.Unchanged, "row"))
	}
	for _, note := range u.Notes {
		t.say("  %s", note)
	}
	t.tellWarnings(u.Warnings)
	if asJSON {
		return t.printJSON(result)
	}
	return nil
}
