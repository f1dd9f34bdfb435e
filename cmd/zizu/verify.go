package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/record/rows"
)

func newVerify(t *terminal) command {
	var (
		against   []string
		sameOrder bool
		asJSON    bool
	)
	cmd := &cobra.Command{
		Use:   "verify FILE... | FILE --against SOURCE...",
		Short: "Check .zizu files, by themselves or against a source",
		Long: `Verify checks every byte against its checksum, every cell against the digest taken when
the source was read, and every index. With --against it also compares each cell with a
source, which it reads with the import flags that the file was made with. The source's
rows may be in another order, and the verdict then says so. It exits 1 if anything is wrong.

Several files are checked each by itself, and the run ends with a table of results.

A source that was misread when it was encoded is misread again here. So the verdict
repeats the warnings and notes of that reading, and names all that is in no cell.`,
		Example: `  zizu verify owners.zizu
  zizu verify owners.zizu --against owners.csv
  zizu verify archive/*.zizu`,
		Args: cobra.MinimumNArgs(1),
	}
	cmd.Flags().StringArrayVar(&against, "against", nil, "compare with the table in `SOURCE`; several are joined")
	cmd.Flags().BoolVar(&sameOrder, "same-order", false, "fail unless the source has its rows in the file's order")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON; for several files, one object a line")
	force := cmd.Flags().BoolP("force", "f", false, "replace an existing --rejects file")
	input := addImportFlags(cmd)
	work := func(ctx context.Context, args []string) (tell, error) {
		if !shellExpands {
			args = expandWildcards(args)
		}
		if len(args) > 1 && len(against) == 0 {
			if !slices.ContainsFunc(args[1:], mayBeZizu) {
				return nil, rows.Errorf(rows.ErrOption, "verify checks .zizu files, and %s is named like a source", dburl.Safe(args[1])).
					WithHint("To compare the file with it, put --against before it.")
			}
			files := t.verifyMany(ctx, args)
			return func() error { return t.tellChecked(files, asJSON) }, nil
		}
		src, err := input.source(append(against, args[1:]...), *force)
		if err != nil {
			return nil, err
		}
		v, err := converter.Verify(ctx, args[0], src)
		if err != nil {
			return nil, err
		}
		if c := v.Against; sameOrder && c != nil && c.Order != converter.OrderSame {
			c.Mismatches = append(c.Mismatches, "--same-order asks for the rows in the file's order")
			v.OK = false
		}
		return func() error { return t.tellVerdict(args[0], v, asJSON) }, nil
	}
	return command{Command: cmd, work: work}
}

func (t *terminal) tellVerdict(name string, v *converter.Verification, asJSON bool) (err error) {
	if v.Against != nil {
		t.tellImport(v.Against.Import)
	}
	if asJSON {
		err = t.printJSON(checkedFile{File: dburl.Safe(name), Verification: v})
	} else {
		err = t.print(describeVerification(printable(name), v))
	}
	if !v.OK { // even if the pipe has closed
		return errCheckFailed
	}
	return err
}

func describeVerification(name string, v *converter.Verification) string {
	if len(v.Problems) > 0 {
		return name + " is damaged.\n" + describeProblems(v.Problems)
	}
	text := fmt.Sprintf("%s is sound: the checksums and the digest of its %s match.\n", name, count(v.Rows, "row"))
	if c := v.Against; c != nil {
		text += describeComparison(c, v.OK) + describeReading(c, v.Hidden)
	}
	return text + describeHidden(v.Hidden)
}

func describeProblems(problems []converter.Problem) string {
	var b strings.Builder
	for _, p := range problems {
		where := "the file"
		if p.Section != "" {
			where = "section " + p.Section
		}
		fmt.Fprintf(&b, "  %s: %s\n    rows affected: %s\n", printable(where), p.What, affectedRows(p))
	}
	return b.String() + "zizu decode --salvage exports the rows that can still be read.\n"
}

func describeComparison(c *converter.Comparison, equal bool) string {
	source := "the source"
	if len(c.LeftOut)+len(c.Hidden)+len(c.Warnings)+len(c.Notes) > 0 {
		source = "the source as it was read"
	}
	switch {
	case equal && c.KindsCompared:
		return "It equals " + source + ", cell for cell.\n" + describeOrder(c.Order)
	case equal:
		return "It equals " + source + ", cell for cell, as text: that format cannot tell NULL from empty.\n" + describeOrder(c.Order)
	}
	var cells []string
	for _, d := range c.Differences {
		cells = append(cells, fmt.Sprintf("row %d, column %s: the file has %s, and the source %s", d.Row, printable(d.Column), d.File, d.Source))
	}
	text := "It differs from " + source + ".\n" + indented(slices.Concat(c.Mismatches, andMore(cells, int64(c.DifferentCells), "cell")))
	if c.ChangedRows+c.OnlyInFile+c.OnlyInSource > 0 {
		text += fmt.Sprintf("Rows that differ: %s changed, %s only in the file, %s only in the source.\n", number(c.ChangedRows), number(c.OnlyInFile), number(c.OnlyInSource))
	}
	text += describeOrder(c.Order)
	text += describeLoneRows("Only in the file", c.FirstOnlyInFile, int64(c.OnlyInFile))
	return text + describeLoneRows("Only in the source", c.FirstOnlyInSource, int64(c.OnlyInSource))
}

func describeOrder(order string) string {
	switch order {
	case converter.OrderDifferent:
		return "The source has its rows in another order, so they were matched by their cells, as zizu diff does.\n"
	case converter.OrderNone:
		return "The source keeps its rows in no order, so they were matched by their cells, as zizu diff does.\n"
	}
	return ""
}

// describeReading says what the comparison could not show, for it repeats the reading that made the file.
func describeReading(c *converter.Comparison, hiddenInFile []string) string {
	text := ""
	dropped := slices.DeleteFunc(slices.Clone(c.Hidden), func(s string) bool { return slices.Contains(hiddenInFile, s) })
	if outside := slices.Concat(c.LeftOut, dropped); len(outside) > 0 {
		text += "Not all of the source is in the table:\n" + indented(outside)
	}
	if len(c.Warnings) > 0 {
		text += "The reading gave warnings, and equal cells do not show that it is the right one:\n" + indented(c.Warnings)
	}
	if len(c.Notes) > 0 {
		text += "Noticed in the reading:\n" + indented(c.Notes)
	}
	return text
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
		total += r.Last - r.First + 1
		if i < shown {
			ranges = append(ranges, rowRange(r.First, r.Last))
		} else if i == shown {
			ranges = append(ranges, "… (--json lists them all)")
		}
	}
	return fmt.Sprintf("%s in all: %s", number(total), strings.Join(ranges, " "))
}
