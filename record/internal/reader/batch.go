package reader

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/codes"
	"github.com/zizu-records/zizu/record/rows"
)

const (
	batchBytes = 1 << 24 // about the most text that a batch of several rows may have
	runRows    = 256     // whose phrases fit the processor's nearest cache
)

// Batch is consecutive rows, decoded a column at a time, which keeps that column's
// tables in the processor's cache. The zero Batch is ready, and can be used again.
type Batch struct {
	table    *Table
	run      codes.Run
	stored   values       // column by column
	cells    []rows.Value // row by row, the residue included
	failures map[int]Failure
}

// values is stored values, end to end.
type values struct {
	text    []byte
	ends    []int
	phrases [][]byte // scratch
}

// Failure is the first damage in a row.
type Failure struct {
	Column int
	Err    error
}

// Decode reads n rows. If they are several and too much text, it gives up and reports false.
func (b *Batch) Decode(t *Table, first, n int) (ok bool) {
	b.table = t
	b.failures = nil
	b.stored.text = b.stored.text[:0]
	b.stored.ends = b.stored.ends[:0]
	for _, c := range t.Columns {
		for lo := 0; lo < n; lo += runRows {
			b.run.Reset(&t.Records, first+lo, min(runRows, n-lo))
			b.readRun(c, lo)
			if n > 1 && len(b.stored.text) > batchBytes {
				return false
			}
		}
	}
	b.untag(n)
	return true
}

// readRun reads the rows one by one if it must, which also tells what is wrong with each.
func (b *Batch) readRun(c *Column, lo int) {
	out := &b.stored
	d, openErr := c.decoder()
	if openErr == nil && b.run.Rows > 1 && d.appendRun(out, &b.run) {
		return
	}
	for i := 0; i < b.run.Rows && (i == 0 || len(out.text) <= batchBytes); i++ {
		err := openErr
		if err == nil {
			out.text, err = d.appendValue(out.text, b.run.First+i)
		}
		if err != nil {
			b.fail(lo+i, c, err)
		}
		out.ends = append(out.ends, len(out.text))
	}
}

// untag makes the cells, now that the text has stopped moving.
func (b *Batch) untag(n int) {
	width := len(b.table.Columns)
	b.cells = slices.Grow(b.cells[:0], n*width)[:n*width]
	start := 0
	for _, c := range b.table.Columns {
		for i, end := range b.stored.ends[c.number*n:][:n] {
			cell := &b.cells[i*width+c.number]
			cell.Kind = c.Usual
			cell.Data = b.stored.text[start:end:end]
			start = end
			if c.isPlain(cell.Data) {
				continue
			}
			var err error
			if *cell, err = c.untag(cell.Data); err != nil {
				b.fail(i, c, err)
			}
		}
	}
}

func (b *Batch) fail(i int, c *Column, err error) {
	if b.failures == nil {
		b.failures = map[int]Failure{}
	}
	if _, failed := b.failures[i]; !failed {
		b.failures[i] = Failure{c.number, err}
	}
}

// Failure returns the damage in row i of the batch, if it has any.
func (b *Batch) Failure(i int) (f Failure, failed bool) {
	if b.failures != nil {
		f, failed = b.failures[i]
	}
	return f, failed
}

// Row returns row i of the batch, which must have no failure.
func (b *Batch) Row(i int) rows.Row {
	width := len(b.table.Columns)
	n := len(b.table.Catalog.Schema.Columns)
	cells := b.cells[i*width:][:width]
	if width > n {
		return rows.Row{Values: cells[:n:n], Residue: cells[n].Data}
	}
	return rows.Row{Values: cells[:n:n]}
}
