package converter

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// Encoded is the result of [Encode].
type Encoded struct {
	Import importers.Report
	File   *record.Info
}

// Encode writes a table as a .zizu file. The output may be one of the inputs only
// if that is a .zizu file too. Warnings about the options follow those of the import.
func Encode(ctx context.Context, src Source, output string, o record.Options) (*Encoded, error) {
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Encoded, error) {
		target := job.Target{Role: job.Output, Path: output, Force: o.Force, MayUpdate: holdsZizu(output)}
		if err := src.list(j); err != nil {
			return nil, err
		}
		if err := listOutput(j, target, os.Stdout); err != nil {
			return nil, err
		}
		warnings, err := checkEncoding(output, o)
		if err != nil {
			return nil, err
		}
		t, err := src.open(ctx, j)
		if err != nil {
			return nil, err
		}
		defer t.Close()
		info, err := writeRecords(ctx, j, t, target, o)
		if err != nil {
			return nil, rows.InFile(src.name(), err)
		}
		report := t.Report()
		report.Warnings = append(report.Warnings, warnings...)
		report.Warnings = append(report.Warnings, unusedCharMap(src.Options.CharMap, report.Mapped)...)
		return &Encoded{report, info}, nil
	})
}

// EncodeRows writes the rows of r as a .zizu file, as [Export] does in other formats.
func EncodeRows(ctx context.Context, r rows.Reader, output string, o record.Options) (*record.Info, error) {
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*record.Info, error) {
		return writeRecords(ctx, j, r, job.Target{Role: job.Output, Path: output, Force: o.Force}, o)
	})
}

func writeRecords(ctx context.Context, j *job.Job, r rows.Reader, target job.Target, o record.Options) (info *record.Info, err error) {
	w, err := createOutput(j, target)
	if err != nil {
		return nil, err
	}
	file, ok := w.(*temp.Output)
	if !ok || file.Path() == "" {
		return record.Write(ctx, w, r, o)
	}
	// This way the file is checked on the disk where it stays, and is never copied.
	o.Force = true
	err = file.Fill(func(path string) error {
		info, err = record.Create(ctx, path, r, o)
		return err
	})
	return info, err
}

// holdsZizu reports whether path is a .zizu file, compressed or not.
func holdsZizu(path string) bool {
	const headBytes = 8 << 10
	if isStandardStream(path) || isNamedStream(path) {
		return false
	}
	content, err := importers.Content(path)
	if err != nil {
		return false
	}
	defer content.Close()
	head, err := io.ReadAll(io.LimitReader(content, headBytes))
	return err == nil && record.Sniff(head)
}

// checkEncoding warns of a misleading name for the output, and of options without effect.
//
// An extension that is the very name of a format that decode writes is refused, as
// is .db: the user almost surely meant decode. The rarer extensions of other
// formats only get a warning, since scripts depend on their being accepted.
func checkEncoding(output string, o record.Options) (warnings []string, err error) {
	const advice = "End the name in .zizu, or use zizu decode to write another format."
	extension := strings.ToLower(filepath.Ext(output))
	if extension == ".db" || formats.Named(strings.TrimPrefix(extension, ".")).Has(formats.Exported) {
		return nil, rows.Errorf(rows.ErrOption, "encode writes a .zizu file, and %s is named like another format", output).WithHint(advice)
	}
	if other := formats.ByExtension(extension).Name; other != "" && other != formats.Zizu {
		warnings = append(warnings, fmt.Sprintf("the output is a .zizu file, though %s is an extension of %s\n%s", extension, other, advice))
	}
	if o.Method == record.Partitioned && o.Tables != "" {
		warnings = append(warnings, "--tables has no effect, since --method partitioned has no code tables")
	}
	return warnings, nil
}
