package converter

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/klauspost/compress/zstd"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/archive"
	"github.com/zizu-records/zizu/record/rows"
)

// AuditOptions is for [Audit].
type AuditOptions struct {
	Price float64 // of 10⁹ bytes for a month, in any currency

	// Progress is called before each step, with its name. The listener in the
	// context hears of the same steps, as [progress.Measuring].
	Progress func(step string, done, total int)
}

// An auditor reads the source once, into the default layout, and writes the other
// layouts from that.
type auditor struct {
	*Audited
	ctx   context.Context
	job   *job.Job
	dir   temp.Dir
	src   Source
	kept  []string // src's paths, with a copy in the place of standard input or a database
	table *record.File
}

// A step measures one layout, or several that need the same pass.
type step struct {
	name string
	run  func() error
}

// Audit writes a table in every layout, in a temporary directory, and reports
// what each costs.
func Audit(ctx context.Context, src Source, o AuditOptions) (*Audited, error) {
	if !(o.Price >= 0) || math.IsInf(o.Price, 0) {
		return nil, rows.Errorf(rows.ErrOption, "--price cannot be %v", o.Price).WithHint("Give the price of one GB for a month.")
	}
	if err := src.checkRereadable(); err != nil {
		return nil, err
	}
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Audited, error) {
		if err := src.list(j); err != nil {
			return nil, err
		}
		dir, err := temp.NewDir()
		if err != nil {
			return nil, err
		}
		defer dir.Remove()
		paths := slices.Clone(src.Paths)
		if i := slices.Index(paths, "-"); i >= 0 {
			var kept temp.Dir
			if kept, paths[i], err = temp.Copy(src.stdin(), "standard input"); err != nil {
				return nil, err
			}
			defer kept.Remove()
		}
		a := &auditor{Audited: &Audited{Price: o.Price, Selection: src.selects(), LeftOut: []string{}}, job: j, dir: dir, src: src, kept: paths}
		return a.Audited, a.run(ctx, o)
	})
}

func (a *auditor) run(ctx context.Context, o AuditOptions) error {
	// The steps write scratch files, which are no outputs of the job, and their
	// own progress would make the audit's jump to and fro.
	a.ctx = progress.NewContext(job.Outside(ctx), nil)
	defer func() {
		if a.table != nil {
			_ = a.table.Close() // nothing was written
		}
	}()
	steps := a.steps()
	for i, s := range steps {
		progress.FromContext(ctx)(progress.Report{Stage: progress.Measuring, Done: int64(i), Total: int64(len(steps))})
		if o.Progress != nil {
			o.Progress(s.name, i, len(steps))
		}
		if err := cmp.Or(s.run(), ctx.Err()); err != nil {
			return err
		}
	}
	a.conclude()
	return nil
}

// checkRereadable refuses a pipe, which would be empty at the second reading.
func (s Source) checkRereadable() error {
	if len(s.Paths) > 1 && slices.ContainsFunc(s.Paths, dburl.Is) {
		return rows.Errorf(rows.ErrOption, "a table in PostgreSQL can only be audited by itself").
			WithHint("Join the inputs with zizu decode, and audit the file that it writes.")
	}
	for _, path := range s.Paths {
		if isNamedStream(path) {
			return rows.InFile(path, rows.Errorf(rows.ErrData, "an audit reads its input several times, and this is not a file").
				WithHint(`Send it to standard input, and name it "-".`))
		}
	}
	return nil
}

func (s Source) selects() bool {
	o := s.Options
	return o.Columns != nil || len(o.Only) > 0 || o.Query != "" || o.Table != "" || o.Sheet != "" && o.Sheet != "*"
}

