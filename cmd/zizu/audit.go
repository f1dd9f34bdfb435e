package main

import (
	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
)

func newAudit(t *terminal) *cobra.Command {
	var o converter.AuditOptions
	cmd := &cobra.Command{
		Use:   "audit IN...",
		Short: "Measure what a table costs in every layout",
		Args:  cobra.MinimumNArgs(1),
	}
	cmd.Flags().Bool("json", false, "print JSON")
	cmd.Flags().Float64Var(&o.Price, "price", 0.023, "`PRICE` of one GB for a month, in any currency")
	input := addImportFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		src, err := input.source(t, args, false)
		if err != nil {
			return err
		}
		o.Progress = func(step string, done, total int) { t.progress(step, int64(done), int64(total)) }
		audit, err := converter.Audit(cmd.Context(), src, o)
		if err != nil {
			return err
		}
		t.tellImport(audit.Import)
		return t.printJSON(audit)
	}
	return cmd
}
