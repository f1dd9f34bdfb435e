package exporters

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/zizu-records/zizu/internal/tally"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// output is what a format writes to: either w, or the file that it gets from file.
type output struct {
	path   string       // empty for standard output
	schema *rows.Schema // its Source.Tail is complete only when the writer is closed
	opt    Options
	w      *bufio.Writer

	// row is the one being written, from 1, for messages. It is 0 before the first
	// and in Close, where a writer that has held rows back sets it for each.
	row int64

	report   Report
	warnings tally.Tally
	encoding *charset.Encoding // see useEncoding

	plainPath  string         // path without .gz or .zst
	target     *temp.Output   // nil for standard output
	compressor io.WriteCloser // between w and the target, or nil
	staged     string         // a file that commit copies to w
	others     []*temp.Output
	cleanup    []func()
}

func (o *output) open() (writer, error) {
	ext := strings.ToLower(filepath.Ext(o.path))
	if slices.Contains([]string{".bz2", ".xz", ".zip", ".7z"}, ext) {
		return nil, rows.Errorf(rows.ErrOption, "output cannot be compressed as %s", ext).WithHint("End the name in .gz or .zst.")
	}
	if o.plainPath = o.path; ext == ".gz" || ext == ".zst" {
		o.plainPath = o.path[:len(o.path)-len(ext)]
	}
	f, err := chooseFormat(o.opt.Format, o.plainPath)
	if err != nil {
		return nil, err
	}
	o.report.Format = f.name
	if o.opt.ForExcel && !slices.Contains([]string{"csv", "tsv", "xlsx"}, f.name) {
		return nil, rows.Errorf(rows.ErrOption, "--for-excel is for csv and tsv, not %s", f.name)
	}
	if err := o.connect(ext); err != nil {
		return nil, err
	}
	return f.create(o)
}

// connect leads w to the target, through the compressor that ext asks for.
func (o *output) connect(ext string) (err error) {
	sink := cmp.Or[io.Writer](o.opt.Stdout, os.Stdout)
	if o.path != "" {
		if o.target, err = temp.NewOutput(o.path, o.opt.Force); err != nil {
			return err
		}
		sink = o.target
		o.onRelease(o.target.Discard)
	}
	switch ext {
	case ".gz":
		o.compressor = gzip.NewWriter(sink)
		sink = o.compressor
	case ".zst":
		o.compressor, err = zstd.NewWriter(sink, zstd.WithEncoderConcurrency(1)) // no goroutine to outlive a failure
		sink = o.compressor
	}
	o.w = bufio.NewWriterSize(sink, 256<<10)
	return err
}

// file returns the name of an empty file, for a library that opens its own.
// What it holds when the writer has closed becomes the output.
func (o *output) file() (string, error) {
	if o.target != nil && o.target.Path() != "" && o.compressor == nil {
		return o.target.Path(), nil
	}
	dir, err := temp.NewDir()
	if err != nil {
		return "", err
	}
	o.onRelease(func() { _ = dir.Remove() })
	o.staged = filepath.Join(dir.Path, "output")
	return o.staged, os.WriteFile(o.staged, nil, 0o600)
}

// beside writes a small file that appears with the output, under its name but with
// suffix, such as ".cpg", for the extension. Standard output and devices have no
// place for one: then it writes nothing, and ok is false.
func (o *output) beside(suffix string, content []byte) (ok bool, err error) {
	if o.target == nil || o.target.Path() == "" {
		return false, nil
	}
	path := o.besidePath(suffix)
	other, err := temp.NewOutput(path, o.opt.Force)
	if err != nil {
		return false, err
	}
	o.onRelease(other.Discard)
	o.others, o.report.Files = append(o.others, other), append(o.report.Files, path)
	_, err = other.Write(content)
	return true, err
}

func (o *output) besidePath(suffix string) string {
	path := strings.TrimSuffix(o.plainPath, filepath.Ext(o.plainPath)) + suffix
	if path == o.path {
		path += suffix
	}
	return path
}

// tableName returns the name for a table or a sheet.
func (o *output) tableName() string {
	base := filepath.Base(cmp.Or(o.plainPath, "data"))
	return cmp.Or(o.opt.Table, o.schema.Name, strings.TrimSuffix(base, filepath.Ext(base)), "data")
}

// checkTableName refuses a name that the user gave, if the format had to change it.
func (o *output) checkTableName(fitted string) error {
	if o.opt.Table == "" || o.opt.Table == fitted {
		return nil
	}
	return rows.Errorf(rows.ErrOption, "%s does not allow the name %q", o.report.Format, o.opt.Table).WithHint("It allows %q.", fitted)
}

func (o *output) commit() error {
	if o.staged != "" {
		f, err := os.Open(o.staged)
		if err != nil {
			return err
		}
		_, err = io.Copy(o.w, f)
		if err = errors.Join(err, f.Close()); err != nil {
			return err
		}
	}
	err := o.w.Flush()
	if err == nil && o.compressor != nil {
		err = o.compressor.Close()
	}
	if err != nil || o.target == nil {
		return err
	}
	for _, f := range slices.Concat([]*temp.Output{o.target}, o.others) {
		if err := f.Commit(); err != nil {
			return err
		}
	}
	return nil
}

// onRelease has f run at the very end, whether the output was committed or not. The last comes first.
func (o *output) onRelease(f func()) { o.cleanup = append(o.cleanup, f) }

func (o *output) release() {
	for _, f := range slices.Backward(o.cleanup) {
		f()
	}
	o.cleanup = nil
}

func (o *output) locate(err error) error {
	return rows.InFile(cmp.Or(charset.Printable([]byte(o.path)), "standard output"), err)
}

// errorf returns an error about something that the output cannot hold, at the current row.
func (o *output) errorf(format string, args ...any) *rows.Error {
	e := rows.Errorf(rows.ErrData, format, args...)
	e.Row = o.row
	_ = o.locate(e)
	return e
}

// cellErrorf is errorf for the value in a column, or for its name before the first row.
func (o *output) cellErrorf(column int, format string, args ...any) *rows.Error {
	name := cmp.Or(charset.Printable([]byte(o.schema.Columns[column].Name)), fmt.Sprintf("#%d", column+1))
	return o.errorf(format, args...).At(o.row, name)
}

// warn counts a warning about a cell, under a kind such as "renamed columns".
func (o *output) warn(kind string, column int, text string) {
	o.warnings.Add(kind, func() string { return o.cellErrorf(column, "%s", text).Error() })
}

// uniqueNames returns the columns' names for a format that allows no empty or
// repeated ones, and warns of each change. Names are the same if key makes them so.
func (o *output) uniqueNames(key func(string) string) []string {
	names, given, used := o.schema.Names(), map[string]bool{}, map[string]bool{}
	for _, name := range names {
		given[key(name)] = true
	}
	for i, name := range names {
		if key(name) == "" || used[key(name)] {
			base := cmp.Or(name, fmt.Sprintf("column%d", i+1))
			names[i] = base
			for n := 2; given[key(names[i])] || used[key(names[i])]; n++ {
				names[i] = fmt.Sprintf("%s_%d", base, n)
			}
			o.warn("renamed columns", i, fmt.Sprintf("is written as %q, since %s needs a different name for each", names[i], o.report.Format))
		}
		used[key(names[i])] = true
	}
	return names
}
