package main

import (
	"context"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

func newEncode(t *terminal) command {
	var (
		o       record.Options
		lengths []string
	)
	c := &conversion{t: t}
	cmd := &cobra.Command{
		Use:   "encode IN... -o OUT.zizu",
		Short: "Store a table as a .zizu file",
		Long: `Encode rewrites a table as a .zizu file, in which every row is a record of the same
length. Several inputs with the same columns are joined, and a .zizu file is an input
like any other. The file is read back and checked before it is put in place.`,
		Example: `  zizu encode owners.csv -o owners.zizu
  zizu encode registry.db --table owners --index 地址 -o owners.zizu
  zizu encode owners.csv --method even --tables plain --length 3 --length 地址=5 -o paper.zizu
  zizu encode delivery --each -o kept`,
		Args: cobra.MinimumNArgs(1),
	}
	outputFlags(cmd, &c.output, &o.Force, "the .zizu `FILE` to write, or with --each the directory", true)
	c.addFlags(cmd, "encode every file, sheet and table by itself; an input may be a directory")
	choice(cmd, (*string)(&o.Method), "method", "`METHOD`: … (default learned)", "learned", "even", "partitioned")
	cmd.Flags().StringArrayVar(&lengths, "length", nil, "`L`, the codes for each value: [COL=]auto, min-worst or a number; repeatable (default auto)")
	choice(cmd, (*string)(&o.Tables), "tables", "`LAYOUT` of the code tables: … (default front)", "front", "trie", "plain")
	choice(cmd, (*string)(&o.Link), "link", "`LINK` between partitioned segments: … (default floating)", "floating", "fixed", "none")
	cmd.Flags().IntVar(&o.CodeBits, "code-bits", 0, "`N` bits for every code, 12 to 32 (default: the least that fits)")
	cmd.Flags().IntVar(&o.FormatVersion, "format-version", 0, "write format `N`, 1 or 2 (default: 2 where it makes the file smaller)")
	cmd.Flags().StringArrayVar(&o.Index, "index", nil, "index column `COL` for zizu find; repeatable")
	input := addImportFlags(cmd)

	work := func(ctx context.Context, args []string) (tell, error) {
		src, err := input.source(args, o.Force)
		if err != nil {
			return nil, err
		}
		if err := parseLengths(lengths, &o); err != nil {
			return nil, err
		}
		if c.each {
			batch, err := converter.EncodeEach(ctx, src, c.output, o, c.tellOutcome)
			return func() error { return c.tellBatch(batch) }, err
		}
		if err := t.checkBinaryOutput(c.output); err != nil {
			return nil, err
		}
		encoded, err := converter.Encode(ctx, src, c.output, o)
		return func() error {
			c.outcome = converter.Outcome{Import: encoded.Import}
			t.tellImport(encoded.Import)
			t.tellEncoded(c.output, encoded)
			return nil
		}, err
	}
	return c.command(cmd, work)
}

func (t *terminal) checkBinaryOutput(output string) error {
	if output == "" || output == "-" && isTerminal(t.out) {
		return rows.Errorf(rows.ErrOption, "the output is binary, and needs a file or a pipe").WithHint("Name a file with -o.")
	}
	return nil
}

func parseLengths(specs []string, o *record.Options) error {
	o.Lengths = map[string]record.Length{}
	for _, spec := range specs {
		equals := strings.LastIndexByte(spec, '=')
		length, err := parseLength(spec[equals+1:])
		switch {
		case err != nil:
			return err
		case equals < 0:
			o.Length = length
		default:
			o.Lengths[spec[:equals]] = length
		}
	}
	return nil
}

func parseLength(text string) (record.Length, error) {
	switch text {
	case "auto":
		return record.Auto, nil
	case "min-worst":
		return record.MinWorst, nil
	}
	if n, err := strconv.Atoi(text); err == nil && n > 0 {
		return record.Length(n), nil
	}
	return 0, rows.Errorf(rows.ErrOption, "--length cannot be %q", text).WithHint("Use auto, min-worst or 1 to %d.", record.MaxLength)
}

func (t *terminal) tellEncoded(output string, e *converter.Encoded) {
	var source int64
	for _, in := range e.Import.Inputs {
		source += in.Bytes
	}
	info := e.File
	t.say("%s", strings.TrimSuffix(columnTable(info), "\n"))
	t.say("Wrote %s: %s, %s a record", printable(streamName(output, "output")), count(info.Rows, "row"), count(info.RecordBytes, "byte"))
	t.say("Size: %s, %s a row, %s of the source's %s",
		count(info.FileBytes, "byte"), perRow(info.FileBytes, info.Rows), percent(info.FileBytes, source), number(source))
}
