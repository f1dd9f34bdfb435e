package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

func newLayout(t *terminal) command {
	var (
		o      converter.InferOptions
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "layout IN [-o LAYOUT.csv]",
		Short: "Work out the fields of fixed-width text",
		Long: `Layout finds the length of fixed-width records, with or without line ends, and
the places where fields are likely to begin. It shows a few records under a
ruler, with | before each field and ? before one that it is unsure of.

-o writes the fields as a layout. Name its columns, join or part any that are
wrong, and pass it to any command as --layout.`,
		Example: `  zizu layout owners.txt
  zizu layout owners.txt -o owners.layout.csv
  zizu layout host.dat --encoding cp937 --record-length 120`,
		Args: cobra.ExactArgs(1),
	}
	outputFlags(cmd, &o.Output, &o.Force, "write a layout to edit to `FILE`", false)
	flags := cmd.Flags()
	flags.BoolVar(&asJSON, "json", false, "print JSON")
	choice(cmd, &o.Input.Encoding, "encoding", "input `ENCODING`: … (default: detected)", encodings...)
	flags.StringVar(&o.Input.Member, "member", "", "`NAME` of the file to read in a ZIP archive")
	choice(cmd, &o.Input.LayoutUnit, "layout-unit", "`UNIT` of the layout: … (default: detected)", "bytes", "chars")
	flags.IntVar(&o.Input.RecordLength, "record-length", 0, "a record is `N` long, without any line end (default: detected)")
	flags.IntVar(&o.Input.SkipRows, "skip-rows", 0, "`N` records lie above the first row")

	work := func(ctx context.Context, args []string) (tell, error) {
		if asJSON && o.Output == "-" {
			return nil, rows.Errorf(rows.ErrOption, "--json and -o - both need standard output").WithHint("Give the layout a name.")
		}
		layout, err := converter.InferLayout(ctx, args[0], o)
		return func() error {
			defer t.tellLayoutUse(args[0], o.Output, layout)
			switch {
			case o.Output == "-":
				return nil
			case asJSON:
				return t.printJSON(layout)
			}
			return t.print(describeLayout(layout))
		}, err
	}
	return command{Command: cmd, work: work}
}

// tellLayoutUse gives the warnings, and says what to do next.
func (t *terminal) tellLayoutUse(input, output string, l *importers.InferredLayout) {
	t.tellWarnings(l.Warnings)
	switch output {
	case "":
		t.say("Pass -o FILE to write this as a layout.")
	case "-":
		t.say("Use this layout with %s", shellWords(l.Flags))
	default:
		next := slices.Concat([]string{"zizu", "decode", input, "--layout", output}, l.Flags)
		t.say("Wrote %s: check it, name its columns, and then run", printable(output))
		t.say("  %s", printable(shellWords(next)))
	}
}

func describeLayout(l *importers.InferredLayout) string {
	var b strings.Builder
	unit := "byte"
	if l.Unit == "chars" {
		unit = "character"
	}
	ends := "with no line ends"
	if l.LineEnds {
		ends = "a line each"
	}
	fmt.Fprintf(&b, "%s of %s in %s, %s\n", count(l.Records, "record"), count(l.RecordLength, unit), l.Encoding, ends)
	b.WriteString(drawRecords(l))

	lines := [][]string{{"column", "start", "length", "holds", ""}}
	for _, f := range l.Fields {
		if f.Doubt != "" {
			lines[0][4] = "unsure of its start, because"
		}
		lines = append(lines, []string{f.Name, strconv.Itoa(f.Start), strconv.Itoa(f.Length), f.Holds, f.Doubt})
	}
	b.WriteString("\n" + table("lrrll", lines))
	return b.String()
}
