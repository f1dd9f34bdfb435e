package main

import (
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/record"
)

func newInspect(t *terminal) *cobra.Command {
	var asJSON, asHex bool
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Show what a .zizu file holds, and where its bytes go",
		Long:  "Inspect reads only the header and the schema. zizu verify checks the rest.",
		Example: `  zizu inspect owners.zizu
  zizu inspect owners.zizu --hex`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().BoolVar(&asHex, "hex", false, "add a dump of the first 256 bytes of each section")
	cmd.MarkFlagsMutuallyExclusive("json", "hex")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		return withFile(args[0], func(f *record.File, path string) (err error) {
			if asJSON {
				return t.printJSON(f.Info())
			}
			dump := ""
			if asHex {
				if dump, err = dumpSections(path, f.Info().Sections); err != nil {
					return err
				}
			}
			return t.print(describeFile(streamName(args[0], "input"), f) + dump)
		})
	}
	return cmd
}

func describeFile(path string, f *record.File) string {
	info, source := f.Info(), f.Schema().Source
	text := fmt.Sprintf("%s: format %d, %s, %s (%s a row)\n", printable(path),
		info.FormatVersion, count(info.Rows, "row"), count(info.FileBytes, "byte"), perRow(info.FileBytes, info.Rows))
	text += fmt.Sprintf("Records: %s each, from byte %s\n", count(info.RecordBytes, "byte"), number(info.RecordsOffset))
	if source.Format != "" {
		text += "Source: " + printable(strings.TrimSpace(source.Format+" "+source.Encoding)) + "\n"
	}
	sections := [][]string{{"section", "offset", "bytes"}}
	for _, s := range info.Sections {
		sections = append(sections, []string{s.Name, number(s.Offset), number(s.Bytes)})
	}
	return text + "SHA-256 of the cells: " + info.Digest + "\n\n" + columnTable(info) + "\n" + table("lrr", sections)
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
