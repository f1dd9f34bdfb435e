package exporters

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/figures"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/postgres"
	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// postgresWriter loads a table into a server. It is also the job's transaction.
type postgresWriter struct {
	out     *output
	load    *postgres.Load
	columns []postgres.Column

	values []rows.Value
	texts  [][]byte // for each column, room for a value that had to change
}

// beginPostgres begins a table whose destination is the URL of a database.
func beginPostgres(out *output) (writer, error) {
	out.report.Format = formats.Postgres
	if err := checkPostgres(out); err != nil {
		return nil, err
	}
	load, err := postgres.BeginLoad(out.ctx, out.path)
	if err != nil {
		return nil, err
	}
	w := &postgresWriter{out: out, load: load, texts: make([][]byte, len(out.schema.Columns))}
	out.job.Enlist(w)
	out.report.Encoding = "" // the database's is no choice of ours
	if out.report.Table, err = w.tableName(); err != nil {
		return nil, err
	}
	if err := w.describeColumns(); err != nil {
		return nil, err
	}
	return w, load.Create(out.report.Table, w.columns, out.opt.Force)
}

func checkPostgres(out *output) error {
	o := out.opt
	switch n := len(out.schema.Columns); {
	case o.Format != "" && !strings.EqualFold(o.Format, formats.Postgres):
		return rows.Errorf(rows.ErrOption, "--to says %s, but this is a PostgreSQL database", o.Format).WithHint("Leave out --to.")
	case o.ForExcel:
		return rows.Errorf(rows.ErrOption, "--for-excel is for csv and tsv, not %s", formats.Postgres)
	case n > postgres.MaxColumns:
		return out.errorf("a PostgreSQL table holds at most 1,600 columns, and this has %s", figures.Grouped(int64(n))).
			WithHint("Choose some with --columns.")
	}
	return out.useUnicode()
}

func (w *postgresWriter) Write(row rows.Row) (err error) {
	w.values = append(w.values[:0], row.Values...)
	for i := range w.values {
		v := &w.values[i]
		if v.Kind != rows.Text || w.isPlain(v.Data) {
			continue
		}
		if w.texts[i], err = w.appendText(w.texts[i][:0], v.Data, i); err != nil {
			return err
		}
		v.Data = w.texts[i]
	}
	return w.load.Add(w.values)
}

// isPlain reports, quickly, that appendText would only copy text.
func (w *postgresWriter) isPlain(text []byte) bool {
	return w.out.encoding == charset.UTF8 && w.load.HoldsAll() && utf8.Valid(text) && bytes.IndexByte(text, 0) < 0
}

// appendText adds the text of a cell or a name. What the database cannot hold is up to --unmappable.
func (w *postgresWriter) appendText(dst, text []byte, column int) ([]byte, error) {
	valid, err := w.out.unicode(nil, text, column)
	if err != nil {
		return nil, err
	}
	for _, c := range string(valid) {
		held, err := w.load.Holds(c)
		if err != nil {
			return nil, err
		}
		if held {
			dst = utf8.AppendRune(dst, c)
			continue
		}
		standIn, err := w.standIn(c, column)
		if err != nil {
			return nil, err
		}
		dst = append(dst, standIn...)
	}
	return dst, nil
}

func (w *postgresWriter) standIn(c rune, column int) ([]byte, error) {
	if c == 0 {
		return w.out.unmappable(c, column, fmt.Errorf("text in PostgreSQL cannot hold NUL (%U)", c))
	}
	why := fmt.Errorf("%q (%U) has no code in %s, the database's encoding", string(c), c, w.load.Encoding())
	if w.out.stopsAtUnmappable() {
		return nil, w.out.cellErrorf(column, "%w", why).WithHint("Load it into a database in UTF8, or pass --unmappable replace or ncr.")
	}
	return w.out.unmappable(c, column, why)
}

func (w *postgresWriter) Close() error {
	tell := progress.FromContext(w.out.ctx)
	typings, err := w.load.Finish(func(checked int64) {
		tell(progress.Report{Stage: progress.Checking, Done: checked, Total: w.out.report.Rows})
	})
	if err != nil {
		return err
	}
	for i, t := range typings {
		w.tellType(i, t)
	}
	return nil
}

func (w *postgresWriter) Commit() error { return w.out.locate(w.load.Commit()) }

func (w *postgresWriter) Rollback() { w.load.Close() }

// Losses expects the rows of an earlier version of the table to go, but nothing else.
func (w *postgresWriter) Losses() []job.Loss {
	old := w.load.Replaces()
	if old == nil {
		return nil
	}
	place := fmt.Sprintf("the table %q in %s", w.out.report.Table, dburl.Safe(w.out.path))
	sameColumns := slices.EqualFunc(old.Columns, w.columns, func(name string, c postgres.Column) bool { return name == c.Name })
	losses := []job.Loss{{Path: place, What: "what it held: " + job.DescribeRows(old.Rows, old.Columns), Expected: sameColumns}}
	if len(old.Extras) > 0 {
		losses = append(losses, job.Loss{Path: place, What: strings.Join(old.Extras, "; "), Hint: "The new table has none of that, and must be given it again."})
	}
	return losses
}

// tableName refuses a name that the server would cut or could not hold.
func (w *postgresWriter) tableName() (string, error) {
	const hint = "Name the table with --to-table."
	name := cmp.Or(w.out.opt.Table, w.out.schema.Name)
	if name == "" {
		return "", rows.Errorf(rows.ErrOption, "the table has no name").WithHint(hint)
	}
	for _, c := range name {
		held, err := w.load.Holds(c)
		if err != nil {
			return "", err
		}
		if !held || !utf8.ValidString(name) {
			return "", rows.Errorf(rows.ErrOption, "the database, which is in %s, cannot hold the table's name %q", w.load.Encoding(), name).WithHint(hint)
		}
	}
	length, err := w.load.NameBytes(name)
	if err != nil {
		return "", err
	}
	if length > postgres.MaxNameBytes {
		return "", rows.Errorf(rows.ErrOption, "the table's name %q has %d bytes, and PostgreSQL allows %d", name, length, postgres.MaxNameBytes).
			WithHint("Give a shorter one with --to-table.")
	}
	return name, w.noteDot(name)
}

// noteDot tells a user who may have meant a schema.
func (w *postgresWriter) noteDot(name string) error {
	schema, _, hasDot := strings.Cut(name, ".")
	if !hasDot {
		return nil
	}
	exists, err := w.load.HasSchema(schema)
	if exists {
		w.out.warnings.Add("names with a dot", func() string {
			return fmt.Sprintf("the table is called %q, dot and all, in the schema %q\nTo load it into the schema %q, put search_path=%s among the URL's parameters.",
				name, w.load.Schema(), schema, schema)
		})
	}
	return err
}
