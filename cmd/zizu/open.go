package main

import (
	"context"
	"errors"
	"os"

	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// withFile opens the .zizu file that an argument names, for as long as use runs.
// path is where it can be read, which differs from name for standard input.
func withFile(ctx context.Context, name string, use func(f *record.File, path string) error) error {
	_, j := job.Begin(ctx)
	if err := j.ReadsInput(name, os.Stdin); err != nil {
		return err
	}
	dir, path, err := temp.Input(name)
	if err != nil {
		return err
	}
	defer dir.Remove()
	f, err := record.Open(path)
	if err == nil {
		defer f.Close()
		err = use(f, path)
	}
	if e, ok := errors.AsType[*rows.Error](err); ok && (e.File == path || e.File == "") {
		e.File = streamName(name, "input")
	}
	return err
}