// optional returns a step whose layout is left out if it cannot hold the table.
func (a *auditor) optional(name string, run func() error) step {
	return step{name, func() error {
		err := run()
		if e, ok := errors.AsType[*rows.Error](err); ok && !errors.Is(err, rows.ErrDamaged) {
			a.LeftOut = append(a.LeftOut, name)
			a.Import.Warnings = append(a.Import.Warnings, fmt.Sprintf("the %s layout is left out: %v", name, e.Err))
			return nil
		}
		return err
	}}
}

func (a *auditor) steps() []step {
	steps := []step{{"learned", a.encodeSource}, {"source", a.identifySource}, {"lengths", a.surveyColumns}}
	encode := func(name, flags string, o record.Options) {
		steps = append(steps, a.optional(name, func() error { return a.encode(name, flags, o) }))
	}
	for _, link := range []record.Link{record.LinkFloating, record.LinkFixed, record.LinkNone} {
		encode("partitioned-"+string(link), "--method partitioned --link "+string(link), record.Options{Method: record.Partitioned, Link: link})
	}
	encode("even-min-worst", "--method even --length min-worst", record.Options{Method: record.Even, Length: record.MinWorst})
	encode("even-plain", "--method even --tables plain", record.Options{Method: record.Even, Tables: record.Plain})
	encode("even", "--method even", record.Options{Method: record.Even})
	encode("learned-plain", "--tables plain", record.Options{Tables: record.Plain})
	encode("learned-trie", "--tables trie", record.Options{Tables: record.Trie})
	steps = append(steps, a.optional("sqlite", a.exportSQLite), step{"zstd", func() error { return a.compress("zstd", "", packZstd) }})
	for _, codec := range []archive.Codec{archive.BWT, archive.HHDC} {
		steps = append(steps, step{string(codec), func() error {
			return a.compress(string(codec), "pack --codec "+string(codec), func(w io.Writer, r io.Reader) error { return pack(w, r, codec) })
		}})
	}
	return steps
}

func (a *auditor) encodeSource() error {
	if i := slices.Index(a.src.Paths, "-"); i >= 0 {
		stdin, err := os.Open(a.kept[i])
		if err != nil {
			return err
		}
		defer stdin.Close()
		a.src.Options.Stdin = stdin
	}
	t, err := a.src.open(a.ctx, a.job)
	if err != nil {
		return err
	}
	defer t.Close()
	path := filepath.Join(a.dir.Path, "learned.zizu")
	info, err := EncodeRows(a.ctx, t, path, record.Options{})
	if err != nil {
		return rows.InFile(a.src.name(), err)
	}
	a.Import = t.Report()
	a.Rows = info.Rows
	a.Rejected = a.Import.Rejected
	if a.table, err = record.Open(path); err != nil {
		return err
	}
	return a.measure("learned", "encode", a.table)
}

// keepAsCSV gives a table in a database the file that it lacks, to measure the layouts against.
func (a *auditor) keepAsCSV() error {
	a.kept[0] = filepath.Join(a.dir.Path, "source.csv")
	a.Import.Notes = append(a.Import.Notes, "the source's size and SHA-256 are those of the table as CSV")
	_, err := ExportContext(a.ctx, a.table.Reader(), a.kept[0], exporters.Options{Unmappable: "replace"})
	return err
}

func (a *auditor) identifySource() error {
	if dburl.Is(a.kept[0]) {
		if err := a.keepAsCSV(); err != nil {
			return err
		}
	}
	source := Layout{Name: "source", RandomAccess: true}
	for i, in := range a.Import.Inputs {
		f, size, err := openInput(a.kept[i])
		if err != nil {
			return err
		}
		hash := sha256.New()
		_, err = io.Copy(hash, f)
		if err = cmp.Or(err, f.Close()); err != nil {
			return err
		}
		a.Inputs = append(a.Inputs, AuditedInput{in.Path, in.Format, in.Encoding, size, hex.EncodeToString(hash.Sum(nil))})
		a.SourceBytes += size
		source.RandomAccess = source.RandomAccess && !in.Compressed && formats.Named(in.Format).Has(formats.RandomAccess)
	}
	source.Bytes = a.SourceBytes
	a.Layouts = append(a.Layouts, source)
	return nil
}

