package postgres

import (
	"encoding/binary"
	"hash/maphash"

	"github.com/zizu-records/zizu/record/rows"
)

// A digest stands for a bag of rows, in whatever order they came. It is the sum of
// their hashes, under a seed drawn for each load, so two bags that differ have
// the same by a chance of about 2⁻⁶⁴.
//
// It covers NULL and the text of each cell, which for a blob is in hexadecimal as
// a column of text would hold it. The kinds follow from the column's type.
type digest struct {
	seed maphash.Seed
	rows int64
	sum  uint64
	line []byte
}

func (d *digest) add(values []rows.Value) {
	line := d.line[:0]
	for _, v := range values {
		start := len(line)
		switch v.Kind {
		case rows.Null:
			line = append(line, 0xFF, 0xFF, 0xFF, 0xFF) // no cell is so long
			continue
		case rows.Blob:
			line = appendBlob(line, v.Data)
		default:
			line = append(line, v.Data...)
		}
		line = binary.LittleEndian.AppendUint32(line, uint32(len(line)-start))
	}
	d.line = line
	d.rows++
	d.sum += maphash.Bytes(d.seed, line)
}
