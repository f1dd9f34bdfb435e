package reader

import (
	"sync"
	"sync/atomic"

	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/codes"
	"github.com/zizu-records/zizu/record/internal/constituent"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/rows"
)

// Column reads one column. Its own sections are opened on first use.
type Column struct {
	format.Column
	table  *Table
	number int
	offset int                // in bits, within a record
	fields []codes.Field      // in format 2
	index  *constituent.Index // nil if it has none

	mu     sync.Mutex
	opened atomic.Pointer[opened]
}

type opened struct {
	decoder decoder
	err     error
}

// A decoder turns one coding back into stored values, whose tags it leaves in place.
type decoder interface {
	// appendValue adds a row's value to dst. It gives up soon after the column's longest.
	appendValue(dst []byte, row int) ([]byte, error)

	// appendRun adds the value of each of a run's rows to out, if it has a quicker way
	// than appendValue and finds no damage. Otherwise it reports false.
	appendRun(out *values, run *codes.Run) (ok bool)

	// pieces returns a row's value as it is cut.
	pieces(row int) ([][]byte, error)

	// firstCodes returns the field in which a value begins, and the codes there with
	// which one of the given stored values could, or with prefix, one that extends it.
	firstCodes(wanted [][]byte, prefix bool) (codes.Field, codeSet, error)

	// expand makes ready all that a read may need, and returns its size in memory.
	expand() (bytes int, err error)
}

func (c *Column) decoder() (decoder, error) {
	o := c.opened.Load()
	if o == nil {
		o = c.open()
	}
	return o.decoder, o.err
}

// open is no sync.Once, because a fault in the mapping may end it at any point.
func (c *Column) open() *opened {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.opened.Load() == nil {
		d, err := c.newDecoder()
		c.opened.Store(&opened{d, err})
	}
	return c.opened.Load()
}

func (c *Column) newDecoder() (decoder, error) {
	if segments, ok := c.Coding.(format.Segments); ok {
		return openSegments(c, segments)
	}
	return openPhrases(c, c.Coding.(*format.Phrases))
}

func (c *Column) readAlphabet() (*alphabet.Alphabet, error) {
	section, err := c.section(format.AlphabetName)
	if err != nil {
		return nil, err
	}
	return alphabet.Read(section)
}

// section returns one of the column's sections, which the file must have.
func (c *Column) section(kind string, more ...int) (*page.Section, error) {
	return c.table.Container.Required(format.SectionName(kind, append([]int{c.number}, more...)...))
}

// Append adds the data of a row's value to dst, and tells its kind.
func (c *Column) Append(dst []byte, row int) ([]byte, rows.Kind, error) {
	d, err := c.decoder()
	if err != nil {
		return dst, 0, err
	}
	start := len(dst)
	if dst, err = d.appendValue(dst, row); err != nil {
		return dst[:start], 0, err
	}
	stored := dst[start:]
	if c.isPlain(stored) {
		return dst, c.Usual, nil
	}
	v, err := c.untag(stored)
	return append(dst[:start], v.Data...), v.Kind, err
}

// isPlain reports whether a stored value is, as it stands, one of the usual kind.
func (c *Column) isPlain(stored []byte) bool {
	return !format.Tagged(stored) && len(stored) <= c.Longest
}

func (c *Column) untag(stored []byte) (rows.Value, error) {
	v, ok := format.Untag(stored, c.Usual)
	if !ok || len(stored) > c.Longest {
		return rows.Value{}, c.table.Records.Section.Malformed()
	}
	return v, nil
}

// Groups returns the pieces in which a row's value is stored, without its tag.
func (c *Column) Groups(row int) ([][]byte, error) {
	if _, _, err := c.Append(nil, row); err != nil {
		return nil, err
	}
	pieces, err := c.opened.Load().decoder.pieces(row)
	for i, piece := range pieces {
		if format.Tagged(piece) {
			pieces[i] = piece[1:]
		}
		if len(piece) > 0 {
			break
		}
	}
	return pieces, err
}

// Expand makes ready all that a read may need, and returns its size in memory.
func (c *Column) Expand() (bytes int, err error) {
	d, err := c.decoder()
	if err != nil {
		return 0, err
	}
	return d.expand()
}

// CheckIndex returns an error if the column has an index that disagrees with it.
func (c *Column) CheckIndex() error {
	if c.index == nil {
		return nil
	}
	return c.index.Check()
}

func (c *Column) readKey(dst []byte, row int) (constituent.Key, error) {
	data, kind, err := c.Append(dst, row)
	return constituent.Key{Null: kind == rows.Null, Data: data}, err
}
