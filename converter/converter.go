// Package converter does the jobs of the zizu command, from named inputs to named
// outputs: encode, decode, verify, stats, audit, pack and unpack.
//
// The path "-" is standard input or output. An output appears whole or not at all.
// The JSON forms of the results are what the command prints, so rows count from 1
// in them.
package converter

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// Source is a table to read: one or more inputs with the same columns.
type Source struct {
	Paths   []string
	Options importers.Options
}

// table is an open Source. It closes its inputs as soon as they have been read,
// because Windows cannot replace a file that is open.
type table struct {
	*importers.Table
	ctx  context.Context
	rows int
}

func (s Source) open(ctx context.Context) (*table, error) {
	t, err := importers.Open(s.Paths, s.Options)
	if err != nil {
		return nil, err
	}
	return &table{Table: t, ctx: ctx}, nil
}

func (t *table) Read() (rows.Row, error) {
	if t.rows++; t.rows%1024 == 0 && t.ctx.Err() != nil {
		return rows.Row{}, t.ctx.Err()
	}
	row, err := t.Table.Read()
	if err == io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end of the table
		err = cmp.Or(t.Close(), err)
	}
	return rows.Row{Values: row.Values, Residue: row.Residue}, err // measurably faster than copying row whole
}

// Encoded is the result of [Encode].
type Encoded struct {
	Import importers.Report
	File   *record.Info
}

// Encode writes a table as a .zizu file. The output may be one of the inputs only
// if that is a .zizu file too.
func Encode(ctx context.Context, src Source, output string, o record.Options) (*Encoded, error) {
	t, err := src.open(ctx)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	protected := Source{Options: src.Options}
	for _, in := range t.Report().Inputs {
		if in.Format != "zizu" {
			protected.Paths = append(protected.Paths, in.Path)
		}
	}
	if err := cmp.Or(protected.CheckOutput(output), checkEncodedName(output)); err != nil {
		return nil, err
	}
	var info *record.Info
	if output == "-" {
		info, err = record.Write(ctx, os.Stdout, t, o)
	} else {
		info, err = record.Create(ctx, output, t, o)
	}
	if err != nil {
		return nil, rows.InFile(strings.Join(src.Paths, ", "), err)
	}
	return &Encoded{t.Report(), info}, nil
}

// checkEncodedName refuses a name that would pass a .zizu file off as another format.
func checkEncodedName(output string) error {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(output), "."))
	if extension == "db" || slices.Contains(exporters.Formats(), extension) {
		return rows.Errorf(rows.ErrOption, "encode writes a .zizu file, and %s is named like another format", output).
			WithHint("End the name in .zizu, or use zizu decode to write that format.")
	}
	return nil
}

// Decoded is the result of [Decode].
type Decoded struct {
	Import importers.Report
	Export exporters.Report
}

// Decode writes a table in one of the formats of package exporters.
func Decode(ctx context.Context, src Source, output string, o exporters.Options) (*Decoded, error) {
	if o.Format == "" && strings.EqualFold(filepath.Ext(output), ".zizu") {
		return nil, rows.Errorf(rows.ErrOption, "decode does not write .zizu files").WithHint("Use zizu encode.")
	}
	if err := src.CheckOutput(output); err != nil {
		return nil, err
	}
	t, err := src.open(ctx)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	o = inherit(o, src.Options, t.Report().Inputs)
	export, err := Export(t, output, o)
	if err != nil {
		return nil, err
	}
	return &Decoded{t.Report(), export}, nil
}

// inherit lets the import options that no input could use speak of the output.
// A char map works both ways in any case.
func inherit(o exporters.Options, given importers.Options, inputs []importers.Input) exporters.Options {
	reads := func(format string) bool {
		return slices.ContainsFunc(inputs, func(in importers.Input) bool { return in.Format == format })
	}
	o.CharMap, o.LayoutUnit = cmp.Or(o.CharMap, given.CharMap), cmp.Or(o.LayoutUnit, given.LayoutUnit)
	if !reads("sqlite") {
		o.Table = cmp.Or(o.Table, given.Table)
	}
	if !reads("fixed") {
		o.Layout = cmp.Or(o.Layout, given.Layout)
	}
	return o
}

// Export writes the rows of r in one of the formats of package exporters.
func Export(r rows.Reader, output string, o exporters.Options) (exporters.Report, error) {
	f, err := exporters.Create(output, r.Schema(), o)
	if err != nil {
		return exporters.Report{}, err
	}
	defer f.Discard()
	if _, err = rows.Copy(f, r); err == nil {
		err = f.Close()
	}
	return f.Report(), err
}

// CheckOutput refuses an output that would replace one of the source's files.
func (s Source) CheckOutput(output string) error {
	return checkApart(output, append([]string{s.Options.Rejects, s.Options.Layout, s.Options.CharMap}, s.Paths...)...)
}

// checkApart refuses an output that would replace one of the job's other files.
func checkApart(output string, others ...string) error {
	if output == "" || output == "-" {
		return nil
	}
	for _, other := range others {
		a, errA := os.Stat(output)
		b, errB := os.Stat(other)
		if errA == nil && errB == nil && a.Mode().IsRegular() && os.SameFile(a, b) || errA != nil && filepath.Clean(output) == filepath.Clean(other) {
			return rows.Errorf(rows.ErrOption, "the output %s is also the file %s of this job", output, other).
				WithHint("Choose another name for the output.")
		}
	}
	return nil
}
