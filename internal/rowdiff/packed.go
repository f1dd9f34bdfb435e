package rowdiff

import (
	"encoding/binary"
	"hash/maphash"
	"slices"

	"github.com/zizu-records/zizu/record/rows"
)

// A packedRow is a row in a form that sorts by key, then by cells, then by number:
//
//	hash     8 bytes, of the key
//	key      cells
//	rest     the other cells that are compared
//	number   4 bytes, big-endian
//	own      the cells that have no partner; only in the new table
//	kinds    a byte for each cell, unless the comparison sees them all as they are
//	ends     of the key and of the rest, in 4 bytes each
//
// A cell is a varint of its length and its kind as seen, and then its bytes.
type packedRow []byte

const (
	hashBytes   = 8
	numberBytes = 4
	endBytes    = 4
	kindBits    = 3
)

// key and compared begin with the hash, so that they sort as whole rows do.
func (p packedRow) key() []byte      { return p[:binary.LittleEndian.Uint32(p[len(p)-2*endBytes:])] }
func (p packedRow) compared() []byte { return p[:binary.LittleEndian.Uint32(p[len(p)-endBytes:])] }

func (p packedRow) number() int64 { return int64(binary.BigEndian.Uint32(p[len(p.compared()):])) }

// A layout says where the cells of one table go in a packedRow.
type layout struct {
	from []int // for each packed cell, its column in this table
	to   []int // and in the new table

	keyCells, comparedCells int

	exactness Exactness
	seed      maphash.Seed
}

func newLayouts(o Options, seed maphash.Seed) (older, newer layout) {
	compared := slices.Clone(o.Key)
	var own, partners []int
	for column, partner := range o.Partners {
		switch {
		case partner == Unmatched:
			own = append(own, column)
		case !slices.Contains(o.Key, column):
			compared = append(compared, column)
		}
	}
	for _, column := range compared {
		partners = append(partners, o.Partners[column])
	}
	older = layout{from: partners, to: compared, keyCells: len(o.Key), comparedCells: len(compared), exactness: o.Exactness, seed: seed}
	if len(o.Key) == 0 {
		older.keyCells = len(compared)
	}
	newer = older
	newer.from = slices.Concat(compared, own)
	newer.to = newer.from
	return older, newer
}

// pack overwrites p with a row.
func (l *layout) pack(p packedRow, number uint32, values []rows.Value) packedRow {
	p = append(p[:0], make([]byte, hashBytes)...)
	p = l.appendCells(p, values, l.from[:l.keyCells])
	keyEnd := len(p)
	binary.BigEndian.PutUint64(p, maphash.Bytes(l.seed, p[hashBytes:]))
	p = l.appendCells(p, values, l.from[l.keyCells:l.comparedCells])
	restEnd := len(p)
	p = binary.BigEndian.AppendUint32(p, number)
	p = l.appendCells(p, values, l.from[l.comparedCells:])
	if l.hidesKinds(values) {
		for _, column := range l.from {
			p = append(p, byte(values[column].Kind))
		}
	}
	p = binary.LittleEndian.AppendUint32(p, uint32(keyEnd))
	return binary.LittleEndian.AppendUint32(p, uint32(restEnd))
}

func (l *layout) appendCells(p packedRow, values []rows.Value, columns []int) packedRow {
	for _, column := range columns {
		v := &values[column]
		p = binary.AppendUvarint(p, uint64(len(v.Data))<<kindBits|uint64(l.exactness.seen(v.Kind)))
		p = append(p, v.Data...)
	}
	return p
}

func (l *layout) hidesKinds(values []rows.Value) bool {
	for i := range values {
		if kind := values[i].Kind; kind != rows.Text && kind != l.exactness.seen(kind) {
			return true
		}
	}
	return false
}

// unpack fills values, which are the new table's columns, with slices of p.
// A column that the row's own table lacks is NULL.
func (l *layout) unpack(values []rows.Value, p packedRow) {
	for i := range values {
		values[i] = rows.Value{Kind: rows.Null}
	}
	takeCells(values, l.to[:l.comparedCells], p[hashBytes:])
	after := p[len(p.compared())+numberBytes : len(p)-2*endBytes]
	kinds := takeCells(values, l.to[l.comparedCells:], after)
	for i, kind := range kinds {
		values[l.to[i]].Kind = rows.Kind(kind)
	}
}

// takeCells puts the first cells of packed in the given columns, and returns what follows them.
func takeCells(values []rows.Value, columns []int, packed []byte) []byte {
	for _, column := range columns {
		head, start := binary.Uvarint(packed)
		end := start + int(head>>kindBits)
		values[column] = rows.Value{Kind: rows.Kind(head & (1<<kindBits - 1)), Data: packed[start:end:end]}
		packed = packed[end:]
	}
	return packed
}
