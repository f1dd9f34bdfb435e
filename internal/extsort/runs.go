package extsort

import (
	"bufio"
	"context"
	"encoding/binary"
	"io"
	"slices"

	"github.com/zizu-records/zizu/internal/temp"
)

const (
	bufferBytes = 128 << 10
	lengthBytes = 4
)

// A runFile holds runs end to end. A run is sorted items, each after its length.
type runFile struct {
	file *temp.File
	w    *bufio.Writer // it holds its error until endRun
	runs []run
	open run // the one being written
}

type run struct{ offset, size int64 }

func newRunFile() (*runFile, error) {
	file, err := temp.NewFile()
	if err != nil {
		return nil, err
	}
	return &runFile{file: file, w: bufio.NewWriterSize(file, bufferBytes)}, nil
}

func (f *runFile) add(item []byte) {
	_, _ = f.w.Write(binary.LittleEndian.AppendUint32(f.w.AvailableBuffer(), uint32(len(item))))
	_, _ = f.w.Write(item)
	f.open.size += int64(lengthBytes + len(item))
}

func (f *runFile) endRun() error {
	f.runs = append(f.runs, f.open)
	f.open = run{offset: f.open.offset + f.open.size}
	return f.w.Flush()
}

func (f *runFile) merge(ctx context.Context, runs []run) *Cursor {
	streams := make([]stream, len(runs))
	for i, r := range runs {
		reader := &runReader{src: io.NewSectionReader(f.file, r.offset, r.size), left: r.size}
		streams[i] = reader.next
	}
	return newCursor(ctx, streams...)
}

// A runReader hands out items straight from its buffer.
type runReader struct {
	src    io.Reader
	left   int64 // bytes of src
	buffer []byte
	unread []byte // the end of buffer
}

func (r *runReader) next() ([]byte, error) {
	if r.left == 0 && len(r.unread) == 0 {
		return nil, nil
	}
	length, err := r.take(lengthBytes)
	if err != nil {
		return nil, err
	}
	return r.take(int(binary.LittleEndian.Uint32(length)))
}

func (r *runReader) take(n int) ([]byte, error) {
	if n > len(r.unread) {
		if err := r.fill(n); err != nil {
			return nil, err
		}
	}
	taken := r.unread[:n:n]
	r.unread = r.unread[n:]
	return taken, nil
}

// fill reads on until at least n bytes are unread.
func (r *runReader) fill(n int) error {
	kept := len(r.unread)
	size := int(min(int64(max(n, bufferBytes)), int64(kept)+r.left))
	if size < n {
		return io.ErrUnexpectedEOF
	}
	r.buffer = slices.Grow(r.buffer[:0], size)[:size]
	copy(r.buffer, r.unread)
	r.unread = r.buffer
	r.left -= int64(size - kept)
	_, err := io.ReadFull(r.src, r.buffer[kept:])
	return err
}
