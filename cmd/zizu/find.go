package main

import (
	"fmt"
	"iter"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

func newFind(t *terminal) *cobra.Command {
	var (
		q                 record.Query
		onlyCount, asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "find FILE COL=VALUE",
		Short: "Print the rows that have a value",
		Long: `Find prints the rows of a .zizu file in which a column has a value, each after its row
number. It exits 1 if there are none. COL= finds empty values, and --null finds NULL.
It is quick on any file, and quicker on one encoded with --index COL.`,
		Example: `  zizu find owners.zizu 車主=陳怡君
  zizu find owners.zizu 地址=新竹市 --prefix --count`,
		Args: cobra.ExactArgs(2),
	}
	cmd.Flags().BoolVar(&q.Prefix, "prefix", false, "find the values that begin with VALUE")
	cmd.Flags().BoolVar(&q.Null, "null", false, "find NULL; give COL with no VALUE")
	cmd.Flags().BoolVar(&onlyCount, "count", false, "print only how many rows match")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object for each row")
	cmd.MarkFlagsMutuallyExclusive("prefix", "null")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		f, closeFile, err := converter.OpenFile(args[0])
		if err != nil {
			return err
		}
		defer closeFile()
		column, err := parseCondition(args[1], f.Schema(), &q)
		if err != nil {
			return rows.InFile(args[0], err)
		}
		var found int64
		if onlyCount {
			found, err = t.printCount(f.Find(column, q), asJSON)
		} else {
			selection := converter.Select(f, f.Find(column, q), converter.Selection{Numbered: true})
			defer selection.Close()
			found, err = t.printRows(selection, asJSON)
		}
		if err == nil && found == 0 {
			t.say("No row matches.")
			return errCheckFailed
		}
		return err
	}
	return cmd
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
			q.Text = condition[i+1:]
			return column, nil
		} else if i == first {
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
