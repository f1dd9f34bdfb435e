package record

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record/internal/encoder"
	"github.com/zizu-records/zizu/record/rows"
)

// Create encodes the rows of r as the file called path, and describes it.
//
// The file appears whole or not at all, and only after it has been read back and
// found to hold the cells that r gave. The same rows and options always give the
// same bytes.
func Create(ctx context.Context, path string, r rows.Reader, o Options) (*Info, error) {
	out, err := temp.NewOutput(path, o.Force)
	if err != nil {
		return nil, err
	}
	defer out.Discard()
	var info *Info
	if out.Path() == "" {
		info, err = Write(ctx, out, r, o)
	} else {
		info, err = writeChecked(ctx, out, r, o)
	}
	if err == nil {
		err = out.Commit()
	}
	if err != nil {
		return nil, err
	}
	return info, nil
}

// Write is [Create] for a stream. It writes nothing until the file has passed its check.
func Write(ctx context.Context, w io.Writer, r rows.Reader, o Options) (*Info, error) {
	dir, err := temp.NewDir()
	if err != nil {
		return nil, err
	}
	defer dir.Remove()
	out, err := temp.NewOutput(filepath.Join(dir.Path, "table.zizu"), false)
	if err != nil {
		return nil, err
	}
	defer out.Discard()
	info, err := writeChecked(ctx, out, r, o)
	if err != nil {
		return nil, err
	}
	checked, err := os.Open(out.Path())
	if err != nil {
		return nil, err
	}
	defer checked.Close()
	if _, err := io.Copy(w, checked); err != nil {
		return nil, err
	}
	return info, nil
}

func writeChecked(ctx context.Context, out *temp.Output, r rows.Reader, o Options) (*Info, error) {
	w := bufio.NewWriterSize(out, 1<<18)
	if err := encode(ctx, w, r, o, encoder.Memory{Spool: 32 << 20, Live: 128 << 20}); err != nil {
		return nil, err
	}
	if err := w.Flush(); err != nil {
		return nil, err
	}
	f, err := Open(out.Path())
	if err != nil {
		return nil, fmt.Errorf("the new file cannot be read back, and was not kept: %s", err.Error())
	}
	defer f.Close()
	problems, err := f.Verify(ctx)
	if len(problems) > 0 {
		return nil, fmt.Errorf("the new file does not hold what was read, and was not kept: %s", problems[0])
	}
	return f.Info(), err
}

func encode(ctx context.Context, w io.Writer, r rows.Reader, o Options, memory encoder.Memory) error {
	columns, err := o.resolve(r.Schema())
	if err != nil {
		return err
	}
	listener := progress.FromContext(ctx)
	report := func(done, total int) {
		listener(progress.Report{Stage: progress.Coding, Done: int64(done), Total: int64(total)})
		if o.Progress != nil {
			o.Progress(done, total)
		}
	}
	return encoder.Encode(ctx, w, r, encoder.Options{Columns: columns, Version: o.version(), Memory: memory, Progress: report})
}
