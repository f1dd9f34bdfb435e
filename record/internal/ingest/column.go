package ingest

import (
	"cmp"
	"context"
	"encoding/binary"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/spool"
	"github.com/zizu-records/zizu/record/rows"
)

// Column gathers the values of one column.
type Column struct {
	rows      int
	usual     rows.Kind // that of the first value that is not NULL
	usualSeen bool

	distinct textlist.Set  // stored values, numbered by first appearance
	counts   []uint32      // of rows, by that number
	numbers  *spool.Buffer // for each row, that number
	waiting  *spool.Buffer // the values of the rows that have none yet, each after its size

	batch        [][]byte
	batchNumbers []uint32
	scratch      []byte
}

func newColumn(store *spool.Store) *Column {
	return &Column{numbers: store.New(), waiting: store.New()}
}

// Size returns about the bytes of memory that [Column.Values] needs at most.
func (c *Column) Size() int { return c.distinct.Size() + c.waiting.Len() }

// take adds the first frame's value to the batch, and returns the other frames.
func (c *Column) take(frames []byte) (rest []byte) {
	kind, start, end := format.FirstFrame(frames)
	if !c.usualSeen && kind != rows.Null {
		c.usual = kind
		c.usualSeen = true
	}
	if format.NeedsTag(rows.Value{Kind: kind, Data: frames[start:end]}, c.usual) {
		start-- // the tag takes the place of the frame's header
		frames[start] = format.Tag(kind)
	}
	c.batch = append(c.batch, frames[start:end])
	return frames[end:]
}

func (c *Column) takeEmpty() { c.batch = append(c.batch, nil) }

func (c *Column) flush(overBudget bool) error {
	err := c.add(c.batch, overBudget)
	c.batch = c.batch[:0]
	return err
}

func (c *Column) add(values [][]byte, overBudget bool) error {
	c.rows += len(values)
	if !overBudget {
		return c.number(values)
	}
	c.scratch = c.scratch[:0]
	for _, v := range values {
		c.scratch = binary.AppendUvarint(c.scratch, uint64(len(v)))
		c.scratch = append(c.scratch, v...)
	}
	_, err := c.waiting.Write(c.scratch)
	return err
}

// number gives values their numbers, and notes which one each row has.
func (c *Column) number(values [][]byte) error {
	c.batchNumbers = c.distinct.AddAll(c.batchNumbers[:0], values)
	n := c.distinct.List().Len()
	c.counts = bulk.Grow(c.counts, n-len(c.counts))[:n]
	c.scratch = c.scratch[:0]
	for _, number := range c.batchNumbers {
		c.counts[number]++
		c.scratch = binary.LittleEndian.AppendUint32(c.scratch, number)
	}
	_, err := c.numbers.Write(c.scratch)
	return err
}

// Values numbers the rows that still wait, and returns the column. It empties c.
func (c *Column) Values(ctx context.Context) (Values, error) {
	defer c.waiting.Free()
	var values [][]byte
	for chunk, err := range c.waiting.Chunks() {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return Values{}, err
		}
		values = values[:0]
		for len(chunk) > 0 {
			size, start := binary.Uvarint(chunk)
			end := start + int(size)
			values = append(values, chunk[start:end])
			chunk = chunk[end:]
		}
		if err := c.number(values); err != nil {
			return Values{}, err
		}
	}
	v := Values{Usual: c.usual, Stored: c.distinct.Release(), Counts: c.counts, Rows: Rows{c.numbers}}
	c.counts = nil
	return v, nil
}

// Peek returns a column in which no row waits, and leaves it as it is.
func (c *Column) Peek() Values {
	return Values{Usual: c.usual, Stored: c.distinct.List(), Counts: c.counts, Rows: Rows{c.numbers}}
}

// Values is a column as its distinct values, numbered by first appearance.
type Values struct {
	Usual  rows.Kind
	Stored *textlist.List // with their tags
	Counts []uint32       // of the rows that have each
	Rows   Rows
}

// Rows is the number of each row's value.
type Rows struct{ numbers *spool.Buffer }

// Len returns the number of rows.
func (r Rows) Len() int { return r.numbers.Len() / 4 }

// EachRun visits the rows in runs, each row as places[the number of its value].
func (r Rows) EachRun(places []uint32, visit func(run []uint32) error) error {
	var run []uint32
	for chunk, err := range r.numbers.Chunks() {
		if err != nil {
			return err
		}
		run = run[:0]
		for ; len(chunk) > 0; chunk = chunk[4:] {
			run = append(run, places[binary.LittleEndian.Uint32(chunk)])
		}
		if err := visit(run); err != nil {
			return err
		}
	}
	return nil
}

// Free gives up the rows.
func (r Rows) Free() { r.numbers.Free() }
