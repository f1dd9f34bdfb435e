// Package spool keeps the data that an encoder is not working on: in memory up
// to a budget, and beyond that in one private temporary file.
package spool

import (
	"io"
	"iter"
	"slices"
	"sync"

	"github.com/zizu-records/zizu/internal/temp"
)

// Store is the space that a set of buffers shares. It is safe for concurrent use.
type Store struct {
	chunkSize int

	mu   sync.Mutex
	free int // bytes of memory
	file *temp.File
	size int64 // of file
}

// NewStore returns a store that keeps about budget bytes in memory, when the
// given number of buffers are written at once.
func NewStore(budget, buffers int) *Store {
	return &Store{free: budget, chunkSize: min(max(budget/4/buffers, 1<<10), 1<<18)}
}

// Close removes the temporary file.
func (s *Store) Close() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}

type chunk struct {
	data   []byte // nil if the chunk is in the file
	offset int64
	size   int
}

func (s *Store) keep(data []byte) (c chunk, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(data) <= s.free {
		s.free -= len(data)
		return chunk{data: slices.Clone(data)}, nil
	}
	if s.file == nil {
		if s.file, err = temp.NewFile(); err != nil {
			return chunk{}, err
		}
	}
	n, err := s.file.Write(data)
	s.size += int64(n)
	return chunk{offset: s.size - int64(n), size: n}, err
}

// Buffer is a sequence of bytes in a store, for one goroutine at a time.
type Buffer struct {
	store  *Store
	chunks []chunk
	tail   []byte
	size   int
}

// New returns an empty buffer.
func (s *Store) New() *Buffer { return &Buffer{store: s} }

// Len returns the number of bytes written.
func (b *Buffer) Len() int { return b.size }

// Write adds p, whole, to one chunk.
func (b *Buffer) Write(p []byte) (int, error) {
	b.size += len(p)
	if b.tail = append(b.tail, p...); len(b.tail) < b.store.chunkSize {
		return len(p), nil
	}
	c, err := b.store.keep(b.tail)
	b.chunks, b.tail = append(b.chunks, c), b.tail[:0]
	if cap(b.tail) > 2*b.store.chunkSize {
		b.tail = nil
	}
	return len(p), err
}

// Free empties the buffer and gives its memory back to the store.
func (b *Buffer) Free() {
	b.store.mu.Lock()
	defer b.store.mu.Unlock()
	for _, c := range b.chunks {
		b.store.free += len(c.data)
	}
	b.chunks, b.tail, b.size = nil, nil, 0
}

// chunk returns chunk i, which is the tail after the last, using scratch if it must.
func (b *Buffer) chunk(i int, scratch *[]byte) ([]byte, error) {
	if i == len(b.chunks) {
		return b.tail, nil
	}
	c := b.chunks[i]
	if c.data != nil {
		return c.data, nil
	}
	*scratch = slices.Grow((*scratch)[:0], c.size)[:c.size]
	_, err := b.store.file.ReadAt(*scratch, c.offset)
	return *scratch, err
}

// Chunks iterates over the content in pieces, each valid until the next.
func (b *Buffer) Chunks() iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		var scratch []byte
		for i := range len(b.chunks) + 1 {
			if !yield(b.chunk(i, &scratch)) {
				return
			}
		}
	}
}

// Reader returns a reader of the content.
func (b *Buffer) Reader() io.Reader { return &reader{buffer: b} }

type reader struct {
	buffer        *Buffer
	next          int
	rest, scratch []byte
}

func (r *reader) Read(p []byte) (n int, err error) {
	for len(r.rest) == 0 {
		if r.next > len(r.buffer.chunks) {
			return 0, io.EOF
		}
		if r.rest, err = r.buffer.chunk(r.next, &r.scratch); err != nil {
			return 0, err
		}
		r.next++
	}
	n = copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}
