package converter

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// EncodeEach writes every table of src as a .zizu file of its own in the directory
// dir, which it makes if need be. A path of src may be a directory of inputs.
//
// Each table is put in place as soon as it is whole, and done, unless it is nil,
// is then told. A table that fails does not stop the others: its error is in its
// [Outcome], and the error returned is for what stops the whole batch.
func EncodeEach(ctx context.Context, src Source, dir string, o record.Options, done func(Outcome)) (*Batch, error) {
	to, err := toDirectory(dir, formats.Named(formats.Zizu))
	if err != nil {
		return nil, err
	}
	work := func(ctx context.Context, src Source, outcome *Outcome) error {
		encoded, err := Encode(ctx, src, outcome.Output, o)
		if err == nil {
			outcome.Import = encoded.Import
			outcome.File = encoded.File
		}
		return err
	}
	return batch{source: src, to: to, charMap: src.Options.CharMap, done: done, work: work}.run(ctx)
}

// DecodeEach is [EncodeEach] for the formats of package exporters. If output is a
// PostgreSQL URL or is named like a SQLite file, each table becomes a table there,
// and the database's other tables stay. Otherwise output is a directory, and the
// files are in o.Format, or CSV.
func DecodeEach(ctx context.Context, src Source, output string, o exporters.Options, done func(Outcome)) (*Batch, error) {
	if o.Table != "" {
		return nil, rows.Errorf(rows.ErrOption, "--to-table names one table, and --each names each after its input").WithHint("Leave out one of them.")
	}
	to, err := chooseDestination(output, o)
	if err != nil {
		return nil, err
	}
	o.Add = to.database != "" && !dburl.Is(output)
	work := func(ctx context.Context, src Source, outcome *Outcome) error {
		o.Table = outcome.Table
		decoded, err := Decode(ctx, src, cmp.Or(to.database, outcome.Output), o)
		if err == nil {
			outcome.Import = decoded.Import
			outcome.Export = decoded.Export
		}
		return err
	}
	return batch{source: src, to: to, charMap: cmp.Or(o.CharMap, src.Options.CharMap), done: done, work: work}.run(ctx)
}

// destination is where the tables of a batch go: a database, files in a directory, or with neither, nowhere.
type destination struct {
	naming    naming
	database  string // a path or a URL
	dir       string
	extension string // of the files
}

func chooseDestination(output string, o exporters.Options) (destination, error) {
	if dburl.Is(output) {
		return destination{naming: postgresNaming, database: output}, nil
	}
	format := formats.Named(cmp.Or(o.Format, formats.CSV))
	if !format.Has(formats.Exported) {
		return destination{}, rows.Errorf(rows.ErrOption, "%q is not a format that can be written", o.Format).
			WithHint("--to takes %s.", strings.Join(exporters.Formats(), ", "))
	}
	namedLikeDatabase := formats.ForOutput(filepath.Ext(output)).Name == formats.SQLite && !isDirectory(output)
	mayBeSQLite := o.Format == "" || format.Name == formats.SQLite
	isDatabase := o.Add || namedLikeDatabase && mayBeSQLite
	switch {
	case !isDatabase:
		return toDirectory(output, format)
	case isStandardStream(output) || isDirectory(output) || !mayBeSQLite:
		return destination{}, rows.Errorf(rows.ErrOption, "--add needs a SQLite database as the output").WithHint("Name one with -o, or leave out --add.")
	}
	if _, err := os.Lstat(output); err == nil && !o.Add && !o.Force {
		return destination{}, rows.InFile(output, rows.Errorf(rows.ErrOption, "the file exists").
			WithHint("Pass --add to put the tables in it, or choose another name."))
	}
	return destination{naming: sqliteNaming, database: output}, nil
}

func toDirectory(dir string, format formats.Format) (destination, error) {
	if err := dburl.CheckMeant(dir); err != nil {
		return destination{}, err
	}
	_, err := os.Stat(dir)
	isFile := err == nil && !isDirectory(dir)
	namedLikeFile := err != nil && formats.ByExtension(filepath.Ext(strings.TrimSuffix(dir, ".gz"))).Name != ""
	if isStandardStream(dir) || dburl.Is(dir) || isFile || namedLikeFile {
		e := rows.Errorf(rows.ErrOption, "--each writes a file for each table, and needs a directory for them")
		if format.Name == formats.Zizu {
			return destination{}, e.WithHint("Name one with -o.")
		}
		return destination{}, e.WithHint("Name one with -o, and the format with --to. Or name a database, such as all.db.")
	}
	to := destination{naming: fileNaming, dir: dir, extension: ".txt"}
	if len(format.Extensions) > 0 {
		to.extension = format.Extensions[0]
	}
	return to, nil
}

func isDirectory(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// prepare makes the directory if it is missing. Then undo removes it again if it is empty.
func (d destination) prepare() (undo func(), err error) {
	if d.dir == "" || isDirectory(d.dir) {
		return func() {}, nil
	}
	if err := os.MkdirAll(d.dir, 0o777); err != nil { //nolint:gosec // the umask decides, as for any output
		return nil, temp.CannotCreate(d.dir, err)
	}
	return func() { _ = os.Remove(d.dir) }, nil
}

// place returns where the table called name goes, in a form that may be shown.
func (d destination) place(name string) (output, table string) {
	if d.database != "" {
		return dburl.Safe(d.database), name
	}
	if d.dir == "" {
		return "", ""
	}
	return filepath.Join(d.dir, name+d.extension), ""
}

// claim lists a part's file. [Encode] would let it replace any .zizu input of
// the job, but here that may only be the part's own.
func (d destination) claim(j *job.Job, p part, output string) error {
	if d.dir == "" {
		return nil
	}
	from, _ := os.Stat(p.path) // one that is missing is the same as no other
	to, _ := os.Stat(output)
	isOwnInput := os.SameFile(from, to) && filepath.Base(p.path) == filepath.Base(output)
	return j.Writes(job.Target{Role: job.Output, Path: output, MayUpdate: isOwnInput && holdsZizu(output)})
}
