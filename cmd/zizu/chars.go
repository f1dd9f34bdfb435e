package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func newChars(t *terminal) command {
	var (
		o      converter.CharsOptions
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "chars IN... [-o MAP]",
		Short: "List the 造字 and stray bytes, and begin a char map",
		Long: `Chars lists each private-use character (造字) and each byte that is not text, with
its code in the source, its count and its first place. With --to-encoding it adds
the characters that this encoding lacks. It reads every sheet and table of every
input, whatever their columns.

-o writes them as a char map. Fill in its second column, in an editor or in Excel,
and pass it to any command as --char-map. Given to chars, it leaves only the
characters that are still to do.`,
		Example: `  zizu chars owners.csv lots.xlsx -o map.csv
  zizu chars owners.csv lots.xlsx --char-map map.csv
  zizu chars owners.zizu --to-encoding cp950`,
		Args: cobra.MinimumNArgs(1),
	}
	outputFlags(cmd, &o.Map, &o.Force, "write a char map to fill in to `FILE`", false)
	choice(cmd, &o.Encoding, "to-encoding", "also list the characters that this `ENCODING` lacks", encodings...)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	input := addImportFlags(cmd)

	work := func(ctx context.Context, args []string) (tell, error) {
		if asJSON && o.Map == "-" {
			return nil, rows.Errorf(rows.ErrOption, "--json and -o - both need standard output").WithHint("Give the char map a name.")
		}
		src, err := input.source(args, o.Force)
		if err != nil {
			return nil, err
		}
		census, err := converter.Chars(ctx, src, o)
		return func() error {
			for _, report := range census.Imports {
				report.PrivateUse = 0 // the list says it better
				t.tellImport(report)
			}
			t.tellPassedOver(census.PassedOver)
			switch {
			case o.Map == "-":
				return nil
			case o.Map != "":
				defer t.say("Wrote %s: fill in its second column, and pass it as --char-map", printable(o.Map))
			}
			if asJSON {
				return t.printJSON(census)
			}
			return t.print(describeCensus(census, o.Encoding))
		}, err
	}
	return command{Command: cmd, work: work}
}

func describeCensus(census *converter.Census, target string) string {
	var b strings.Builder
	for _, section := range []struct{ kind, noun, rest string }{
		{chars.PrivateUse, "private-use character", " (造字)"},
		{chars.Unmappable, "other character", " that " + target + " lacks"},
		{chars.Stray, "stray byte", ""},
	} {
		found := slices.DeleteFunc(slices.Clone(census.Characters), func(c converter.Character) bool { return c.Kind != section.kind })
		if len(found) == 0 {
			if section.kind != chars.Unmappable || target != "" {
				fmt.Fprintf(&b, "\nNo %ss%s\n", section.noun, section.rest)
			}
			continue
		}
		var total int64
		lacking := 0
		for _, c := range found {
			total += c.Count
			if c.Lacking {
				lacking++
			}
		}
		fmt.Fprintf(&b, "\n%s%s, %s in all", count(len(found), section.noun), section.rest, count(total, "time"))
		if lacking > 0 && section.kind != chars.Unmappable {
			fmt.Fprintf(&b, "; %s lacks %s", target, number(lacking))
		}
		b.WriteString("\n" + characterTables(found, census.Tables > 1))
	}
	return b.String()
}

// characterTables lists characters. With named set, each is under the name of the
// table in which it comes first, for which a line of 80 columns has no room.
func characterTables(found []converter.Character, named bool) string {
	var names []string
	inTable := map[string][]converter.Character{}
	for _, c := range found {
		name := strings.TrimSuffix(c.Input+", "+c.Part, ", ")
		if inTable[name] == nil {
			names = append(names, name)
		}
		inTable[name] = append(inTable[name], c)
	}
	lines := [][]string{{"character", "code", "count", "row", "column", "example"}}
	for _, name := range names {
		for _, c := range inTable[name] {
			lines = append(lines, characterLine(c))
		}
	}
	aligned := slices.Collect(strings.Lines(table("llrrll", lines)))
	var b strings.Builder
	b.WriteString(fitScreen(aligned[0]))
	aligned = aligned[1:]
	for _, name := range names {
		if named {
			b.WriteString("First in " + keepEnd(printable(name), screenWidth-len("First in :")) + ":\n")
		}
		n := len(inTable[name])
		for _, line := range aligned[:n] {
			b.WriteString(fitScreen(line))
		}
		aligned = aligned[n:]
	}
	return b.String()
}

func fitScreen(line string) string {
	return runewidth.Truncate(strings.TrimSuffix(line, "\n"), screenWidth, "…") + "\n"
}

// keepEnd shortens text to a width by dropping its start.
func keepEnd(text string, width int) string {
	excess := runewidth.StringWidth(text) - width
	if excess <= 0 {
		return text
	}
	return runewidth.TruncateLeft(text, excess+runewidth.StringWidth("…"), "…")
}

func characterLine(c converter.Character) []string {
	const columnWidth = 16
	row := number(c.FirstRow)
	if c.FirstRow == 0 {
		row = "name"
	}
	column := runewidth.Truncate(showPrivate(c.Column), columnWidth, "…")
	return []string{cmp.Or(c.CodePoint, "-"), cmp.Or(c.Code, "-"), number(c.Count), row, column, showPrivate(c.Example)}
}

// showPrivate puts the typesetter's mark for a missing character in the place of each
// private-use one, which a terminal would show as nothing, or as some icon.
func showPrivate(text string) string {
	return strings.Map(func(c rune) rune {
		if charset.PrivateUse([]byte(string(c))) > 0 {
			return '〓'
		}
		return c
	}, text)
}
