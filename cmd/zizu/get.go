package main

import (
	"context"
	"iter"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

func newGet(t *terminal) command {
	var s selection
	cmd := &cobra.Command{
		Use:   "get FILE ROW...",
		Short: "Print rows by number",
		Long:  "Get prints rows of a .zizu file as CSV. Rows count from 1, and 10-20 is a range.",
		Example: `  zizu get owners.zizu 1 500 10-20
  zizu get owners.zizu 7 --groups`,
		Args: cobra.MinimumNArgs(2),
	}
	cmd.Flags().BoolVar(&s.groups, "groups", false, "show how each value is cut, as in (中央)(科學)(研究院)")
	s.addFlags(cmd)
	work := func(ctx context.Context, args []string) (tell, error) {
		return nil, withFile(ctx, args[0], func(f *record.File, _ string) error {
			numbers, err := parseRows(args[1:], f.Len())
			if err == nil {
				_, err = s.print(ctx, t, f, numbers)
			}
			return err
		})
	}
	return command{Command: cmd, work: work}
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
