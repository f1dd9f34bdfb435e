package content

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// Tapes and some transfer programs fill a file's last block with zero bytes.
// The decompressors take those for the start of a further stream, and fail.

const gzipMagic = "\x1F\x8B\x08"

// gzipStreams reads one gzip stream after another.
type gzipStreams struct {
	*gzip.Reader
	src *bufio.Reader
}

func openGzip(r *io.SectionReader) (io.ReadCloser, error) {
	src := bufio.NewReader(r)
	z, err := gzip.NewReader(src)
	if err != nil {
		return nil, err
	}
	z.Multistream(false)
	return gzipStreams{z, src}, nil
}

func (g gzipStreams) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err != io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure
		return n, err
	}
	next, _ := g.src.Peek(len(gzipMagic)) // an error will come again
	if string(next) != gzipMagic {
		return n, endOfPadding(g.src)
	}
	err = g.Reset(g.src)
	g.Multistream(false)
	return n, err
}

func openZstd(r *io.SectionReader) (io.ReadCloser, error) {
	src := bufio.NewReader(r)
	d, err := zstd.NewReader(src, zstd.WithDecoderMaxWindow(maxZstdWindow))
	if err != nil {
		return nil, err
	}
	return &padded{ReadCloser: d.IOReadCloser(), file: r, src: src, badMagic: zstd.ErrMagicMismatch, magicSize: 4}, nil
}

func openBzip2(r *io.SectionReader) (io.ReadCloser, error) {
	const badMagic = bzip2.StructuralError("bad magic value in continuation file")
	src := bufio.NewReader(r)
	return &padded{ReadCloser: io.NopCloser(bzip2.NewReader(src)), file: r, src: src, badMagic: badMagic, magicSize: 2}, nil
}

// padded is a decompressor that does not stop between streams. It has met the
// end of the last if it fails on the magic number of the next.
type padded struct {
	io.ReadCloser
	file      *io.SectionReader
	src       *bufio.Reader // of file
	badMagic  error
	magicSize int64
}

func (d *padded) Read(p []byte) (int, error) {
	n, err := d.ReadCloser.Read(p)
	if !errors.Is(err, d.badMagic) {
		return n, err
	}
	if _, err := d.file.Seek(-int64(d.src.Buffered())-d.magicSize, io.SeekCurrent); err != nil {
		return n, err
	}
	return n, endOfPadding(d.file)
}

// endOfPadding returns io.EOF if the rest of a file is zero bytes.
func endOfPadding(rest io.Reader) error {
	block := make([]byte, 4<<10)
	for {
		n, err := rest.Read(block)
		if len(bytes.TrimLeft(block[:n], "\x00")) > 0 {
			return errors.New("other data follows its end")
		}
		if err != nil {
			return err
		}
	}
}
