package exporters

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/zizu-records/zizu/internal/figures"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// addingWriter adds a table to an existing SQLite database, by way of a draft.
type addingWriter struct {
	out      *output
	draft    *sqliteWriter
	addition *sqlitedb.Addition
	enlisted bool // the job ends the transaction
}

// beginAdding begins a table under [Options.Add].
func beginAdding(out *output) (writer, error) {
	info, err := os.Stat(out.path)
	isMissing := err != nil
	if !mayBeDatabase(out.path, out.opt.Format) || !isMissing && !info.Mode().IsRegular() {
		return nil, rows.Errorf(rows.ErrOption, "--add needs a SQLite database as the output").WithHint("Name one with -o, or leave out --add.")
	}
	if isMissing || out.opt.ForExcel { // the latter is refused there
		out.opt.Format = formats.SQLite
		out.opt.Force = false // a database that appears meanwhile must not be replaced
		return beginBytes(out)
	}
	out.report.Format = formats.SQLite
	out.plainPath = out.path
	if err := out.job.Writes(job.Target{Role: job.Output, Path: out.path, Database: true}); err != nil {
		return nil, err
	}
	w := &addingWriter{out: out}
	w.draft, err = newSQLiteWriter(out, w.open)
	return w, err
}

// mayBeDatabase allows any name, such as app.gpkg, but that of another format or of a compressed file.
func mayBeDatabase(path, format string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	if path == "" || extension == ".gz" || extension == ".zst" {
		return false
	}
	if format == "" {
		format = formats.ByExtension(extension).Name
	}
	return format == "" || strings.EqualFold(format, formats.SQLite)
}

func (w *addingWriter) open(path, table string, columns []rows.Column) (_ *sqlitedb.Loader, err error) {
	out := w.out
	if w.addition, err = sqlitedb.NewAddition(out.ctx, out.path, table, out.opt.Force); err != nil {
		return nil, err
	}
	out.onRelease(func() {
		if !w.enlisted {
			w.addition.Rollback()
		}
	})
	if w.addition.IsUTF16() && out.report.Encoding != charset.UTF8.Name() {
		return nil, rows.Errorf(rows.ErrOption, "the database is in UTF-16, and cannot hold text in %s", out.report.Encoding).
			WithHint("Pass --to-encoding utf-8, which SQLite converts.")
	}
	return w.addition.Draft(path, columns)
}

func (w *addingWriter) Write(row rows.Row) error {
	if w.addition.IsUTF16() {
		for i, v := range row.Values {
			// SQLite would turn each of these into U+FFFD.
			if v.Kind == rows.Text && (bytes.ContainsAny(v.Data, "\uFFFE\uFFFF") || len(charset.Strays(v.Data)) > 0) {
				return w.out.cellErrorf(i, "a database in UTF-16 cannot hold U+FFFE, U+FFFF or a byte that is not text").WithHint("Write a new database.")
			}
		}
	}
	return w.draft.Write(row)
}

// Close leaves the transaction open, for the job to commit with its files.
func (w *addingWriter) Close() error {
	if err := w.draft.Close(); err != nil {
		return err
	}
	old, err := w.addition.Copy(w.out.staged)
	if err != nil {
		return err
	}
	w.enlisted = true
	w.out.job.Enlist(addedTable{w.addition, replacedLosses(w.out.path, w.out.report.Table, old)})
	return nil
}

// addedTable is the open transaction, as the job takes it.
type addedTable struct {
	*sqlitedb.Addition
	losses []job.Loss
}

func (t addedTable) Losses() []job.Loss { return t.losses }

// replacedLosses expects the loss of the old rows, which is what --force is for, but not that of the rest.
func replacedLosses(path, table string, old *sqlitedb.Replaced) []job.Loss {
	if old == nil {
		return nil
	}
	place := fmt.Sprintf("the table %q in %s", table, path)
	losses := []job.Loss{{Path: place, What: "its old rows (" + figures.Grouped(old.Rows) + ")", Expected: true}}
	var lost []string
	if old.HadKeys {
		lost = append(lost, "its keys")
	}
	for _, o := range old.Objects {
		lost = append(lost, fmt.Sprintf("the %s %q", o.Kind, o.Name))
	}
	if len(lost) > 0 {
		losses = append(losses, job.Loss{Path: place, What: strings.Join(lost, ", ")})
	}
	return losses
}
