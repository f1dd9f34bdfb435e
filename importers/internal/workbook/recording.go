package workbook

import (
	"cmp"
	"encoding/binary"
)

// A recording holds a sheet's rows in memory, or the error that reading them gave.
type recording struct {
	memory *budget
	rows   [][]byte // chunks, so that none is copied as they grow
	width  int
	err    error
}

func (r *recording) record(cells *budget, read func(*grid) error) {
	const chunkSize = 64 << 10
	var chunk []byte
	err := read(&grid{budget: cells, yield: func(row *Row) bool {
		before := len(chunk)
		for _, n := range [...]int64{row.Number, int64(row.Uncomputed), int64(len(row.Cells))} {
			chunk = binary.AppendUvarint(chunk, uint64(n))
		}
		for _, cell := range row.Cells {
			chunk = append(binary.AppendUvarint(chunk, uint64(len(cell))), cell...)
		}
		r.width = max(r.width, len(row.Cells))
		r.err = r.memory.spend(int64(len(chunk)-before), 1)
		if len(chunk) >= chunkSize {
			r.rows = append(r.rows, chunk)
			chunk = nil
		}
		return r.err == nil
	}})
	r.rows = append(r.rows, chunk)
	r.err = cmp.Or(r.err, err)
}

func (r *recording) replay(g *grid) error {
	if r.err != nil {
		return r.err
	}
	var row Row
	for _, chunk := range r.rows {
		next := func() int {
			n, size := binary.Uvarint(chunk)
			chunk = chunk[size:]
			return int(n)
		}
		for len(chunk) > 0 {
			row.Number = int64(next())
			row.Uncomputed = next()
			row.Cells = row.Cells[:0]
			for range next() {
				size := next()
				row.Cells = append(row.Cells, chunk[:size:size])
				chunk = chunk[size:]
			}
			if !g.yield(&row) {
				return errStopped
			}
		}
	}
	return nil
}
