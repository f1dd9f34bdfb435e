package converter

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/record/rows"
)

// Source is a table to read: one or more inputs with the same columns.
type Source struct {
	Paths   []string
	Options importers.Options
}

// CheckOutput refuses an output that would replace a file that the source names.
// The jobs of this package check that, and more, by themselves.
func (s Source) CheckOutput(output string) error {
	_, j := job.Begin(context.Background())
	if err := s.list(j); err != nil || isStandardStream(output) {
		return err
	}
	return j.Writes(job.Target{Role: job.Output, Path: output})
}

// name is what a message calls the source.
func (s Source) name() string {
	var names []string
	for _, path := range s.Paths {
		names = append(names, dburl.Safe(path))
	}
	return strings.Join(names, ", ")
}

func isStandardStream(path string) bool { return path == "" || path == "-" }

// list puts the files that the source names on the job's list.
func (s Source) list(j *job.Job) error {
	o := s.Options
	for _, path := range s.Paths {
		if err := j.ReadsInput(path, s.stdin()); err != nil {
			return err
		}
	}
	if err := cmp.Or(j.Reads(job.Layout, o.Layout), j.Reads(job.CharMap, o.CharMap)); err != nil {
		return err
	}
	if s.writesRejects() {
		return j.Writes(s.rejects())
	}
	return nil
}

// writesRejects leaves the name "-" for package importers to refuse.
func (s Source) writesRejects() bool {
	return !isStandardStream(s.Options.Rejects) && s.Options.RejectsTo == nil
}

func (s Source) rejects() job.Target {
	return job.Target{Role: job.Rejects, Path: s.Options.Rejects, Force: s.Options.Force}
}

// listCompanions adds the files beside an input that are read with it. They
// depend on its format, so they are known only once it is open.
func (s Source) listCompanions(j *job.Job, in importers.Input) error {
	// A new file under a companion's usual name would change how the input is read
	// from now on, so that name is kept free even if the companion has another, or is missing.
	switch {
	case in.Path == "-":
	case in.Format == formats.SQLite:
		return j.UsesDatabase(in.Path)
	case in.Format == formats.DBF:
		found := slices.DeleteFunc(importers.Companions(in.Path), isLayout)
		return j.Reads(job.Companion, append(found, stem(in)+".cpg")...)
	case in.Format == formats.Fixed && s.Options.Layout == "":
		found := slices.DeleteFunc(importers.Companions(in.Path), func(path string) bool { return !isLayout(path) })
		return j.Reads(job.Companion, append(found, stem(in)+flat.LayoutExt)...)
	}
	return nil
}

func isLayout(path string) bool { return strings.HasSuffix(strings.ToLower(path), flat.LayoutExt) }

// stem returns the input's path without its extension, and without that of its compression.
func stem(in importers.Input) string {
	path := in.Path
	if in.Compressed {
		path = strings.TrimSuffix(path, filepath.Ext(path))
	}
	return strings.TrimSuffix(path, filepath.Ext(path))
}

// open is the only way in which this package reads a table, so no file of a
// source can be missing from the job's list.
func (s Source) open(ctx context.Context, j *job.Job) (*table, error) {
	if err := s.list(j); err != nil {
		return nil, err
	}
	o := s.Options
	if s.writesRejects() {
		rejects, err := j.Create(s.rejects())
		if err != nil {
			return nil, err
		}
		o.RejectsTo = rejects
	}
	t, err := importers.OpenContext(ctx, s.Paths, o)
	if err != nil {
		return nil, err
	}
	for _, in := range t.Report().Inputs {
		if err := s.listCompanions(j, in); err != nil {
			_ = t.Close() // nothing has been read
			return nil, err
		}
	}
	return &table{t, j}, nil
}

func (s Source) stdin() io.Reader { return cmp.Or[io.Reader](s.Options.Stdin, os.Stdin) }

// isNamedStream reports whether path is a pipe or a device, which can be read only once.
func isNamedStream(path string) bool {
	info, err := os.Stat(path)
	return path != "-" && err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// table is an open Source. It closes its inputs as soon as they have been read,
// because Windows cannot replace a file that is open.
type table struct {
	*importers.Table
	job *job.Job
}

func (t *table) Close() error {
	t.job.Warn(t.Report().Warnings...)
	return t.Table.Close()
}

func (t *table) Read() (rows.Row, error) {
	row, err := t.Table.Read()
	if err == io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end of the table
		err = cmp.Or(t.Close(), err)
	}
	return rows.Row{Values: row.Values, Residue: row.Residue}, err // measurably faster than copying row whole
}

// fileName returns that of the first input, without directory or extension, or "" if it has none.
func (t *table) fileName() string {
	first := t.Report().Inputs[0]
	if first.Path == "-" || dburl.Is(first.Path) {
		return ""
	}
	return filepath.Base(stem(first))
}

func (t *table) hasInputWith(traits formats.Traits) bool {
	return slices.ContainsFunc(t.Report().Inputs, func(in importers.Input) bool { return formats.Named(in.Format).Has(traits) })
}

func (t *table) hasInputIn(format string) bool {
	return slices.ContainsFunc(t.Report().Inputs, func(in importers.Input) bool { return in.Format == format })
}
