package record

import (
	"bytes"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/constituent"
	"github.com/zizu-records/zizu/record/internal/partition"
	"github.com/zizu-records/zizu/record/rows"
)

// A column reads one column of an open file. Its callers hold a guard.
type column struct {
	*shape
	file           *File
	number, offset int                // offset is in bits, within a record
	index          *constituent.Index // nil if it has none

	mu     sync.Mutex
	opened atomic.Pointer[decoder]
}

// A decoder is what a column needs from its own sections.
type decoder struct {
	err      error
	alphabet *alphabet.Alphabet
	bits     int
	tables   []codedTable
	segments *partition.Reader
}

type codedTable struct {
	*codetable.Table
	width int
}

func (c *column) decoder() *decoder {
	if d := c.opened.Load(); d != nil {
		return d
	}
	return c.open()
}

func (c *column) open() *decoder {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.opened.Load() == nil {
		d := &decoder{bits: c.bits()}
		d.err = c.readSections(d)
		c.opened.Store(d)
	}
	return c.opened.Load()
}

func (c *column) readSections(d *decoder) error {
	f := c.file
	s, err := f.section(sectionName(alphabetName, c.number))
	if err != nil {
		return err
	}
	if d.alphabet, err = alphabet.Read(s); err != nil {
		return err
	}
	for i, t := range c.tables {
		if s, err = f.section(sectionName(tableName, c.number, i)); err != nil {
			return err
		}
		table, err := codetable.Open(s, codetable.Shape{Layout: c.layout, Phrases: t.phrases, Longest: c.longest}, d.alphabet)
		if err != nil {
			return err
		}
		d.tables = append(d.tables, codedTable{table, t.width})
	}
	if c.method != Partitioned {
		return nil
	}
	d.segments = &partition.Reader{
		Shape: c.partition(), Alphabet: d.alphabet, Longest: c.longest,
		Records: f.records, RecordBits: f.stride, Offset: c.offset,
	}
	if d.segments.Overflow, err = f.section(sectionName(overflowName, c.number)); err == nil && c.link == partition.None {
		d.segments.RowIndex, err = f.section(sectionName(rowIndexName, c.number))
	}
	return err
}

// appendValue adds the data of a row's value to dst. It is one function because a
// read mostly waits for memory, and the processor overlaps only short ones.
func (c *column) appendValue(dst []byte, row int) (_ []byte, _ rows.Kind, err error) {
	d, start := c.decoder(), len(dst)
	pos, records := row*c.file.stride+c.offset, c.file.records.Whole()
	switch {
	case d.err != nil:
		return dst, 0, d.err
	case d.segments != nil:
		if dst, err = d.segments.Append(dst, row); err != nil {
			return dst[:start], 0, err
		}
		return c.untag(dst, start)
	case records == nil:
		if records, err = c.file.records.Span(pos, pos+d.bits); err != nil {
			return dst, 0, err
		}
	}
	for position := 0; position < c.length && len(dst)-start <= c.longest; position++ {
		t := &d.tables[min(position, len(d.tables)-1)]
		phrase, err := t.Phrase(uint(bitio.Get(records, pos, t.width)))
		if err != nil {
			return dst[:start], 0, err
		}
		dst, pos = append(dst, phrase...), pos+t.width
	}
	if stored := dst[start:]; !tagged(stored) && len(stored) <= c.longest {
		return dst, c.usual, nil
	}
	return c.untag(dst, start)
}

// untag turns the stored value at the end of dst into its data.
func (c *column) untag(dst []byte, start int) ([]byte, rows.Kind, error) {
	stored := dst[start:]
	v, ok := untag(stored, c.usual)
	if !ok || len(stored) > c.longest {
		return dst[:start], 0, c.file.records.Malformed()
	}
	if tagged(stored) {
		dst = append(dst[:start], v.Data...)
	}
	return dst, v.Kind, nil
}

// A run is scratch space for reading a column in consecutive rows.
type run struct {
	codes   [runRows]uint32
	phrases [][]byte // position by position
}

const (
	runRows   = 256
	runLength = 32 // the longest L that is read in runs
)

// fetch finds the phrases of n rows, and reports whether it could. If not, the
// rows must be read one by one, which also tells what is wrong with each.
func (c *column) fetch(r *run, first, n int) bool {
	d, stride := c.decoder(), c.file.stride
	if d.err != nil || d.segments != nil || c.length > runLength {
		return false
	}
	records, err := c.file.records.Span(first*stride, (first+n)*stride)
	r.phrases = slices.Grow(r.phrases[:0], n*c.length)[:n*c.length]
	pos := first*stride + c.offset
	for position := 0; position < c.length && err == nil; position++ {
		t := d.tables[c.table(position)]
		for i := range n {
			r.codes[i] = uint32(bitio.Get(records, pos+i*stride, t.width))
		}
		pos, err = pos+t.width, t.PhrasesOf(r.codes[:n], r.phrases[position*n:])
	}
	return err == nil
}

// appendFetched is appendValue for row i of the n that were fetched.
func (c *column) appendFetched(dst []byte, r *run, i, n int) ([]byte, rows.Kind, error) {
	start := len(dst)
	for ; i < len(r.phrases); i += n {
		dst = append(dst, r.phrases[i]...)
	}
	return c.untag(dst, start)
}

// groups returns a row's stored value in pieces.
func (c *column) groups(row int) ([][]byte, error) {
	if _, _, err := c.appendValue(nil, row); err != nil {
		return nil, err
	}
	if segments := c.decoder().segments; segments != nil {
		stored, err := segments.Append(nil, row)
		return segments.Split(stored), err
	}
	groups := make([][]byte, c.length)
	pos := row*c.file.stride + c.offset
	for position := range groups {
		t := c.table(position)
		code, err := c.file.records.Bits(pos, c.tables[t].width)
		if err != nil {
			return nil, err
		}
		phrase, err := c.decoder().tables[t].Phrase(uint(code))
		if err != nil {
			return nil, err
		}
		groups[position], pos = bytes.Clone(phrase), pos+c.tables[t].width
	}
	return groups, nil
}
