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

// An openFile is the .zizu file that an argument names.
type openFile struct {
	*record.File
	name string
	path string   // where it can be read, which differs from name for standard input
	dir  temp.Dir // holds the copy of standard input
}

func openInput(ctx context.Context, name string) (*openFile, error) {
	_, j := job.Begin(ctx)
	if err := j.ReadsInput(name, os.Stdin); err != nil {
		return nil, err
	}
	dir, path, err := temp.Input(name)
	if err != nil {
		return nil, err
	}
	f := &openFile{name: name, path: path, dir: dir}
	if f.File, err = record.Open(path); err != nil {
		dir.Remove()
		return nil, f.rename(err)
	}
	return f, nil
}

func (f *openFile) close() {
	_ = f.Close() // it was only read
	f.dir.Remove()
}

// rename gives an error about the file the name by which the user knows it.
func (f *openFile) rename(err error) error {
	if e, ok := errors.AsType[*rows.Error](err); ok && e.File == f.path {
		e.File = streamName(f.name, "input")
	}
	return err
}

// withFile opens the .zizu file that an argument names, for as long as use runs.
// path is where it can be read.
func withFile(ctx context.Context, name string, use func(f *record.File, path string) error) error {
	f, err := openInput(ctx, name)
	if err != nil {
		return err
	}
	defer f.close()
	return f.rename(rows.InFile(f.path, use(f.File, f.path)))
}
