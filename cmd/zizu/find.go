package main

import (
	"context"
	"fmt"
	"iter"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func newFind(t *terminal) command {
	var (
		q         record.Query
		s         = selection{numbered: true}
		onlyCount bool
	)
	cmd := &cobra.Command{
		Use:   "find FILE COL=VALUE",
		Short: "Print the rows that have a value",
		Long: `Find prints the rows of a .zizu file in which a column has a value, each after its row
number. It exits 1 if there are none. COL= finds empty values, and --null finds NULL.
It is quick on any file, and quicker on one encoded with --index COL.`,
		Example: `  zizu find owners.zizu 車主=陳怡君
  zizu find owners.zizu 地址=新竹市 --prefix --count
  zizu find owners.zizu 地址=中山路 --contains`,
		Args: cobra.ExactArgs(2),
	}
	cmd.Flags().BoolVar(&q.Prefix, "prefix", false, "find the values that begin with VALUE")
	cmd.Flags().BoolVar(&q.Contains, "contains", false, "find the values that have VALUE anywhere")
	cmd.Flags().BoolVar(&q.Null, "null", false, "find NULL; give COL with no VALUE")
	cmd.Flags().BoolVar(&onlyCount, "count", false, "print only how many rows match")
	s.addFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("prefix", "contains", "null")
	find := func(ctx context.Context, f *record.File, condition string) (found int64, err error) {
		column, err := parseCondition(condition, f.Schema(), &q)
		if err != nil {
			return 0, err
		}
		if onlyCount {
			return t.printCount(f.Find(column, q), s.asJSON)
		}
		return s.print(ctx, t, f, f.Find(column, q))
	}
	work := func(ctx context.Context, args []string) (tell, error) {
		return nil, withFile(ctx, args[0], func(f *record.File, _ string) error {
			found, err := find(ctx, f, args[1])
			if err == nil && found == 0 {
				t.say("No row matches.")
				return errCheckFailed
			}
			return err
		})
	}
	return command{Command: cmd, work: work}
}

// parseCondition cuts COL=VALUE after the first name that is a column's, since
// both may hold an equals sign.
func parseCondition(condition string, schema *rows.Schema, q *record.Query) (column int, err error) {
	if q.Null {
		return schema.Lookup(strings.TrimSuffix(condition, "="))
	}
	err = rows.Errorf(rows.ErrOption, "%q is not a condition", condition).WithHint("Write COL=VALUE.")
	first := strings.IndexByte(condition, '=')
	for i, c := range condition {
		if c != '=' {
			continue
		}
		column, unknown := schema.Lookup(condition[:i])
		if unknown == nil {
			q.Text = string(charset.UTF8.Decode(nil, []byte(condition[i+1:]))) // marks stray bytes, as importing did
			return column, nil
		}
		if i == first {
			err = unknown
		}
	}
	return 0, err
}

func (t *terminal) printCount(matches iter.Seq2[int, error], asJSON bool) (n int64, err error) {
	for _, err := range matches {
		if err != nil {
			return 0, err
		}
		n++
	}
	if asJSON {
		return n, t.print(fmt.Sprintf("{\"count\":%d}\n", n))
	}
	return n, t.print(fmt.Sprintln(n))
}
