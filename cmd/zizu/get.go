package main

import (
	"iter"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/record/rows"
)

func newGet(t *terminal) *cobra.Command {
	var groups, asJSON bool
	cmd := &cobra.Command{
		Use:   "get FILE ROW...",
		Short: "Print rows by number",
		Long:  "Get prints rows of a .zizu file as CSV. Rows count from 1, and 10-20 is a range.",
		Example: `  zizu get owners.zizu 1 500 10-20
  zizu get owners.zizu 7 --groups`,
		Args: cobra.MinimumNArgs(2),
	}
	cmd.Flags().BoolVar(&groups, "groups", false, "show how each value is cut, as in (中央)(科學)(研究院)")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object for each row")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		f, closeFile, err := converter.OpenFile(args[0])
		if err != nil {
			return err
		}
		defer closeFile()
		numbers, err := parseRows(args[1:], f.Len())
		if err != nil {
			return rows.InFile(args[0], err)
		}
		selection := converter.Select(f, numbers, converter.Selection{Groups: groups})
		defer selection.Close()
		_, err = t.printRows(selection, asJSON)
		return err
	}
	return cmd
}

// parseRows returns the rows, counted from 0, that arguments like 7 and 10-20 name.
func parseRows(args []string, total int) (iter.Seq2[int, error], error) {
	var ranges [][2]int
	for _, arg := range args {
		from, to, isRange := strings.Cut(arg, "-")
		if !isRange {
			to = from
		}
		first, err1 := strconv.Atoi(from)
		last, err2 := strconv.Atoi(to)
		switch {
		case err1 != nil || err2 != nil || first < 1 || last < first:
			return nil, rows.Errorf(rows.ErrOption, "%q is not a row or a range of rows", arg).WithHint("Rows count from 1, as in 7 or 10-20.")
		case last > total:
			return nil, rows.Errorf(rows.ErrOption, "there is no row %d: the table has %s", last, count(total, "row"))
		}
		ranges = append(ranges, [2]int{first - 1, last})
	}
	return func(yield func(int, error) bool) {
		for _, r := range ranges {
			for row := r[0]; row < r[1]; row++ {
				if !yield(row, nil) {
					return
				}
			}
		}
	}, nil
}

// printRows prints a table as CSV or JSON Lines, and returns how many rows it had.
func (t *terminal) printRows(r rows.Reader, asJSON bool) (int64, error) {
	o := exporters.Options{Stdout: t.rowWriter()}
	if asJSON {
		o.Format = "jsonl"
	}
	report, err := converter.Export(r, "-", o)
	t.tellWarnings(report.Warnings)
	return report.Rows, err
}
