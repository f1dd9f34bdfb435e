package converter

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"slices"
	"strconv"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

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
	return o.Columns != nil || len(o.Only) > 0 || o.Query != "" || o.Table != "" || o.Member != "" || o.Sheet != "" && o.Sheet != "*"
}

// encodeSource writes the default layout, from which the audit then reads the table.
func (a *auditor) encodeSource() error {
	if i := slices.Index(a.src.Paths, "-"); i >= 0 {
		stdin, err := os.Open(a.sources[i])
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
	info, err := EncodeRows(a.ctx, t, a.path("learned"), record.Options{})
	if err != nil {
		return rows.InFile(a.src.name(), err)
	}
	a.Import = t.Report()
	a.Rows = info.Rows
	a.Rejected = a.Import.Rejected
	a.table, err = record.Open(a.path("learned"))
	return err
}

// identifySource settles what the layouts are compared with, and measures it.
func (a *auditor) identifySource() error {
	inputs := a.Import.Inputs
	a.sourceFormat = inputs[0].Format
	onServer := dburl.Is(a.sources[0])
	if onServer {
		a.Import.Notes = append(a.Import.Notes, "the source's size and SHA-256 are those of the table as CSV")
		if err := a.standIn(formats.CSV); err != nil {
			return err
		}
	}
	if err := a.fingerprint(); err != nil {
		return err
	}
	if a.Selection && !onServer {
		if err := a.isolateSelection(); err != nil {
			return err
		}
	}
	if a.Selection {
		a.SelectionFormat = a.sourceFormat
	}
	if a.Selection || onServer {
		inputs = []importers.Input{{Format: a.sourceFormat}}
	}
	size, err := totalSize(a.sources...)
	if err != nil {
		return err
	}
	a.SourceBytes = size
	mustScan := func(in importers.Input) bool {
		return in.Compressed || !formats.Named(in.Format).Has(formats.RandomAccess)
	}
	a.Layouts = append(a.Layouts, Layout{Name: "source", Bytes: a.SourceBytes, RandomAccess: !slices.ContainsFunc(inputs, mustScan)})
	if err := a.expandSources(inputs); err != nil {
		return err
	}
	return a.chooseTexts(inputs)
}

func (a *auditor) fingerprint() error {
	for i, in := range a.Import.Inputs {
		f, size, err := openInput(a.sources[i])
		if err != nil {
			return err
		}
		hash := sha256.New()
		_, err = io.Copy(hash, f)
		if err = cmp.Or(err, f.Close()); err != nil {
			return err
		}
		a.Inputs = append(a.Inputs, AuditedInput{in.Path, in.Format, in.Encoding, size, hex.EncodeToString(hash.Sum(nil))})
	}
	return nil
}

// isolateSelection puts a file of the selection alone in the place of the inputs. It
// has their format if that can be written and can hold the table, and is otherwise CSV.
func (a *auditor) isolateSelection() error {
	if a.sourceFormat == formats.Zizu {
		a.sources = []string{a.path("learned")}
		return nil
	}
	err := a.standIn(a.sourceFormat)
	if _, refused := errors.AsType[*rows.Error](err); refused {
		return a.standIn(formats.CSV)
	}
	return err
}

// standIn writes the table in a format, and takes that file for the source.
func (a *auditor) standIn(format string) error {
	o := exporters.Options{Format: format}
	if formats.Named(format).Has(formats.Delimited) && !formats.Named(a.sourceFormat).Has(formats.Queried) {
		o.Encoding = a.table.Schema().Source.Encoding
	}
	a.sourceFormat = format
	a.sources = []string{a.path("source")}
	return a.export(a.sources[0], o)
}

// expandSources undoes each compression once, for all the archives that are made of it.
func (a *auditor) expandSources(inputs []importers.Input) error {
	a.contents = slices.Clone(a.sources)
	for i, in := range inputs {
		if !in.Compressed {
			continue
		}
		a.contents[i] = a.path("content" + strconv.Itoa(i))
		_, err := writeScratch(a.contents[i], func(w io.Writer) error { return a.copyContents(w, a.sources[i]) })
		if err != nil {
			return err
		}
	}
	return nil
}

// chooseTexts gives the compressors CSV in the place of a workbook or a database.
// On those they gain little, and would look worse than they are.
func (a *auditor) chooseTexts(inputs []importers.Input) error {
	isBinary := func(in importers.Input) bool {
		format := formats.Named(in.Format)
		return format.Has(formats.Sheets) || format.Has(formats.Typed)
	}
	a.texts = a.contents
	a.CompressedAsCSV = slices.ContainsFunc(inputs, isBinary)
	if !a.CompressedAsCSV {
		return nil
	}
	a.texts = []string{a.path("text")}
	return a.export(a.texts[0], exporters.Options{Format: formats.CSV})
}

func (a *auditor) export(path string, o exporters.Options) error {
	o.Unmappable = "replace" // such text is counted among the columns' facts, and must not stop the audit
	_, err := ExportContext(a.ctx, a.table.Reader(), path, o)
	return err
}
