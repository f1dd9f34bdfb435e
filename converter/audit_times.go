package converter

import (
	"cmp"
	"errors"
	"io"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/compressor"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/parquet"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// An extent is how much of a table is read.
type extent bool

const (
	middleRow extent = false
	allRows   extent = true
)

// timeReads times the layouts that a user might choose, one at a time. Each read opens its
// file afresh. Text is only fetched and not parsed, so that no rival pays for our parser.
func (a *auditor) timeReads() error {
	if a.Rows == 0 {
		return nil
	}
	textBytes, err := totalSize(a.texts...)
	if err != nil {
		return err
	}
	for i := range a.Layouts {
		l := &a.Layouts[i]
		read := a.readerOf(*l, textBytes)
		if read == nil {
			continue
		}
		if l.RowSeconds, err = a.bestTime(read, middleRow); err != nil {
			return err
		}
		if l.TableSeconds, err = a.bestTime(read, allRows); err != nil {
			return err
		}
		l.RowSeconds = min(l.RowSeconds, l.TableSeconds) // reading all rows is one way to get one
	}
	return nil
}

// bestTime repeats a read a few times if it is quick, and returns the least seconds.
func (a *auditor) bestTime(read func(extent) error, e extent) (float64, error) {
	const mostRuns, enough = 3, 200 * time.Millisecond
	var times []time.Duration
	for began := time.Now(); len(times) < mostRuns && time.Since(began) < enough; {
		start := time.Now()
		if err := cmp.Or(read(e), a.ctx.Err()); err != nil {
			return 0, err
		}
		times = append(times, time.Since(start))
	}
	return max(slices.Min(times), time.Microsecond).Seconds(), nil // a coarse clock may give 0
}

// readerOf returns nil for a layout that is not timed.
func (a *auditor) readerOf(l Layout, textBytes int64) func(extent) error {
	scan := func(fetch func(io.Writer) error) func(extent) error {
		return func(e extent) error {
			if e == allRows {
				return fetch(io.Discard)
			}
			return fetchStart(textBytes/2, fetch)
		}
	}
	format := l.Name
	if l.Name == "source" { // a database is timed on our copy, whose table and row numbers are known
		format = a.sourceFormat
	}
	switch {
	case format == "learned", format == formats.Zizu:
		return a.readZizu
	case slices.Contains(a.LeftOut, format):
		return nil
	case format == formats.SQLite:
		return a.readSQLite
	case format == formats.Parquet:
		return a.readParquet
	case slices.Contains(compressor.Names(), format):
		return scan(func(w io.Writer) error { return a.expand(w, format) })
	case l.Name != "source":
		return nil
	case a.CompressedAsCSV:
		return a.readWorkbook
	case l.RandomAccess:
		return func(e extent) error {
			if e == allRows {
				return a.fetchSources(io.Discard)
			}
			return fetchMiddle(a.sources[0])
		}
	}
	return scan(a.fetchSources)
}

func (a *auditor) readZizu(e extent) error {
	f, err := record.Open(a.path("learned"))
	if err != nil {
		return err
	}
	defer f.Close()
	if e == allRows {
		return discardRows(f.Reader(), a.Rows)
	}
	_, err = f.Row(a.Rows / 2)
	return err
}

func (a *auditor) readSQLite(e extent) error {
	db, err := sqlitedb.Open(a.ctx, a.path(formats.SQLite))
	if err != nil {
		return err
	}
	defer db.Close()
	query, n := "SELECT * FROM "+auditedTable, a.Rows
	if e == middleRow {
		query += " WHERE _rowid_ = " + strconv.Itoa(a.Rows/2+1)
		n = 1
	}
	cursor, err := db.Query(query)
	if err != nil {
		return err
	}
	defer cursor.Close()
	return discardRows(cursor, n)
}

func (a *auditor) readParquet(e extent) error {
	f, size, err := openInput(a.path(formats.Parquet))
	if err != nil {
		return err
	}
	defer f.Close()
	if e == allRows {
		return parquet.Fetch(f, size, 0, int64(a.Rows))
	}
	return parquet.Fetch(f, size, int64(a.Rows/2), 1)
}

// readWorkbook reads the source again, with no word of what the first reading has reported.
func (a *auditor) readWorkbook(e extent) error {
	src := Source{Paths: a.sources, Options: a.src.Options}
	if a.Selection {
		src.Options = importers.Options{Format: a.sourceFormat}
	}
	src.Options.RejectsTo = io.Discard
	src.Options.Progress = nil
	ctx, j := job.Begin(a.ctx)
	defer j.Discard()
	t, err := src.open(ctx, j)
	if err != nil {
		return err
	}
	defer t.Close()
	if e == allRows {
		return discardRows(t, a.Rows)
	}
	return discardRows(t, a.Rows/2+1)
}

// discardRows reads n rows, or as many as there are.
func discardRows(r rows.Reader, n int) error {
	for _, err := range rows.All(r) {
		n--
		if err != nil || n == 0 {
			return err
		}
	}
	return nil
}

func (a *auditor) fetchSources(w io.Writer) error { return a.copyContents(w, a.sources...) }

func (a *auditor) expand(w io.Writer, name string) error {
	f, err := os.Open(a.path(name))
	if err != nil {
		return err
	}
	defer f.Close()
	c, _ := compressor.Find(name) // as it was found to compress
	return c.Expand(a.ctx, w, f)
}

// fetchStart stops fetch once it has written so many bytes.
func fetchStart(bytes int64, fetch func(io.Writer) error) error {
	err := fetch(&limitedSink{left: bytes})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

var errEnough = errors.New("enough has been read")

type limitedSink struct{ left int64 }

func (s *limitedSink) Write(p []byte) (int, error) {
	s.left -= int64(len(p))
	if s.left <= 0 {
		return len(p), errEnough
	}
	return len(p), nil
}

// fetchMiddle reads a page from the middle of a file whose rows are of one length.
func fetchMiddle(path string) error {
	f, size, err := openInput(path)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = f.ReadAt(make([]byte, min(size/2, 4096)), size/2)
	return err
}
