package converter

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record/archive"
	"github.com/zizu-records/zizu/record/rows"
)

// PackOptions is for [Pack] and [Unpack].
type PackOptions struct {
	Codec archive.Codec // for Pack; archive.BWT by default
	Force bool          // may replace the output

	// Progress is called now and then with the bytes read and their total, or 0.
	// The listener in the context hears the same.
	Progress func(done, total int64)
}

// Packed is the result of [Pack] and [Unpack].
type Packed struct{ BytesIn, BytesOut int64 }

// Pack writes any file as an archive.
func Pack(ctx context.Context, input, output string, o PackOptions) (*Packed, error) {
	if o.Codec == "" {
		o.Codec = archive.BWT
	}
	return filter(ctx, input, output, o, func(w io.Writer, r io.Reader) error { return pack(w, r, o.Codec) })
}

func pack(w io.Writer, r io.Reader, codec archive.Codec) error {
	z, err := archive.NewWriter(w, codec)
	if err != nil {
		return err
	}
	return copyAndClose(z, r)
}

func copyAndClose(w io.WriteCloser, r io.Reader) error {
	if _, err := io.Copy(w, r); err != nil {
		return err
	}
	return w.Close()
}

// Unpack restores the file that an archive holds.
func Unpack(ctx context.Context, input, output string, o PackOptions) (*Packed, error) {
	return filter(ctx, input, output, o, func(w io.Writer, r io.Reader) error {
		z, err := archive.NewReader(r)
		if err == nil {
			defer z.Close()
			_, err = io.Copy(w, z)
		}
		return rows.InFile(input, err)
	})
}

// filter runs a job that turns one stream into another.
func filter(ctx context.Context, input, output string, o PackOptions, transform func(io.Writer, io.Reader) error) (*Packed, error) {
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Packed, error) {
		target := job.Target{Role: job.Output, Path: output, Force: o.Force}
		if err := cmp.Or(j.ReadsInput(input, os.Stdin), listOutput(j, target, os.Stdout)); err != nil {
			return nil, err
		}
		r := &meter{ctx: ctx, reader: os.Stdin, progress: o.Progress}
		if input != "-" {
			f, size, err := openInput(input)
			if err != nil {
				return nil, err
			}
			defer f.Close()
			r.reader = f
			r.total = size
		}
		out, err := createOutput(j, target)
		if err != nil {
			return nil, err
		}
		w := &counter{writer: out}
		if err := transform(w, r); err != nil {
			return nil, err
		}
		return &Packed{BytesIn: r.done, BytesOut: w.bytes}, nil
	})
}

func openInput(path string) (f *os.File, size int64, err error) {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		err = errors.New("this is a directory")
	}
	if err == nil {
		f, err = os.Open(path)
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	if err != nil {
		return nil, 0, &rows.Error{Class: rows.ErrData, File: path, Err: err}
	}
	return f, info.Size(), nil
}

// A meter counts and reports what is read, and stops when its context does.
type meter struct {
	ctx         context.Context
	reader      io.Reader
	done, total int64
	progress    func(done, total int64)
}

func (m *meter) Read(p []byte) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.reader.Read(p)
	m.done += int64(n)
	progress.FromContext(m.ctx)(progress.Report{Stage: progress.Reading, Done: m.done, Total: m.total})
	if m.progress != nil {
		m.progress(m.done, m.total)
	}
	return n, err
}

// A counter counts what is written.
type counter struct {
	writer io.Writer
	bytes  int64
}

func (c *counter) Write(p []byte) (int, error) {
	n, err := c.writer.Write(p)
	c.bytes += int64(n)
	return n, err
}
