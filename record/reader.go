package record

import (
	"io"
	"io/fs"
	"iter"
	"runtime"
	"slices"

	"github.com/zizu-records/zizu/record/rows"
)

// Reader returns a reader of all rows in order, which decodes ahead on other
// cores. After an error about one row, the next Read goes on with the next row.
func (f *File) Reader() rows.Reader {
	return &reader{file: f, batchRows: min(max(batchCells/max(len(f.columns), 1), 1), 1<<12)}
}

// All iterates over the rows in order, each valid until the next. An error ends it.
func (f *File) All() iter.Seq2[rows.Row, error] { return rows.All(f.Reader()) }

// A batch of several rows has at most about so many cells and bytes.
const (
	batchCells = 1 << 16
	batchBytes = 1 << 24
)

type reader struct {
	file      *File
	batchRows int

	current *batch
	next    int      // in current
	queue   []*batch // being decoded
	queued  int      // rows, from the start of the file
}

func (r *reader) Schema() *rows.Schema { return r.file.Schema() }

func (r *reader) Read() (rows.Row, error) {
	if r.current == nil || r.next == r.current.rows {
		if err := r.advance(); err != nil {
			return rows.Row{}, err
		}
	}
	r.next++
	return r.current.row(r.next - 1)
}

func (r *reader) advance() error {
	if r.file.closed.Load() {
		return fs.ErrClosed
	}
	spare := r.current
	r.current = nil
	for r.queued < r.file.rows && len(r.queue) <= min(runtime.GOMAXPROCS(0), 4) {
		b := spare
		if spare = nil; b == nil {
			b = &batch{file: r.file, done: make(chan struct{}, 1)}
		}
		first, n := r.queued, min(r.batchRows, r.file.rows-r.queued)
		r.queue, r.queued = append(r.queue, b), first+n
		r.file.ahead.Go(func() {
			b.decode(first, n)
			b.done <- struct{}{}
		})
	}
	if len(r.queue) == 0 {
		return io.EOF
	}
	r.current, r.next, r.queue = r.queue[0], 0, r.queue[1:]
	if <-r.current.done; r.current.tooLarge() { // go back, and on in smaller batches
		r.queue, r.queued, r.batchRows = nil, r.current.first, max(r.current.rows/8, 1)
		return r.advance()
	}
	return nil
}

// A batch is consecutive rows, decoded a column at a time, which keeps that
// column's tables in the processor's cache.
type batch struct {
	file *File
	done chan struct{}

	run         run
	first, rows int
	text        []byte
	ends        []int        // in text, column by column
	values      []rows.Value // row by row, the residue included
	errs        map[int]error
}

func (b *batch) decode(first, n int) {
	b.first, b.rows, b.errs = first, n, nil
	err := b.file.guarded(wholeFile, func() error {
		b.decodeColumns()
		return nil
	})
	for i := 0; err != nil && i < n; i++ {
		b.fail(i, b.file.explain(errShrunk, place{first + i, -1}))
	}
}

func (b *batch) tooLarge() bool { return b.rows > 1 && len(b.text) > batchBytes }

func (b *batch) fail(i int, err error) {
	if b.errs == nil {
		b.errs = map[int]error{}
	}
	if b.errs[i] == nil {
		b.errs[i] = err
	}
}

// decodeColumns notes each row's damage in b.
func (b *batch) decodeColumns() {
	f := b.file
	width := len(f.columns)
	b.text, b.ends = b.text[:0], b.ends[:0]
	b.values = slices.Grow(b.values[:0], b.rows*width)[:b.rows*width]
	for col := range f.columns {
		for lo := 0; lo < b.rows; lo += runRows {
			if b.decodeRun(col, lo, min(runRows, b.rows-lo)); b.tooLarge() {
				return
			}
		}
	}
	start, ends := 0, b.ends
	for col := range width {
		for i, end := range ends[:b.rows] {
			b.values[i*width+col].Data, start = b.text[start:end:end], end
		}
		ends = ends[b.rows:]
	}
}

func (b *batch) decodeRun(col, lo, n int) {
	c, width, first := b.file.columns[col], len(b.file.columns), b.first
	fetched := c.fetch(&b.run, first+lo, n)
	text, ends := b.text, b.ends
	for i := lo; i < lo+n && (i == 0 || len(text) <= batchBytes); i++ {
		var err error
		if kind := &b.values[i*width+col].Kind; fetched {
			text, *kind, err = c.appendFetched(text, &b.run, i-lo, n)
		} else {
			text, *kind, err = c.appendValue(text, first+i)
		}
		if ends = append(ends, len(text)); err != nil {
			b.fail(i, b.file.explain(err, place{first + i, col}))
		}
	}
	b.text, b.ends = text, ends
}

func (b *batch) row(i int) (rows.Row, error) {
	if b.errs != nil && b.errs[i] != nil {
		return rows.Row{}, b.errs[i]
	}
	width, n := len(b.file.columns), len(b.file.schema.Columns)
	values := b.values[i*width:][:width]
	if width > n {
		return rows.Row{Values: values[:n:n], Residue: values[n].Data}, nil
	}
	return rows.Row{Values: values[:n:n]}, nil
}
