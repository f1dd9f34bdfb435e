package converter

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/figures"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/patch"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// UpdateOptions says how [Update] finds the rows to replace.
type UpdateOptions struct {
	// Key names the columns that identify a row, as for [rows.Schema.Lookup] in the file.
	Key []string

	// Waiting, unless it is nil, is called if another update of the file has to end first.
	Waiting func()
}

// Updated is the result of [Update].
type Updated struct {
	Added     int64 `json:"added"`
	Changed   int64 `json:"changed"`
	Removed   int64 `json:"removed"`
	Unchanged int64 `json:"unchanged"` // rows of the changes that equal the row with their key
	Rows      int   `json:"rows"`      // that the file has now

	Written bool `json:"written"` // false if there was nothing to change

	// These are about the update itself. Imports has those of each reading.
	Warnings []string `json:"warnings"`
	Notes    []string `json:"notes"`

	Imports []importers.Report `json:"-"` // one for each table of changes
}

// changesRole keeps the file from being one of its own tables of changes, as an Input could be.
const changesRole job.Role = "table of changes"

// Update applies tables of changes to a .zizu file, one after another.
//
// Plain rows are appended, or with a key replace the row that has it. A table from
// [Diff] also removes rows. A change that fits no row, or several, is an error.
//
// The file is written again, with the options that it shows, and replaces the old one whole or
// not at all. Updates of one file take turns, also across processes. The changes are held in memory.
func Update(ctx context.Context, path string, changes Source, o UpdateOptions) (*Updated, error) {
	if err := checkUpdatable(path); err != nil {
		return nil, err
	}
	switch {
	case len(changes.Paths) == 0:
		return nil, rows.Errorf(rows.ErrOption, "no changes are named")
	case len(changes.Paths) > 1 && changes.writesRejects():
		return nil, rows.Errorf(rows.ErrOption, "several tables of changes cannot share a rejects file").WithHint("Apply them one at a time.")
	}
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Updated, error) {
		// The lock comes first: until then, the file may yet be replaced.
		if err := j.Lock(ctx, path, o.Waiting); err != nil {
			return nil, err
		}
		target := job.Target{Role: job.Output, Path: path, Force: true, MayUpdate: true}
		if err := cmp.Or(j.Reads(job.Input, path), j.Reads(changesRole, changes.files()...), changes.list(j), j.Writes(target)); err != nil {
			return nil, err
		}
		f, err := record.Open(path)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		u := &updater{job: j, file: f, result: &Updated{Rows: f.Len(), Warnings: []string{}, Notes: []string{}}}
		if err := u.apply(ctx, changes, o.Key); err != nil {
			return nil, err
		}
		return u.result, u.write(ctx, target)
	})
}

func checkUpdatable(path string) error {
	const hint = "Name the .zizu file first, and then the changes. zizu encode makes one."
	if isStandardStream(path) || dburl.Is(path) {
		return rows.Errorf(rows.ErrOption, "only a .zizu file can be updated").WithHint(hint)
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return rows.InFile(path, rows.Errorf(rows.ErrData, "no such file").WithHint(hint))
	case err == nil && !info.Mode().IsRegular():
		return rows.InFile(path, rows.Errorf(rows.ErrOption, "only a .zizu file can be updated").WithHint(hint))
	}
	return err
}

// files returns the source's paths, less that of standard input.
func (s Source) files() []string { return slices.DeleteFunc(slices.Clone(s.Paths), isStandardStream) }

// An updater is one run of Update.
type updater struct {
	job    *job.Job
	file   *record.File
	table  *patch.Table
	result *Updated
}

func (u *updater) apply(ctx context.Context, changes Source, keyNames []string) (err error) {
	var key []int
	for _, name := range keyNames {
		column, err := u.file.Schema().Lookup(name)
		if err != nil {
			return err
		}
		key = append(key, column)
	}
	if err := u.file.CheckPages(); err != nil {
		return err
	}
	u.table, err = patch.New(u.file)
	if err != nil {
		return err
	}
	// The stored options describe the file's source, and would misread the output of a diff.
	// But fixed-width text that is announced as such has nothing else to go by.
	if strings.EqualFold(changes.Options.Format, formats.Fixed) && changes.Options.Layout == "" {
		changes.Options.Stored = u.file.Schema().Source
	}
	changes.Options.CellsOnly = true // so that what is in no cell is reported as left out
	for _, path := range changes.Paths {
		if err := u.applyOne(ctx, Source{Paths: []string{path}, Options: changes.Options}, key); err != nil {
			return rows.InFile(dburl.Safe(path), err)
		}
	}
	u.count()
	return nil
}

func (u *updater) applyOne(ctx context.Context, changes Source, key []int) error {
	t, err := changes.open(ctx, u.job)
	if err != nil {
		return err
	}
	defer t.Close()
	exactness := exactnessOf(append(t.Report().Inputs, importers.Input{Format: formats.Zizu}))
	if err := u.table.Apply(ctx, t, key, exactness); err != nil {
		return err
	}
	u.result.Imports = append(u.result.Imports, t.Report())
	return nil
}

func (u *updater) count() {
	r, counts := u.result, u.table.Counts
	r.Added = counts.Added
	r.Changed = counts.Changed
	r.Removed = counts.Removed
	r.Unchanged = counts.Unchanged
	if counts.GuessedKinds > 0 {
		r.Notes = append(r.Notes, "cells of text that became NULLs, numbers or blobs, like the others in their columns: "+figures.Grouped(counts.GuessedKinds))
	}
	if u.table.HasMemos() && counts.Changed+counts.Removed > 0 {
		r.Notes = append(r.Notes, "memos that were removed or replaced stay in the stored memo file, as in dBASE; zizu encode --cells-only drops them")
	}
	if counts.GuessedRows > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s to remove could be any of several that differ only as NULL does from empty text, or 7 from \"7\"\n"+
			"Changes in a .zizu file or a database tell those apart.", countRows(int(counts.GuessedRows))))
	}
	if counts.ReusedKeys > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("added %s with a key that the file had already", countRows(int(counts.ReusedKeys))))
	}
}

func (u *updater) write(ctx context.Context, target job.Target) error {
	r := u.result
	if r.Added+r.Changed+r.Removed == 0 {
		return nil
	}
	info, err := writeRecords(ctx, u.job, u.table.Reader(), target, optionsOf(u.file))
	if e, ok := errors.AsType[*rows.Error](err); ok && strings.Contains(e.Hint, "--code-bits") {
		e.Hint = "An update keeps the width of the codes. To let it grow, first run: zizu encode FILE -o FILE --force"
	}
	if err != nil {
		return rows.InFile(target.Path, err)
	}
	r.Rows = info.Rows
	r.Written = true
	return nil
}
