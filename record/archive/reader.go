package archive

import (
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// A Reader unpacks an archive. Whatever it delivers is a true prefix of what was
// packed; only io.EOF says that this was all. Damage is a [rows.ErrDamaged].
type Reader struct {
	r      io.Reader
	method method
	check  uint32
	offset int64 // bytes taken from r
	frames int64
	last   error // why there are no more frames: io.EOF if all is well

	jobs  pipeline[unpacked]
	ready unpacked
}

type unpacked struct {
	block []byte
	err   error
}

// NewReader reads the header of the archive in r. Another kind of file, or an
// archive from a later version of zizu, is a [rows.ErrData].
func NewReader(r io.Reader) (*Reader, error) {
	z := &Reader{r: r}
	if err := z.readHeader(); err != nil {
		return nil, err
	}
	return z, nil
}

// Read delivers the next unpacked bytes.
func (z *Reader) Read(p []byte) (int, error) {
	if len(z.ready.block) == 0 && z.ready.err == nil {
		z.ready = z.nextBlock()
	}
	n := copy(p, z.ready.block)
	z.ready.block = z.ready.block[n:]
	return n, z.ready.err
}

// Close releases the Reader's memory. It does not close the underlying reader.
func (z *Reader) Close() error {
	*z = Reader{ready: unpacked{err: fs.ErrClosed}}
	return nil
}

func (z *Reader) readHeader() error {
	head := make([]byte, headerSize+checkSize)
	err := z.fill(head)
	if err != nil && !errors.Is(err, rows.ErrDamaged) {
		return err
	}
	// Computed over the true magic number, the check also recognises an archive
	// whose own is damaged.
	z.check = checksum(0, []byte(magic), head[len(magic):headerSize])
	checked := err == nil && z.check == binary.LittleEndian.Uint32(head[headerSize:])
	marked := strings.HasPrefix(magic, string(head[:min(len(magic), int(z.offset))]))
	switch {
	case !marked && !checked:
		return rows.Errorf(rows.ErrData, "not a zizu archive").WithHint("Archives are made by zizu pack.")
	case err != nil:
		return err
	case !marked || !checked:
		return damaged("the archive's header is damaged")
	}
	return z.chooseMethod(head[len(magic)], head[len(magic)+1])
}

func (z *Reader) chooseMethod(format, id byte) error {
	const upgrade = "A later version of zizu made it: upgrade to read it."
	known := methods()
	i := slices.IndexFunc(known, func(m method) bool { return m.id == id })
	switch {
	case format != version:
		return rows.Errorf(rows.ErrData, "the archive has format %d, and this zizu reads format %d", format, version).WithHint(upgrade)
	case i < 0:
		return rows.Errorf(rows.ErrData, "the archive has the unknown codec %d", id).WithHint(upgrade)
	}
	z.method = known[i]
	return nil
}

// nextBlock returns the next block, or else an error.
func (z *Reader) nextBlock() unpacked {
	z.readAhead()
	if z.jobs.empty() {
		return unpacked{err: z.last}
	}
	next := z.jobs.next()
	z.readAhead() // keep the cores busy while the caller takes this block
	return next
}

func (z *Reader) readAhead() {
	for z.last == nil && !z.jobs.full() {
		z.frames++
		m, number, offset := z.method, z.frames, z.offset
		var f frame
		if f, z.last = z.readFrame(); z.last != nil {
			return
		}
		z.jobs.start(func() unpacked {
			if block, ok := m.unpack(f); ok {
				return unpacked{block: block}
			}
			return unpacked{err: damagedBlock(number, offset, "does not unpack to what was packed")}
		})
	}
}

// readFrame returns the next frame, or io.EOF after a proper end.
func (z *Reader) readFrame() (frame, error) {
	offset := z.offset
	head := make([]byte, frameHeadSize)
	if err := z.fill(head); err != nil {
		return frame{}, err
	}
	size, packedSize := binary.LittleEndian.Uint32(head), binary.LittleEndian.Uint32(head[4:])
	if size > maxBlock || packedSize > size {
		return frame{}, damagedBlock(z.frames, offset, "has an impossible size")
	}
	body := make([]byte, packedSize+checkSize)
	if err := z.fill(body); err != nil {
		return frame{}, err
	}
	f := frame{size: int(size), sum: binary.LittleEndian.Uint32(head[8:]), packed: body[:packedSize]}
	z.check = checksum(z.check, head, f.packed)
	if z.check != binary.LittleEndian.Uint32(body[packedSize:]) {
		return frame{}, damagedBlock(z.frames, offset, "is damaged or out of place")
	}
	if size == 0 {
		return frame{}, z.readEnd()
	}
	return f, nil
}

func (z *Reader) readEnd() error {
	if _, err := io.ReadFull(z.r, make([]byte, 1)); err != nil {
		return err
	}
	return damaged("other data follows the archive's end at byte %d", z.offset)
}

func (z *Reader) fill(p []byte) error {
	n, err := io.ReadFull(z.r, p)
	z.offset += int64(n)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return damaged("the archive is cut short at byte %d", z.offset)
	}
	return err
}

func damagedBlock(number, offset int64, what string) error {
	return damaged("block %d of the archive, at byte %d, %s", number, offset, what)
}

func damaged(format string, args ...any) error {
	return rows.Errorf(rows.ErrDamaged, format, args...).WithHint("Get another copy of the archive, or pack its source again.")
}
