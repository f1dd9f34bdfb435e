package record

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"

	"github.com/zizu-records/zizu/record/rows"
)

// A digester computes the SHA-256 of a table's cells, which depends on nothing
// but them: it is the same for every method and layout.
type digester struct {
	hash    hash.Hash
	pending []byte
}

func newDigester() *digester { return &digester{hash: sha256.New()} }

func (d *digester) add(row rows.Row) {
	for _, v := range row.Values {
		d.addBytes(v.Data, uint64(v.Kind))
	}
	if len(row.Residue) > 0 {
		d.addBytes(row.Residue, 7) // no kind has this number
	}
}

func (d *digester) addBytes(data []byte, kind uint64) {
	d.pending = append(binary.AppendUvarint(d.pending, uint64(len(data))<<3|kind), data...)
	if len(d.pending) >= 1<<15 {
		d.hash.Write(d.pending)
		d.pending = d.pending[:0]
	}
}

func (d *digester) sum() [sha256.Size]byte {
	d.hash.Write(d.pending)
	return [sha256.Size]byte(d.hash.Sum(nil))
}
