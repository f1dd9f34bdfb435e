package reader

import (
	"slices"
	"sync"

	"github.com/zizu-records/zizu/record/internal/codes"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/rows"
)

const (
	batchBytes = 1 << 24 // about the most text that a batch of several rows may have
	phraseRows = 256     // whose phrases fit the processor's nearest cache
)

// Batch is consecutive rows, decoded a column at a time, which keeps that column's
// tables in the processor's cache. The zero Batch is ready, and can be used again.
type Batch struct {
	table    *Table
	run      codes.Run
	stored   values       // column by column
	cells    []rows.Value // of the row that was asked for last, the residue included
	failures map[int]Failure
}

// values is stored values, end to end.
type values struct {
	text []byte
	ends []int // where the first begins, and each ends

	codes []uint32         // scratch
	slots []codetable.Slot // scratch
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
	b.stored.ends = append(b.stored.ends[:0], 0)
	b.run.Reset(&t.Records, first, n)
	for _, c := range t.Columns {
		b.readColumn(c)
		if n > 1 && len(b.stored.text) > batchBytes {
			return false
		}
	}
	return true
}

// readColumn reads the rows one by one if it must, which also tells what is wrong with each.
func (b *Batch) readColumn(c *Column) {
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
			b.fail(i, c, err)
		}
		out.ends = append(out.ends, len(out.text))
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

// Row returns row i of the batch, which is valid until the next call, or else its damage.
func (b *Batch) Row(i int) (rows.Row, Failure) {
	if failure, failed := b.failures[i]; failed {
		return rows.Row{}, failure
	}
	columns := b.table.Columns
	b.cells = slices.Grow(b.cells[:0], len(columns))[:len(columns)]
	text, ends := b.stored.text, b.stored.ends
	for number, c := range columns {
		stored := text[ends[i]:ends[i+1]:ends[i+1]]
		i += b.run.Rows
		cell := &b.cells[number]
		cell.Kind = c.Usual
		cell.Data = stored
		if c.isPlain(stored) {
			continue
		}
		var err error
		if *cell, err = c.untag(stored); err != nil {
			return rows.Row{}, Failure{number, err}
		}
	}
	return b.table.rowOf(b.cells), Failure{}
}

// Run reads a column's values in n consecutive rows. It reports false if they cannot be
// read together, as at any damage. Then [Column.Append] reads each, or says what is wrong.
func (c *Column) Run(first, n int) (_ []rows.Value, ok bool) {
	b := runPool.Get().(*Batch)
	defer func() {
		b.run.Reset(&codes.Records{}, 0, 0) // so that the pool keeps no file alive
		runPool.Put(b)
	}()
	b.stored.text = b.stored.text[:0]
	b.stored.ends = append(b.stored.ends[:0], 0)
	b.run.Reset(&c.table.Records, first, n)
	d, err := c.decoder()
	if err != nil || !d.appendRun(&b.stored, &b.run) || len(b.stored.text) > batchBytes {
		return nil, false
	}
	text, ends := slices.Clone(b.stored.text), b.stored.ends
	cells := make([]rows.Value, n)
	for i := range cells {
		if cells[i], err = c.untag(text[ends[i]:ends[i+1]:ends[i+1]]); err != nil {
			return nil, false
		}
	}
	return cells, true
}

var runPool = sync.Pool{New: func() any { return new(Batch) }}
