// Package report presents a storage audit: as a web page, as a workbook, and as a
// few lines for a terminal, in English or in Taiwan's Traditional Chinese.
//
// A report names files and columns, and holds no cell values.
package report

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"strings"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/record/rows"
)

// Options is for [Audit].
type Options struct {
	converter.AuditOptions

	Output string // a name that ends in .html or .xlsx; empty for no file
	Force  bool   // may replace Output
	Lang   string // en, the default, or zh-TW

	// Version and Command tell the report's reader how to make it again.
	Version, Command string
}

// Summary is an audit, and its gist in the report's language.
type Summary struct {
	Audit  *converter.Audited
	Costs  [][]string // a row of headings, and a row for each layout
	Advice string     // one sentence
	Found  []string   // a sentence for each pattern that the learned layout uses
}

// Audit runs [converter.Audit] and writes its report, which appears whole or not
// at all. Wrong options are refused before the work starts.
func Audit(ctx context.Context, src converter.Source, o Options) (*Summary, error) {
	words, err := wordsOf(cmp.Or(o.Lang, "en"))
	if err != nil {
		return nil, err
	}
	render, err := rendererFor(o.Output)
	if err != nil {
		return nil, err
	}
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Summary, error) {
		var file io.Writer
		if o.Output != "" {
			if err := src.CheckOutput(o.Output); err != nil { // before any advice to pass --force
				return nil, err
			}
			if file, err = j.Create(job.Target{Role: job.Output, Path: o.Output, Force: o.Force}); err != nil {
				return nil, err
			}
		}
		audit, err := converter.Audit(ctx, src, o.AuditOptions)
		if err != nil {
			return nil, err
		}
		w := &writer{audit, words}
		if file != nil {
			if err := render(file, w.document(o)); err != nil {
				return nil, err
			}
		}
		return &Summary{Audit: audit, Costs: w.costs().texts(), Advice: w.advice(), Found: w.found()}, nil
	})
}

// rendererFor goes by the extension of the report's name. With no name it returns nil.
func rendererFor(name string) (func(io.Writer, *document) error, error) {
	if name == "" {
		return nil, nil
	}
	switch strings.ToLower(filepath.Ext(name)) {
	case ".html", ".htm":
		return writePage, nil
	case ".xlsx":
		return writeWorkbook, nil
	}
	return nil, rows.Errorf(rows.ErrOption, "a report cannot be named %q", name).
		WithHint("Give -o a name that ends in .html or .xlsx, or use --json.")
}
