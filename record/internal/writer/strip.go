package writer

import (
	"io"
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/rule"
	"github.com/zizu-records/zizu/record/internal/spool"
)

// Strip is the same few bits of every record, such as one column's, end to end.
type Strip struct {
	Width int
	bits  *spool.Buffer
}

// Unpack sets a number for each row to the same few bits, from an offset within the strip.
func (s Strip) Unpack(numbers []uint32, offset, width int) error {
	const batchRows = 1 << 13
	r := s.bits.Reader()
	var bits []byte
	for batch := range slices.Chunk(numbers, batchRows) {
		bits = zeroed(bits, (len(batch)*s.Width+7)/8)
		if _, err := io.ReadFull(r, bits); err != nil {
			return err
		}
		bitio.GetAll(batch, bits, offset, s.Width, width)
	}
	return nil
}

// packStrip returns a strip of the lowest bits of a number for each row.
func packStrip(store *spool.Store, numbers []uint32, width int) (Strip, error) {
	s := Strip{width, store.New()}
	_, err := s.bits.Write(rule.PackBits(numbers, 0, width))
	return s, err
}

// StripWriter makes a strip. Its user writes Width bits for each row.
type StripWriter struct {
	bitio.Writer
	strip Strip
}

// NewStripWriter begins a strip of the given width.
func NewStripWriter(store *spool.Store, width int) *StripWriter {
	return &StripWriter{strip: Strip{width, store.New()}}
}

// Spill moves the bits written to the store, once they are many.
func (w *StripWriter) Spill() error { return spill(&w.Writer, w.strip.bits) }

// Finish returns the strip.
func (w *StripWriter) Finish() (Strip, error) {
	_, err := w.strip.bits.Write(w.Bytes())
	return w.strip, err
}

func spill(w *bitio.Writer, out io.Writer) error {
	const many = 1 << 19
	if w.Len() < many {
		return nil
	}
	return w.Drain(out)
}

// writeRecords lays the strips side by side.
func writeRecords(w io.Writer, strips []Strip, rows, recordBytes int) error {
	const batchBytes = 1 << 18
	batchRows := max(batchBytes/max(recordBytes, 1)/8, 1) * 8 // so that a batch is whole bytes of every strip
	readers := make([]io.Reader, len(strips))
	for i, s := range strips {
		readers[i] = s.bits.Reader()
	}
	var bits, records []byte
	for first := 0; first < rows; first += batchRows {
		n := min(batchRows, rows-first)
		records = zeroed(records, n*recordBytes+8) // bitio.Put needs room behind
		offset := 0
		for i, s := range strips {
			bits = zeroed(bits, (n*s.Width+7)/8)
			if _, err := io.ReadFull(readers[i], bits); err != nil {
				return err
			}
			for done := 0; done < s.Width; done += bitio.MaxWidth {
				width := min(bitio.MaxWidth, s.Width-done)
				for row := range n {
					bitio.Put(records, 8*row*recordBytes+offset+done, bitio.Get(bits, row*s.Width+done, width))
				}
			}
			offset += s.Width
		}
		if _, err := w.Write(records[:n*recordBytes]); err != nil {
			return err
		}
	}
	return nil
}

func zeroed(buffer []byte, size int) []byte {
	buffer = slices.Grow(buffer[:0], size)[:size]
	clear(buffer)
	return buffer
}