func (a *auditor) encode(name, flags string, o record.Options) error {
	path := filepath.Join(a.dir.Path, name+".zizu")
	if _, err := EncodeRows(a.ctx, a.table.Reader(), path, o); err != nil {
		return err
	}
	f, err := record.Open(path)
	if err != nil {
		return err
	}
	return cmp.Or(a.measure(name, "encode "+flags, f), f.Close(), os.Remove(path))
}

func (a *auditor) measure(name, command string, f *record.File) error {
	info := f.Info()
	l := Layout{
		Name: name, Command: command, Bytes: info.FileBytes, RandomAccess: true,
		RecordBytes: info.RecordBytes, RecordsBytes: int64(info.RecordBytes) * int64(info.Rows),
	}
	for i, c := range info.Columns {
		memory, err := f.Expand(i)
		if err != nil {
			return err
		}
		l.Columns = append(l.Columns, LayoutColumn{c.Name, c.Length, c.RecordBits, int64(c.RecordBits) * int64(info.Rows) / 8, c.TableBytes, memory})
		l.TableBytes += c.TableBytes
		l.MemoryBytes += memory
	}
	l.OtherBytes = l.Bytes - l.RecordsBytes - l.TableBytes
	a.Layouts = append(a.Layouts, l)
	return nil
}

func (a *auditor) exportSQLite() error {
	path := filepath.Join(a.dir.Path, "table.db")
	// Text that SQLite cannot hold is counted among the columns' facts, and must not stop the audit.
	if _, err := ExportContext(a.ctx, a.table.Reader(), path, exporters.Options{Unmappable: "replace"}); err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	a.Layouts = append(a.Layouts, Layout{Name: "sqlite", Command: "decode --to sqlite", Bytes: info.Size(), RandomAccess: true})
	return os.Remove(path)
}

// compress measures an archive of each input, as it is once any .gz or the like is undone.
func (a *auditor) compress(name, command string, pack func(io.Writer, io.Reader) error) error {
	size := &counter{writer: io.Discard}
	for _, path := range a.kept {
		content, err := importers.Content(path)
		if err != nil {
			return err
		}
		if err := cmp.Or(pack(size, &meter{ctx: a.ctx, reader: content}), content.Close()); err != nil {
			return err
		}
	}
	a.Layouts = append(a.Layouts, Layout{Name: name, Command: command, Bytes: size.bytes})
	return nil
}

func packZstd(w io.Writer, r io.Reader) error {
	z, err := zstd.NewWriter(w, zstd.WithEncoderLevel(zstd.SpeedBestCompression))
	if err != nil {
		return err
	}
	return copyAndClose(z, r)
}

// conclude puts the layouts in the order of a report, and compares them.
func (a *auditor) conclude() {
	learned := a.Layouts[0] // measured first, shown after the other .zizu files
	a.Layouts = a.Layouts[1:]
	afterZizu := slices.IndexFunc(a.Layouts, func(l Layout) bool { return l.Name == "sqlite" || l.Name == "zstd" })
	a.Layouts = slices.Insert(a.Layouts, afterZizu, learned)
	best, smallest := learned, learned
	for i := range a.Layouts {
		l := &a.Layouts[i]
		l.BytesPerRow = float64(l.Bytes) / float64(max(a.Rows, 1))
		l.Saving = 1 - float64(l.Bytes)/float64(max(a.SourceBytes, 1))
		l.CostPerYear = float64(l.Bytes) / 1e9 * a.Price * 12
		if l.RandomAccess && l.Bytes < best.Bytes {
			best = *l
		}
		if l.Bytes < smallest.Bytes {
			smallest = *l
		}
	}
	a.Recommended = best.Name
	a.Smallest = smallest.Name
}
