package record

import (
	"encoding/binary"

	"github.com/zizu-records/zizu/record/rows"
)

// residueKind frames a row's residue. No kind of value has this number.
const residueKind = 7

// appendFrames adds a row to dst in the form whose SHA-256 is a file's digest:
// each value as a varint of its size and kind, and then its bytes. So the digest
// depends on the cells alone, and is the same for every method and layout.
func appendFrames(dst []byte, row rows.Row) []byte {
	for _, v := range row.Values {
		dst = appendFrame(dst, v.Data, uint64(v.Kind))
	}
	if len(row.Residue) > 0 {
		dst = appendFrame(dst, row.Residue, residueKind)
	}
	return dst
}

func appendFrame(dst, data []byte, kind uint64) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(data))<<3|kind), data...)
}
