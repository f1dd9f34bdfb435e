package main

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/internal/patterns"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

func newInspect(t *terminal) command {
	var asJSON, asHex bool
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Show what a .zizu file holds, and where its bytes go",
		Long: `Inspect shows a file's columns and sections, how the columns were found to depend on
each other, and any data of a fixed-width or dBASE source that it keeps hidden in no
cell, such as deleted records. It reads only what it needs for that: zizu verify checks
the rest.`,
		Example: `  zizu inspect owners.zizu
  zizu inspect owners.zizu --hex`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().BoolVar(&asHex, "hex", false, "add a dump of the first 256 bytes of each section")
	cmd.MarkFlagsMutuallyExclusive("json", "hex")
	work := func(ctx context.Context, args []string) (tell, error) {
		return nil, withFile(ctx, args[0], func(f *record.File, path string) error {
			hidden, err := converter.HiddenData(ctx, f)
			if errors.Is(err, rows.ErrDamaged) { // the description is right all the same
				t.warn("warning: the file is damaged, so its hidden data cannot be counted; zizu verify says where")
			} else if err != nil {
				return err
			}
			if asJSON {
				return t.printJSON(inspection{f.Info(), hidden})
			}
			dump := ""
			if asHex {
				if dump, err = dumpSections(path, f.Info().Sections); err != nil {
					return err
				}
			}
			return t.print(describeFile(streamName(args[0], "input"), f, hidden) + dump)
		})
	}
	return command{Command: cmd, work: work}
}

// inspection is what inspect prints as JSON.
type inspection struct {
	*record.Info
	Hidden []string `json:"hidden"` // null if damage kept it from being counted
}

func describeFile(path string, f *record.File, hidden []string) string {
	info := f.Info()
	source := f.Schema().Source
	text := fmt.Sprintf("%s: format %d, %s, %s (%s a row)\n", printable(path),
		info.FormatVersion, count(info.Rows, "row"), count(info.FileBytes, "byte"), perRow(info.FileBytes, info.Rows))
	text += fmt.Sprintf("Records: %s each, from byte %s\n", count(info.RecordBytes, "byte"), number(info.RecordsOffset))
	if source.Format != "" {
		text += "Source: " + printable(strings.TrimSpace(source.Format+" "+source.Encoding)) + "\n"
	}
	text += describeHidden(hidden)
	sections := [][]string{{"section", "offset", "bytes"}}
	for _, s := range info.Sections {
		sections = append(sections, []string{s.Name, number(s.Offset), number(s.Bytes)})
	}
	return text + "SHA-256 of the cells: " + info.Digest + "\n\n" + columnTable(info) + "\n" + describePatterns(info) + table("lrr", sections)
}

func describePatterns(info *record.Info) string {
	var columns []patterns.Column
	for _, c := range info.Columns {
		columns = append(columns, patterns.Column{Name: c.Name, Length: c.Length, Patterns: c.Patterns})
	}
	return patterns.List(patterns.Sentences(columns, info.Rows, "en"), "en")
}

func columnTable(info *record.Info) string {
	lines := [][]string{{"column", "method", "L", "code bits", "phrases", "table bytes", "bytes a row"}}
	indexed := false
	for _, c := range info.Columns {
		indexed = indexed || c.IndexBytes > 0
		bits := joinNumbers(c.CodeBits, "+")
		if len(c.CodeBits) == 1 && c.Length > 1 {
			bits = number(c.Length) + "×" + bits
		}
		lines = append(lines, []string{
			c.Name, fmt.Sprintf("%s, %s%s", c.Method, c.Tables, c.Link), number(c.Length), bits, joinNumbers(c.Phrases, " + "),
			number(c.TableBytes), perRow(int64(c.RecordBits)*int64(info.Rows)/8+c.TableBytes, info.Rows),
		})
	}
	if indexed {
		lines[0] = append(lines[0], "index bytes")
		for i, c := range info.Columns {
			lines[i+1] = append(lines[i+1], number(c.IndexBytes))
		}
	}
	return table("llrrrrrr", lines)
}

func dumpSections(path string, sections []record.Section) (string, error) {
	const shown = 256
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	var b strings.Builder
	for _, s := range sections {
		data, err := io.ReadAll(io.NewSectionReader(f, s.Offset, min(s.Bytes, shown)))
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&b, "\n%s, at byte %s:\n%s", printable(s.Name), number(s.Offset), hex.Dump(data))
		if s.Bytes > shown {
			fmt.Fprintf(&b, "… and %s more\n", count(s.Bytes-shown, "byte"))
		}
	}
	return b.String(), nil
}
