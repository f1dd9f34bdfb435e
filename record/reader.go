package record

import (
	"io"
	"io/fs"
	"iter"
	"runtime"

	"github.com/zizu-records/zizu/record/internal/reader"
	"github.com/zizu-records/zizu/record/rows"
)

// Reader returns a reader of all rows in order, which decodes ahead on other
// cores. After an error about one row, the next Read goes on with the next row.
func (f *File) Reader() rows.Reader {
	const cells, mostRows = 1 << 16, 1 << 12 // of a batch
	batchRows := cells / max(len(f.table.Columns), 1)
	return &stream{file: f, batchRows: min(batchRows, mostRows)}
}

// All iterates over the rows in order, each valid until the next. An error ends it.
func (f *File) All() iter.Seq2[rows.Row, error] { return rows.All(f.Reader()) }

// A stream reads a file's rows in order.
type stream struct {
	file      *File
	batchRows int

	current *batch
	next    int      // in current
	queue   []*batch // being decoded
	queued  int      // rows, from the start of the file
}

func (s *stream) Schema() *rows.Schema { return s.file.Schema() }

func (s *stream) Read() (rows.Row, error) {
	if s.current == nil || s.next == s.current.rows {
		if err := s.advance(); err != nil {
			return rows.Row{}, err
		}
	}
	s.next++
	return s.current.row(s.next - 1)
}

func (s *stream) advance() error {
	if s.file.closed.Load() {
		return fs.ErrClosed
	}
	s.fillQueue(s.current)
	s.current = nil
	if len(s.queue) == 0 {
		s.file.table.Cache.Trim()
		return io.EOF
	}
	b := s.queue[0]
	<-b.done
	if b.tooLarge { // go back, and on in smaller batches
		s.queue = nil
		s.queued = b.first
		s.batchRows = max(b.rows/8, 1)
		return s.advance()
	}
	s.queue = s.queue[1:]
	s.current = b
	s.next = 0
	return nil
}

// fillQueue starts on the next batches, of which the first may use spare's memory.
func (s *stream) fillQueue(spare *batch) {
	for s.queued < s.file.rows && len(s.queue) <= min(runtime.GOMAXPROCS(0), 4) {
		b := spare
		spare = nil
		if b == nil {
			b = &batch{file: s.file, done: make(chan struct{}, 1)}
		}
		b.first = s.queued
		b.rows = min(s.batchRows, s.file.rows-s.queued)
		s.queue = append(s.queue, b)
		s.queued += b.rows
		s.file.ahead.Go(func() {
			endLift := s.file.table.Cache.Lift()
			b.decode()
			endLift()
			b.done <- struct{}{}
		})
	}
}

// A batch is consecutive rows, decoded under a guard.
type batch struct {
	file        *File
	first, rows int
	done        chan struct{}

	decoded  reader.Batch
	tooLarge bool
	shrunk   bool // the file did, and no row can be trusted
}

func (b *batch) decode() {
	b.tooLarge = false
	err := b.file.guarded(wholeFile, func() error {
		b.tooLarge = !b.decoded.Decode(b.file.table, b.first, b.rows)
		return nil
	})
	b.shrunk = err != nil
}

func (b *batch) row(i int) (rows.Row, error) {
	if b.shrunk {
		return rows.Row{}, b.file.explain(errShrunk, place{b.first + i, -1})
	}
	row, failure := b.decoded.Row(i)
	if failure.Err != nil {
		return rows.Row{}, b.file.explain(failure.Err, place{b.first + i, failure.Column})
	}
	return rows.Row{Values: row.Values, Residue: row.Residue}, nil // measurably faster than copying row whole
}
