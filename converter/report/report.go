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
	"slices"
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
	Audit *converter.Audited // after [AuditEach] the total, or nil if no table could be read
	Batch *converter.Batch   // only after AuditEach

	Subject string
	Advice  string   // a sentence or two
	Notes   []string // that explain Choices, and say what the comparison does not cover
	Found   []string // a sentence for each pattern that the learned layout uses

	// Each of these is a row of headings, and then its rows.
	Choices [][]string // the few layouts that a user might choose
	Costs   [][]string // every layout
	Tables  [][]string // after AuditEach: every table, and the total
}

// Audit runs [converter.Audit] and writes its report, which appears whole or not
// at all. Wrong options are refused before the work starts.
func Audit(ctx context.Context, src converter.Source, o Options) (*Summary, error) {
	return run(ctx, src, o, func(ctx context.Context, s *Summary) (err error) {
		s.Audit, err = converter.Audit(ctx, src, o.AuditOptions)
		return err
	})
}

// AuditEach is [Audit] for [converter.AuditEach]. It writes one report, of the totals.
func AuditEach(ctx context.Context, src converter.Source, o Options, done func(converter.Outcome)) (*Summary, error) {
	return run(ctx, src, o, func(ctx context.Context, s *Summary) (err error) {
		s.Batch, err = converter.AuditEach(ctx, src, o.AuditOptions, done)
		if err == nil {
			s.Audit = s.Batch.AuditTotal()
		}
		return err
	})
}

func run(ctx context.Context, src converter.Source, o Options, audit func(context.Context, *Summary) error) (*Summary, error) {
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
		s := new(Summary)
		if err := audit(ctx, s); err != nil {
			return nil, err
		}
		if s.Audit == nil {
			j.Discard()
			return s, nil
		}
		w := &writer{Audited: s.Audit, words: words}
		if s.Batch != nil {
			w.tables = s.Batch.Outcomes
		}
		w.summarise(s)
		if file == nil {
			return s, nil
		}
		return s, render(file, w.document(o))
	})
}

func (w *writer) summarise(s *Summary) {
	s.Subject = w.subject()
	s.Advice = w.advice()
	s.Notes = slices.Concat(w.footnotes(), w.limits())
	s.Choices = w.choices().texts()
	s.Costs = w.costs().texts()
	if w.tables != nil {
		s.Tables = w.tableByTable().texts()
	} else {
		s.Found = w.found()
	}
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
