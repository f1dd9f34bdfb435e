package format

import (
	"encoding/binary"

	"github.com/zizu-records/zizu/record/rows"
)

// residueKind frames a row's residue. No kind of value has this number.
const residueKind = 7

// AppendFrames adds a row to dst in the form whose SHA-256 is a file's digest:
// each value as a varint of its size and kind, and then its bytes. So the digest
// depends on the cells alone, and is the same for every method and layout.
func AppendFrames(dst []byte, row rows.Row) []byte {
	for _, v := range row.Values {
		dst = appendFrame(dst, v.Data, uint64(v.Kind))
	}
	if len(row.Residue) > 0 {
		dst = appendFrame(dst, row.Residue, residueKind)
	}
	return dst
}

func appendFrame(dst, data []byte, kind uint64) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(data))<<3|kind)
	return append(dst, data...)
}

// ResidueNext reports whether the first of the frames is a row's residue.
func ResidueNext(frames []byte) bool { return len(frames) > 0 && frames[0]&7 == residueKind }

// FirstFrame returns the kind of the first of the frames, and where its bytes
// lie. A residue counts as text.
func FirstFrame(frames []byte) (kind rows.Kind, start, end int) {
	header, start := binary.Uvarint(frames)
	kind = rows.Kind(header & 7)
	if kind == residueKind {
		kind = rows.Text
	}
	return kind, start, start + int(header>>3)
}
