// Package extsort sorts byte strings, however many, in a bounded amount of memory.
//
// Items gather in memory until they fill the budget. They are then sorted and
// written to a temporary file as a run, and the runs are merged as they are read.
// It is fastest if the first eight bytes of the items nearly always differ.
package extsort

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
)

// ErrTooLong refuses an item of 1 GiB or more.
var ErrTooLong = errors.New("an item is too long to sort")

// Sorter takes items, and then gives them back in the order of bytes.Compare.
type Sorter struct {
	budget  int
	data    []byte  // the items in memory, end to end
	entries []entry // one for each of them
	longest int     // of all items
	spilled *runFile
}

// An entry holds the start of its item, so that sorting seldom has to visit that.
type entry struct {
	prefix   uint64
	from, to uint32
}

const entryBytes = 16

// New returns a Sorter that keeps about budget bytes in memory, which must be
// less than 1 GiB. The caller closes it.
func New(budget int) *Sorter { return &Sorter{budget: budget} }

// Add takes a copy of an item, which must not be empty.
func (s *Sorter) Add(item []byte) error {
	if len(item) > math.MaxInt32/2 {
		return ErrTooLong
	}
	if len(s.data)+len(item)+entryBytes*len(s.entries) > s.budget && len(s.entries) > 0 {
		if err := s.spill(); err != nil {
			return err
		}
	}
	// A small job stays small, and a large one is spared the garbage of growing.
	const small = 1 << 18
	if len(s.data) > small && cap(s.data) < s.budget {
		s.data = append(bulk.Make[byte](s.budget)[:0], s.data...)
	}
	from := len(s.data)
	s.data = append(s.data, item...)
	s.entries = append(bulk.Grow(s.entries, 1), entry{prefixOf(item), uint32(from), uint32(len(s.data))})
	s.longest = max(s.longest, len(item))
	return nil
}

func prefixOf(item []byte) uint64 {
	if len(item) >= 8 {
		return binary.BigEndian.Uint64(item)
	}
	var padded [8]byte
	copy(padded[:], item)
	return binary.BigEndian.Uint64(padded[:])
}

func (s *Sorter) item(e entry) []byte { return s.data[e.from:e.to:e.to] }

func (s *Sorter) sortEntries() {
	slices.SortFunc(s.entries, func(a, b entry) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return bytes.Compare(s.item(a), s.item(b))
	})
}

// spill moves the items in memory to a new run.
func (s *Sorter) spill() error {
	if s.spilled == nil {
		file, err := newRunFile()
		if err != nil {
			return err
		}
		s.spilled = file
	}
	s.sortEntries()
	for _, e := range s.entries {
		s.spilled.add(s.item(e))
	}
	s.data = s.data[:0]
	s.entries = s.entries[:0]
	return s.spilled.endRun()
}

// Sort follows the last Add, and comes before the first [Sorter.Cursor].
func (s *Sorter) Sort(ctx context.Context) error {
	if s.spilled == nil {
		s.sortEntries()
		return nil
	}
	if err := s.spill(); err != nil {
		return err
	}
	s.data = nil
	s.entries = nil
	// Each run that is being merged needs a buffer.
	atOnce := max(2, s.budget/max(bufferBytes, s.longest))
	for len(s.spilled.runs) > atOnce {
		if err := s.mergeRuns(ctx, atOnce); err != nil {
			return err
		}
	}
	return nil
}

// mergeRuns makes one run of every atOnce.
func (s *Sorter) mergeRuns(ctx context.Context, atOnce int) error {
	merged, err := newRunFile()
	if err != nil {
		return err
	}
	short := s.spilled
	defer short.file.Close()
	s.spilled = merged
	for runs := range slices.Chunk(short.runs, atOnce) {
		c := short.merge(ctx, runs)
		for ; c.Item() != nil; c.Next() {
			merged.add(c.Item())
		}
		if err := cmp.Or(c.Err(), merged.endRun()); err != nil {
			return err
		}
	}
	return nil
}

// Cursor returns a new Cursor, at the first item.
func (s *Sorter) Cursor(ctx context.Context) *Cursor {
	if s.spilled != nil {
		return s.spilled.merge(ctx, s.spilled.runs)
	}
	rest := s.entries
	return newCursor(ctx, func() ([]byte, error) {
		if len(rest) == 0 {
			return nil, nil
		}
		item := s.item(rest[0])
		rest = rest[1:]
		return item, nil
	})
}

// Close frees the memory and removes the temporary file. It may be called twice.
func (s *Sorter) Close() {
	if s.spilled != nil {
		_ = s.spilled.file.Close() // nothing in it is wanted any more
	}
	*s = Sorter{}
}
