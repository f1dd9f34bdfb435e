package exporters

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

// This file holds what fixed-width text and DBF have in common: restoring the
// source's bytes, and else holding rows back until the widths are known.

// sourceShape returns the shape of the source if it had the output's format, or nil.
func (o *output) sourceShape() (*flat.Shape, error) {
	source := o.schema.Source
	if source.Format != o.report.Format || len(source.Head) == 0 {
		return nil, nil
	}
	return flat.Unmarshal(source.Head, len(o.schema.Columns))
}

// restorer writes a table back as its source had it.
type restorer struct {
	out     *output
	joiner  *flat.Joiner
	written int64 // bytes of records
	scratch []byte
}

func newRestorer(out *output, shape *flat.Shape) (*restorer, error) {
	out.report.Restored = true
	_, err := out.w.Write(shape.Preamble)
	return &restorer{out: out, joiner: flat.NewJoiner(shape, out.encoding)}, err
}

// checkMappable stops at a character that the source's encoding has and the output's lacks.
func (r *restorer) checkMappable(row rows.Row) (err error) {
	if r.out.report.Encoding == r.out.schema.Source.Encoding {
		return nil
	}
	for i, v := range row.Values {
		if v.Kind != rows.Text {
			continue
		}
		if r.scratch, err = r.out.encode(r.scratch[:0], v.Data, i); err != nil {
			return err
		}
	}
	return nil
}

func (r *restorer) Write(row rows.Row) error {
	if err := r.checkMappable(row); err != nil {
		return err
	}
	record, column, ok := r.joiner.Append(r.out.w.AvailableBuffer(), row)
	switch {
	case !ok && column < 0:
		return rows.Errorf(rows.ErrDamaged, "what is stored of the source's record is damaged").At(r.out.row, "")
	case !ok:
		return r.out.cellErrorf(column, "the value does not fit the place that it had in the source").
			WithHint("Pass --columns with all the names, to lay the values out afresh.")
	}
	r.written += int64(len(record))
	_, err := r.out.w.Write(record)
	return err
}

func (r *restorer) Close() error {
	_, err := r.out.w.Write(r.out.schema.Source.Tail)
	return err
}

// warnOfPadding warns if text has blanks that a reader will take for padding.
func (o *output) warnOfPadding(text []byte, column int, trim flat.Trim) {
	if start, end := trim.Apply(text); end-start < len(text) {
		o.warn("cells with blanks like padding", column, "the blanks at its edge cannot be told from padding, and will not be read back")
	}
}

// spool holds encoded rows in a scratch file, and measures them.
type spool struct {
	file   *temp.File
	w      *bufio.Writer
	ruler  *flat.Ruler
	widths []int // the greatest in each column, and at least 1
	rows   int64
}

func newSpool(out *output, ruler *flat.Ruler) (*spool, error) {
	file, err := temp.NewFile()
	if err != nil {
		return nil, err
	}
	out.onRelease(func() { _ = file.Close() })
	return &spool{file: file, w: bufio.NewWriterSize(file, 64<<10), ruler: ruler, widths: slices.Repeat([]int{1}, len(out.schema.Columns))}, nil
}

func (s *spool) add(cells [][]byte) error {
	buf := s.w.AvailableBuffer()
	for i, cell := range cells {
		s.widths[i] = max(s.widths[i], s.ruler.Width(cell))
		buf = append(binary.AppendUvarint(buf, uint64(len(cell))), cell...)
	}
	s.rows++
	_, err := s.w.Write(buf)
	return err
}

// replay hands each row to emit.
func (s *spool) replay(emit func(cells [][]byte) error) error {
	if err := s.w.Flush(); err != nil {
		return err
	}
	r := bufio.NewReaderSize(io.NewSectionReader(s.file, 0, math.MaxInt64), 64<<10)
	cells := make([][]byte, len(s.widths))
	for range s.rows {
		for i := range cells {
			size, err := binary.ReadUvarint(r)
			if err != nil {
				return err
			}
			cells[i] = slices.Grow(cells[i][:0], int(size))[:size]
			if _, err := io.ReadFull(r, cells[i]); err != nil {
				return err
			}
		}
		if err := emit(cells); err != nil {
			return err
		}
	}
	return nil
}
