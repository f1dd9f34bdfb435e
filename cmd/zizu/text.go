package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/zizu-records/zizu/internal/figures"
)

// table lays out rows of cells in columns, by their width on the screen. align has
// an l or an r for each column.
func table(align string, lines [][]string) string {
	widths := make([]int, len(align))
	for _, line := range lines {
		for i, cell := range line {
			line[i] = printable(cell)
			widths[i] = max(widths[i], runewidth.StringWidth(line[i]))
		}
	}
	var b strings.Builder
	for _, line := range lines {
		for i, cell := range line {
			if align[i] == 'r' {
				line[i] = runewidth.FillLeft(cell, widths[i])
			} else {
				line[i] = runewidth.FillRight(cell, widths[i])
			}
		}
		b.WriteString(strings.TrimRight("  "+strings.Join(line, "  "), " ") + "\n")
	}
	return b.String()
}

func number[T int | int64](n T) string { return figures.Grouped(int64(n)) }

// count returns "1 row" or "1,024 rows".
func count[T int | int64](n T, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return number(n) + " " + noun + "s"
}

func decimal(x float64, digits int) string { return strconv.FormatFloat(x, 'f', digits, 64) }

func percent(part, whole int64) string {
	return decimal(100*float64(part)/float64(max(whole, 1)), 1) + "%"
}

func perRow(bytes int64, rows int) string { return decimal(float64(bytes)/float64(max(rows, 1)), 2) }

func joinNumbers(numbers []int, separator string) string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = number(n)
	}
	return strings.Join(texts, separator)
}

// rowRange prints rows counted from 1 as zizu get takes them.
func rowRange(first, last int) string {
	if first == last {
		return strconv.Itoa(first)
	}
	return fmt.Sprintf("%d-%d", first, last)
}

// shellWords joins arguments so that they can be pasted into a shell.
func shellWords(args []string) string {
	safe := regexp.MustCompile(`^[\pL\pN_@%+=:,./-]+$`)
	words := make([]string, len(args))
	for i, arg := range args {
		switch {
		case safe.MatchString(arg):
			words[i] = arg
		case shellExpands:
			words[i] = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		default:
			words[i] = `"` + strings.ReplaceAll(arg, `"`, `""`) + `"`
		}
	}
	return strings.Join(words, " ")
}
