package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/record/rows"
)

func newVerify(t *terminal) *cobra.Command {
	var (
		against []string
		asJSON  bool
	)
	cmd := &cobra.Command{
		Use:   "verify FILE [--against SOURCE...]",
		Short: "Check a .zizu file, by itself or against its source",
		Long: `Verify checks every byte against its checksum, every cell against the digest taken when
the source was read, and every index. With --against it also compares each cell with a
source, which it reads with the import flags that the file was made with. It exits 1 if
anything is wrong.`,
		Example: `  zizu verify owners.zizu
  zizu verify owners.zizu --against owners.csv`,
		Args: cobra.MinimumNArgs(1),
	}
	cmd.Flags().StringArrayVar(&against, "against", nil, "compare with the table in `SOURCE`; several are joined")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	force := cmd.Flags().BoolP("force", "f", false, "replace an existing --rejects file")
	input := addImportFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 1 && len(against) == 0 {
			return rows.Errorf(rows.ErrOption, "verify checks one file at a time").WithHint("To compare it with a source, put --against before that.")
		}
		src, err := input.source(t, append(against, args[1:]...), *force)
		if err != nil {
			return err
		}
		v, err := converter.Verify(cmd.Context(), args[0], src)
		if err != nil {
			return err
		}
		if v.Against != nil {
			t.tellImport(v.Against.Import)
		}
		if asJSON {
			err = t.printJSON(v)
		} else {
			err = t.print(describeVerification(printable(args[0]), v))
		}
		if !v.OK { // even if the pipe has closed
			return errCheckFailed
		}
		return err
	}
	return cmd
}

func describeVerification(name string, v *converter.Verification) string {
	var b strings.Builder
	if len(v.Problems) > 0 {
		fmt.Fprintf(&b, "%s is damaged.\n", name)
		for _, p := range v.Problems {
			where := "the file"
			if p.Section != "" {
				where = "section " + p.Section
			}
			fmt.Fprintf(&b, "  %s: %s\n    rows affected: %s\n", printable(where), p.What, affectedRows(p))
		}
		return b.String() + "zizu decode --salvage exports the rows that can still be read.\n"
	}
	fmt.Fprintf(&b, "%s is sound: the checksums and the digest of its %s match.\n", name, count(v.Rows, "row"))
	c := v.Against
	switch {
	case c == nil:
	case v.OK && c.KindsCompared:
		b.WriteString("It equals the source, cell for cell.\n")
	case v.OK:
		b.WriteString("It equals the source, cell for cell, as text: that format cannot tell NULL from empty.\n")
	default:
		b.WriteString("It differs from the source.\n")
		for _, m := range c.Mismatches {
			fmt.Fprintf(&b, "  %s\n", m)
		}
		for _, d := range c.Differences {
			fmt.Fprintf(&b, "  row %d, column %s: the file has %s, and the source %s\n", d.Row, printable(d.Column), d.File, d.Source)
		}
		if more := c.DifferentCells - len(c.Differences); more > 0 {
			fmt.Fprintf(&b, "  and %s more\n", count(more, "cell"))
		}
	}
	return b.String()
}

func affectedRows(p converter.Problem) string {
	const shown = 20
	if len(p.Rows) == 0 {
		if p.AllRows {
			return "all"
		}
		return "none"
	}
	var ranges []string
	total := 0
	for i, r := range p.Rows {
		if total += r.Last - r.First + 1; i < shown {
			ranges = append(ranges, rowRange(r.First, r.Last))
		} else if i == shown {
			ranges = append(ranges, "… (--json lists them all)")
		}
	}
	return fmt.Sprintf("%s in all: %s", number(total), strings.Join(ranges, " "))
}
