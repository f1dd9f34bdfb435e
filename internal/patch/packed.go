package patch

import (
	"encoding/binary"

	"github.com/zizu-records/zizu/record/rows"
)

// pack appends a row in a form that takes little memory: the kind, the length and
// the bytes of each cell, and then the residue.
func pack(dst []byte, row rows.Row) []byte {
	for _, v := range row.Values {
		dst = append(dst, byte(v.Kind))
		dst = binary.AppendUvarint(dst, uint64(len(v.Data)))
		dst = append(dst, v.Data...)
	}
	return append(dst, row.Residue...)
}

// unpack fills values with slices of a packed row.
func unpack(values []rows.Value, packed []byte) rows.Row {
	for i := range values {
		length, size := binary.Uvarint(packed[1:])
		start := 1 + size
		end := start + int(length)
		values[i] = rows.Value{Kind: rows.Kind(packed[0]), Data: packed[start:end:end]}
		packed = packed[end:]
	}
	return rows.Row{Values: values, Residue: packed}
}
