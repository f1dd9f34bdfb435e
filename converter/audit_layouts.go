package converter

import (
	"cmp"
	"io"
	"os"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/compressor"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/archive"
)

// variants returns a trial for each way to write a .zizu file.
func (a *auditor) variants() (trials []*trial) {
	encode := func(name, flags string, o record.Options) {
		trials = append(trials, &trial{name, func() (Layout, error) { return a.encode(a.path(name), flags, o) }})
	}
	for _, link := range []record.Link{record.LinkFloating, record.LinkFixed, record.LinkNone} {
		encode("partitioned-"+string(link), "--method partitioned --link "+string(link), record.Options{Method: record.Partitioned, Link: link})
	}
	encode("even-min-worst", "--method even --length min-worst", record.Options{Method: record.Even, Length: record.MinWorst})
	encode("even-plain", "--method even --tables plain", record.Options{Method: record.Even, Tables: record.Plain})
	encode("even", "--method even", record.Options{Method: record.Even})
	encode("learned-plain", "--tables plain", record.Options{Tables: record.Plain})
	encode("learned-trie", "--tables trie", record.Options{Tables: record.Trie})
	return append(trials, &trial{"learned", func() (Layout, error) { return layoutOf(a.table, "encode") }})
}

func (a *auditor) encode(path, flags string, o record.Options) (Layout, error) {
	if _, err := EncodeRows(a.ctx, a.table.Reader(), path, o); err != nil {
		return Layout{}, err
	}
	f, err := record.Open(path)
	if err != nil {
		return Layout{}, err
	}
	l, err := layoutOf(f, "encode "+flags)
	return l, cmp.Or(err, f.Close(), os.Remove(path))
}

func layoutOf(f *record.File, command string) (Layout, error) {
	info := f.Info()
	l := Layout{
		Command: command, Bytes: info.FileBytes, RandomAccess: true,
		RecordBytes: info.RecordBytes, RecordsBytes: int64(info.RecordBytes) * int64(info.Rows),
	}
	for i, c := range info.Columns {
		memory, err := f.Expand(i)
		if err != nil {
			return Layout{}, err
		}
		l.Columns = append(l.Columns, LayoutColumn{c.Name, c.Length, c.RecordBits, int64(c.RecordBits) * int64(info.Rows) / 8, c.TableBytes, memory})
		l.TableBytes += c.TableBytes
		l.MemoryBytes += memory
	}
	l.OtherBytes = l.Bytes - l.RecordsBytes - l.TableBytes
	return l, nil
}

// rivals returns a trial for each layout that is no .zizu file. Those that can be read
// without zizu leave a file under their name, to be timed.
func (a *auditor) rivals() []*trial {
	trials := []*trial{
		{formats.SQLite, func() (Layout, error) { return a.exportAs(formats.SQLite, "") }},
		{formats.Parquet, func() (Layout, error) { return a.exportAs(formats.Parquet, "parquet-go") }},
	}
	for _, name := range compressor.Names() {
		trials = append(trials, &trial{name, func() (Layout, error) { return a.compress(name) }})
	}
	for _, codec := range []archive.Codec{archive.BWT, archive.HHDC} {
		trials = append(trials, &trial{string(codec), func() (Layout, error) { return a.pack(codec) }})
	}
	return trials
}

// auditedTable names the table in the audit's database.
const auditedTable = "data"

func (a *auditor) exportAs(format, library string) (l Layout, err error) {
	l = Layout{Command: "decode --to " + format, Library: library, RandomAccess: formats.Named(format).Has(formats.RandomAccess)}
	o := exporters.Options{Format: format}
	if format == formats.SQLite {
		o.Table = auditedTable
	}
	if err := a.export(a.path(format), o); err != nil {
		return l, err
	}
	l.Bytes, err = totalSize(a.path(format))
	return l, err
}

// compress writes an archive of each text, end to end, as every one of the formats allows.
func (a *auditor) compress(name string) (Layout, error) {
	c, found := compressor.Find(name)
	if !found {
		return Layout{}, errMissing
	}
	size, err := writeScratch(a.path(name), func(w io.Writer) error {
		return a.eachContent(a.texts, func(r io.Reader) error { return c.Compress(a.ctx, w, r) })
	})
	return Layout{Bytes: size, Program: c.Program(), Library: c.Library()}, err
}

// writeScratch makes a file in the audit's directory, and returns its size.
func writeScratch(path string, write func(io.Writer) error) (int64, error) {
	file, err := os.Create(path)
	if err != nil {
		return 0, err
	}
	size := &counter{writer: file}
	err = write(size)
	return size.bytes, cmp.Or(err, file.Close())
}

// pack measures zizu's own archives, which are for keeping a source's very bytes.
func (a *auditor) pack(codec archive.Codec) (Layout, error) {
	size := &counter{writer: io.Discard}
	err := a.eachContent(a.contents, func(r io.Reader) error { return pack(size, r, codec) })
	return Layout{Command: "pack --codec " + string(codec), Bytes: size.bytes}, err
}

// eachContent gives use each file, as it is once any .gz or the like is undone.
func (a *auditor) eachContent(paths []string, use func(io.Reader) error) error {
	for _, path := range paths {
		content, err := importers.Content(path)
		if err != nil {
			return err
		}
		if err := cmp.Or(use(&meter{ctx: a.ctx, reader: content}), content.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (a *auditor) copyContents(w io.Writer, paths ...string) error {
	return a.eachContent(paths, func(r io.Reader) error {
		_, err := io.Copy(w, r)
		return err
	})
}
