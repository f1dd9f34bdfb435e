package exporters

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

// A sink takes the bytes of a format to a file or to standard output. The format
// writes either to w, or to the file that it gets from output.file.
type sink struct {
	w *bufio.Writer

	plainPath  string         // the output's path without .gz or .zst
	target     *temp.Output   // nil for standard output
	compressor io.WriteCloser // between w and the target, or nil
	staged     string         // a file that flush copies to w
	sideFiles  map[string]*temp.Output
}

// sinkWriter is a format's writer, with the sink behind it.
type sinkWriter struct {
	writer
	sink *sink
}

func (w sinkWriter) Close() error {
	if err := w.writer.Close(); err != nil {
		return err
	}
	return w.sink.flush()
}

// beginBytes begins a table whose destination takes bytes: a file or a stream.
func beginBytes(out *output) (writer, error) {
	compression := strings.ToLower(filepath.Ext(out.path))
	out.plainPath = out.path
	switch compression {
	case ".bz2", ".xz", ".zip", ".7z":
		return nil, rows.Errorf(rows.ErrOption, "output cannot be compressed as %s", compression).WithHint("End the name in .gz or .zst.")
	case ".gz", ".zst":
		out.plainPath = out.path[:len(out.path)-len(compression)]
	}
	format, err := chooseFormat(out.opt.Format, out.plainPath)
	if err != nil {
		return nil, err
	}
	out.report.Format = format.Name
	if out.opt.ForExcel && !format.Has(formats.ForExcel) {
		return nil, rows.Errorf(rows.ErrOption, "--for-excel is for csv and tsv, not %s", format.Name)
	}
	if err := out.connect(compression); err != nil {
		return nil, err
	}
	w, err := newWriter[format.Name](out)
	return sinkWriter{w, &out.sink}, err
}

// connect leads w to the target, through the compressor that the extension asks for.
func (o *output) connect(extension string) error {
	next, err := o.openTarget()
	if err != nil {
		return err
	}
	switch extension {
	case ".gz":
		o.compressor = gzip.NewWriter(next)
		next = o.compressor
	case ".zst":
		o.compressor, err = zstd.NewWriter(next, zstd.WithEncoderConcurrency(1)) // no goroutine to outlive a failure
		next = o.compressor
	}
	o.w = bufio.NewWriterSize(interruptible{o.ctx, next}, 256<<10)
	return err
}

func (o *output) openTarget() (_ io.Writer, err error) {
	if o.path == "" {
		stdout := cmp.Or[io.Writer](o.opt.Stdout, os.Stdout)
		return stdout, o.job.WritesStdout(stdout)
	}
	isDatabase := o.report.Format == formats.SQLite && o.plainPath == o.path
	o.target, err = o.job.Create(job.Target{Role: job.Output, Path: o.path, Force: o.opt.Force, Database: isDatabase})
	return o.target, err
}

// interruptible lets a context stop a format that writes everything as it closes.
type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.w.Write(p)
}

// isFile reports whether the bytes go to an ordinary file, and not to a stream or a device.
func (s *sink) isFile() bool { return s.target != nil && s.target.Path() != "" }

// file returns the name of an empty file, for a library that opens its own.
// What it holds when the writer has closed becomes the output.
func (o *output) file() (string, error) {
	if o.isFile() && o.compressor == nil {
		return o.target.Path(), nil
	}
	dir, path, err := temp.Copy(strings.NewReader(""), "output")
	o.onRelease(func() { _ = dir.Remove() })
	o.staged = path
	return path, err
}

// expectBeside announces a side file whose content comes later, so that a name
// that is taken stops the export before its first row.
func (o *output) expectBeside(suffix string) error {
	if !o.isFile() || o.sideFiles[suffix] != nil {
		return nil
	}
	path := o.besidePath(suffix)
	f, err := o.job.Create(job.Target{Role: job.SideFile, Path: path, Force: o.opt.Force})
	if err != nil {
		return err
	}
	if o.sideFiles == nil {
		o.sideFiles = map[string]*temp.Output{}
	}
	o.sideFiles[suffix] = f
	o.report.Files = append(o.report.Files, path)
	return nil
}

// beside writes a side file: a small one that appears with the output, under its
// name but with suffix, such as ".cpg", for the extension. A stream or a device
// has no place for one: then it writes nothing, and ok is false.
func (o *output) beside(suffix string, content []byte) (ok bool, err error) {
	if err := o.expectBeside(suffix); err != nil || !o.isFile() {
		return false, err
	}
	_, err = o.sideFiles[suffix].Write(content)
	return true, err
}

func (o *output) besidePath(suffix string) string {
	path := strings.TrimSuffix(o.plainPath, filepath.Ext(o.plainPath)) + suffix
	if path == o.path {
		path += suffix
	}
	return path
}

// flush sends on all that the format has written.
func (s *sink) flush() error {
	if s.staged != "" {
		f, err := os.Open(s.staged)
		if err != nil {
			return err
		}
		_, err = io.Copy(s.w, f)
		if err = errors.Join(err, f.Close()); err != nil {
			return err
		}
	}
	if err := s.w.Flush(); err != nil || s.compressor == nil {
		return err
	}
	return s.compressor.Close()
}
