package converter

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/record/rows"
)

// Decoded is the result of [Decode].
type Decoded struct {
	Import importers.Report
	Export exporters.Report
}

// Decode writes a table in one of the formats of package exporters. What is hidden
// in the source counts as left out, unless the output restores the source.
func Decode(ctx context.Context, src Source, output string, o exporters.Options) (*Decoded, error) {
	if o.Format == "" && formats.ByExtension(filepath.Ext(output)).Name == formats.Zizu {
		return nil, rows.Errorf(rows.ErrOption, "decode does not write .zizu files").WithHint("Use zizu encode.")
	}
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Decoded, error) {
		if err := src.list(j); err != nil {
			return nil, err
		}
		if err := listOutput(j, job.Target{Role: job.Output, Path: output}, cmp.Or[io.Writer](o.Stdout, os.Stdout)); err != nil {
			return nil, err
		}
		t, err := src.open(ctx, j)
		if err != nil {
			return nil, err
		}
		defer t.Close()
		export, err := ExportContext(ctx, t, output, inherit(o, src.Options, t, output))
		if err != nil {
			return nil, err
		}
		report := t.Report()
		if !export.Restored {
			report.LeftOut = slices.Concat(report.LeftOut, report.Hidden)
			report.Hidden = nil
		}
		export.Warnings = append(export.Warnings, unusedCharMap(cmp.Or(o.CharMap, src.Options.CharMap), report.Mapped+export.Mapped)...)
		return &Decoded{report, export}, nil
	})
}

// inherit lets the import options that no input could use speak of the output.
// A char map works both ways in any case.
func inherit(o exporters.Options, given importers.Options, t *table, output string) exporters.Options {
	o.CharMap = cmp.Or(o.CharMap, given.CharMap)
	o.LayoutUnit = cmp.Or(o.LayoutUnit, given.LayoutUnit)
	if !t.hasInputWith(formats.Queried) {
		o.Table = cmp.Or(o.Table, given.Table)
	}
	// The database's own name, which is the last resort, can suit only one of its tables.
	switch name := t.fileName(); {
	case name == "" || t.Schema().Name != "":
	case dburl.Is(output):
		o.Table = cmp.Or(o.Table, name)
	case o.Add:
		o.Table = cmp.Or(o.Table, sqliteNaming.fit(name))
	}
	if !t.hasInputIn(formats.Fixed) {
		o.Layout = cmp.Or(o.Layout, given.Layout)
	}
	return o
}

// Export writes the rows of r in one of the formats of package exporters.
func Export(r rows.Reader, output string, o exporters.Options) (exporters.Report, error) {
	return ExportContext(context.Background(), r, output, o)
}

// ExportContext is [Export] with a context that can stop it.
func ExportContext(ctx context.Context, r rows.Reader, output string, o exporters.Options) (exporters.Report, error) {
	f, err := exporters.CreateContext(ctx, output, r.Schema(), o)
	if err != nil {
		return exporters.Report{}, err
	}
	defer f.Discard()
	if _, err := rows.Copy(f, r); err != nil {
		return f.Report(), err
	}
	err = f.Close()
	return f.Report(), err
}
