// Package exporters writes tables in the formats that other programs read.
//
// A file appears whole or not at all. A value that the format or the encoding
// cannot hold is never cut or changed silently: it stops the export with a
// [rows.Error] that names the row and the column.
package exporters

import (
	"cmp"
	"context"
	"io"
	"os"
	"slices"

	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Options says how to write a table. The zero value goes by the file's name.
type Options struct {
	Format   string // one of [Formats]; by default that of the extension, or csv if there is none
	Encoding string // by default utf-8, or the source's for fixed and dbf

	// Unmappable says what becomes of a character that the target cannot hold:
	// "stop", the default; "replace", with a question mark; or "ncr", as &#21894;.
	Unmappable string

	ForExcel bool // CSV and TSV get a byte order mark and CRLF, and formulas are guarded
	Force    bool // may replace existing files, or a table in PostgreSQL

	// Add puts the table in the SQLite database at the path, which is made if it is
	// missing. Its other tables stay, and Force replaces only one of the same name.
	Add bool

	CharMap    string // path of a list of user-defined characters
	Layout     string // path of the layout for fixed-width text, which is otherwise worked out
	LayoutUnit string // "bytes", the default, or "chars"

	Table  string    // name of the database table or the sheet; by default the schema's, then the file's
	Stdout io.Writer // for the path "" or "-"; nil means os.Stdout
}

// Report says what was written. Its warnings are safe to print on a terminal.
type Report struct {
	Format   string
	Encoding string // empty if the format leaves no choice
	Table    string // its name, in a database
	Rows     int64
	Replaced int64    // characters, under [Options.Unmappable]
	Mapped   int64    // characters that the char map has replaced
	Restored bool     // a fixed-width or DBF source came back as it was, with all that is in no cell
	Files    []string // written beside the output
	Notes    []string // what is no fault, but worth knowing
	Warnings []string // the first few of each kind, and a count of the rest
}

// File is a table being written. It is a [rows.Writer].
type File struct {
	out    *output
	writer writer
	err    error // what Write and Close return from now on
}

// Create begins a table with schema s at path, or on standard output if path is
// "" or "-". A name that ends in .gz or .zst is compressed so. A postgres:// URL
// stands for a database, which gets a table.
// The caller should defer Discard, and call Close to complete the file.
func Create(path string, s *rows.Schema, o Options) (*File, error) {
	return CreateContext(context.Background(), path, s, o)
}

// CreateContext is [Create] with a context, which lasts as long as the File: once
// it is done, the export fails with its error and leaves no file.
func CreateContext(ctx context.Context, path string, s *rows.Schema, o Options) (*File, error) {
	if path == "-" {
		path = ""
	}
	if err := o.check(); err != nil {
		return nil, err
	}
	out := &output{path: path, schema: s, opt: o}
	if n := len(s.Columns); n == 0 || n > rows.MaxColumns {
		return nil, out.errorf("a table must have from 1 to 4,096 columns, and this has %d", n)
	}
	out.ctx, out.job = job.Begin(ctx)
	out.onRelease(out.job.Discard)
	w, err := begin(out)
	if err != nil {
		out.release()
		return nil, out.locate(err)
	}
	return &File{out: out, writer: w}, nil
}

// begin chooses the destination. All that File asks of one is a writer.
func begin(out *output) (writer, error) {
	if err := cmp.Or(out.job.Reads(job.Layout, out.opt.Layout), out.job.Reads(job.CharMap, out.opt.CharMap)); err != nil {
		return nil, err
	}
	if dburl.Is(out.path) {
		return beginPostgres(out)
	}
	if out.opt.Add {
		return beginAdding(out)
	}
	return beginBytes(out)
}

func (o Options) check() error {
	switch {
	case !slices.Contains([]string{"", "stop", "replace", "ncr"}, o.Unmappable):
		return rows.Errorf(rows.ErrOption, "--unmappable is %q, and must be stop, replace or ncr", o.Unmappable)
	case !slices.Contains([]string{"", "bytes", "chars"}, o.LayoutUnit):
		return rows.Errorf(rows.ErrOption, "--layout-unit takes bytes or chars, not %q", o.LayoutUnit)
	}
	_, err := charset.Lookup(cmp.Or(o.Encoding, "utf-8"))
	return err
}

// Write adds a row. After an error, the file can only be discarded.
func (f *File) Write(row rows.Row) error {
	if f.err == nil {
		f.err = f.write(row)
	}
	return f.err
}

func (f *File) write(row rows.Row) error {
	const rowsBetweenChecks = 1024
	out := f.out
	if out.row%rowsBetweenChecks == 0 && out.ctx.Err() != nil {
		return out.ctx.Err()
	}
	out.row++
	if len(row.Values) != len(out.schema.Columns) {
		return out.errorf("it has %d values for %d columns", len(row.Values), len(out.schema.Columns))
	}
	if err := f.writer.Write(row); err != nil {
		return out.locate(err)
	}
	out.report.Rows++
	return nil
}

// Close completes the table and moves it into place, with its side files.
func (f *File) Close() error {
	defer f.Discard()
	if f.err != nil {
		return f.err
	}
	f.out.row = 0
	if err := cmp.Or(f.writer.Close(), f.out.ctx.Err()); err != nil {
		return f.out.locate(err)
	}
	return f.out.job.Commit()
}

// Discard drops the file, unless Close has completed it.
func (f *File) Discard() {
	f.err = cmp.Or(f.err, os.ErrClosed)
	f.out.release()
}

// Report describes what has been written. It is complete after Close.
func (f *File) Report() Report {
	report := f.out.report
	report.Mapped = f.out.mapped.Load()
	report.Warnings = f.out.warnings.Lines()
	return report
}
