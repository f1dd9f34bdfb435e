package archive

import (
	"encoding/binary"
	"io"
	"io/fs"
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/record/rows"
)

// A Writer packs what is written to it. The archive is whole only after Close.
type Writer struct {
	w      io.Writer
	method method
	block  []byte // being filled
	jobs   pipeline[frame]
	check  uint32
	err    error // the first one
	closed bool
}

// A block that outgrows this size gets all its room at once, to save copying.
const smallBlock = 64 << 10

// NewWriter starts an archive on w. An unknown codec is a [rows.ErrOption].
func NewWriter(w io.Writer, codec Codec) (*Writer, error) {
	known := methods()
	i := slices.IndexFunc(known, func(m method) bool { return m.codec == codec })
	if i < 0 {
		return nil, rows.Errorf(rows.ErrOption, "unknown codec %q", codec).
			WithHint("Use --codec %s or --codec %s.", BWT, HHDC)
	}
	z := &Writer{w: w, method: known[i]}
	if z.put(append([]byte(magic), version, z.method.id)); z.err != nil {
		return nil, z.err
	}
	return z, nil
}

// Write adds p to the archive.
func (z *Writer) Write(p []byte) (int, error) {
	if z.closed {
		return 0, fs.ErrClosed
	}
	done := 0
	for done < len(p) && z.err == nil {
		n := min(len(p)-done, z.method.blockSize-len(z.block))
		if size := len(z.block) + n; size > max(smallBlock, cap(z.block)) {
			z.block = append(bulk.Make[byte](z.method.blockSize)[:0], z.block...)
		}
		z.block = append(z.block, p[done:done+n]...)
		done += n
		if len(z.block) == z.method.blockSize {
			z.startBlock()
		}
	}
	return done, z.err
}

// Close ends the archive. It does not close the underlying writer.
func (z *Writer) Close() error {
	if z.closed {
		return z.err
	}
	z.closed = true
	if len(z.block) > 0 {
		z.startBlock()
	}
	for !z.jobs.empty() {
		z.putFrame(z.jobs.next())
	}
	z.putFrame(frame{})
	return z.err
}

func (z *Writer) startBlock() {
	if z.jobs.full() {
		z.putFrame(z.jobs.next())
	}
	m, block := z.method, z.block
	z.block = nil
	z.jobs.start(func() frame { return m.pack(block) })
}

func (z *Writer) putFrame(f frame) { z.put(f.head(), f.packed) }

// put writes parts and the check that follows them.
func (z *Writer) put(parts ...[]byte) {
	z.check = checksum(z.check, parts...)
	for _, part := range append(parts, binary.LittleEndian.AppendUint32(nil, z.check)) {
		if z.err == nil && len(part) > 0 {
			_, z.err = z.w.Write(part)
		}
	}
}
