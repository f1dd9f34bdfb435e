package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
)

func newStats(t *terminal) command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "stats IN...",
		Short: "Study the lengths of each column, and choose L",
		Long: `Stats shows each column's lengths, and what it would cost at each L by the formulas of
Hwang and Hsueh. Space is in cells (codes) a row, and access in memory references a read:

  worst       phrase coding, if no group ever repeated
  D           how worst changes from this L to the next
  measured    phrase coding, with the repeats that this column has
  contiguous  partitioned storage without links
  floating    the same with a pointer in each segment that goes on
  fixed       the same with a pointer in every segment
  T1, T2, T3  access: partitioned, phrase-coded, and with the text in the code tables

These describe --method even --tables plain. zizu audit measures real files.`,
		Example: `  zizu stats owners.csv --columns 車主
  zizu stats owners.xlsx --json`,
		Args: cobra.MinimumNArgs(1),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	force := cmd.Flags().BoolP("force", "f", false, "replace an existing --rejects file")
	input := addImportFlags(cmd)
	work := func(ctx context.Context, args []string) (tell, error) {
		src, err := input.source(args, *force)
		if err != nil {
			return nil, err
		}
		stats, err := converter.Stats(ctx, src)
		return func() error {
			t.tellImport(stats.Import)
			if asJSON {
				return t.printJSON(stats)
			}
			return t.print(describeStats(stats))
		}, err
	}
	return command{Command: cmd, work: work}
}

func describeStats(stats *converter.Statistics) string {
	var b strings.Builder
	for _, c := range stats.Columns {
		fmt.Fprintf(&b, "\n%s: %s, %s distinct; mean length %.2f, longest %s\n\n%s\n%s\n%s", printable(c.Name),
			count(stats.Rows, "row"), number(c.Distinct), c.Mean, number(c.Max), histogram(c), lengthTable(c), recommendation(c))
	}
	return b.String()
}

// histogram draws at most a dozen bars, of which the last holds the longest 1%.
func histogram(c converter.ColumnStats) string {
	const bars, barWidth = 11, 30
	if len(c.Histogram) == 0 {
		return ""
	}
	type bar struct {
		first, last, rows int
		cdf               float64
	}
	shortest := c.Histogram[0].Length
	usual := c.Histogram[slices.IndexFunc(c.Histogram, func(h converter.LengthCount) bool { return h.CDF >= 0.99 })].Length
	step := (usual-shortest)/bars + 1
	bin := func(length int) int { return min((length-shortest)/step, (usual-shortest)/step+1) }
	var all []bar
	tallest := 0
	for _, h := range c.Histogram {
		if len(all) == 0 || bin(h.Length) != bin(all[len(all)-1].first) {
			all = append(all, bar{first: h.Length})
		}
		b := &all[len(all)-1]
		b.last = h.Length
		b.rows += h.Rows
		b.cdf = h.CDF
		tallest = max(tallest, b.rows)
	}
	lines := [][]string{{"length", "rows", "CDF", ""}}
	for _, b := range all {
		lines = append(lines, []string{
			rowRange(b.first, b.last), number(b.rows), decimal(100*b.cdf, 1) + "%", strings.Repeat("█", (barWidth*b.rows+tallest/2)/tallest),
		})
	}
	return table("rrrl", lines)
}

func lengthTable(c converter.ColumnStats) string {
	const shown = 12 // and the two that are marked
	optional := func(x *float64) string {
		if x == nil {
			return "-"
		}
		return decimal(*x, 2)
	}
	lines := [][]string{{"L", "worst", "D", "measured", "contiguous", "floating", "fixed", "T1", "T2", "T3", ""}}
	for _, l := range c.Lengths {
		var marks []string
		if l.Length == c.BestLength {
			marks = append(marks, "best")
		}
		if l.Length == c.MinWorstLength {
			marks = append(marks, "min-worst")
		}
		if l.Length <= shown || marks != nil {
			lines = append(lines, []string{
				number(l.Length), decimal(l.Worst, 2), decimal(l.Difference, 2), optional(l.Measured), decimal(l.Contiguous, 2),
				optional(l.Floating), optional(l.Fixed), decimal(l.T1, 1), decimal(l.T2, 1), decimal(l.T3, 1), strings.Join(marks, ", "),
			})
		}
	}
	return table("rrrrrrrrrrl", lines)
}

func recommendation(c converter.ColumnStats) string {
	const ratesShown = 6
	best, minWorst := c.At(c.BestLength), c.At(c.MinWorstLength)
	text := fmt.Sprintf("  Recommended L = %d: its measured space is the least, %.2f cells a row for %.2f characters.\n",
		best.Length, *best.Measured, c.Mean)
	if best.Length != minWorst.Length {
		text += fmt.Sprintf("  The min-worst point, L = %d, counts on no repeats, and measures %.2f.\n", minWorst.Length, *minWorst.Measured)
	}
	var rates []string
	for _, k := range slices.Sorted(maps.Keys(best.Novelty)) {
		if len(rates) == ratesShown {
			rates = append(rates, "…")
			break
		}
		rates = append(rates, fmt.Sprintf("ρ%d %.3f", k, best.Novelty[k]))
	}
	if len(rates) > 0 {
		text += fmt.Sprintf("  Share of groups that are new, by size: %s\n", strings.Join(rates, ", "))
	}
	return text
}
