package query

import (
	"encoding/binary"
	"hash/maphash"
	"math"
)

// A hashIndex is a table's rows in buckets, by the keys of some columns. It holds no values,
// so it takes 8 bytes a row, and a bucket may mix a few keys.
type hashIndex struct {
	hash   maphash.Hash
	starts []uint32 // of each bucket in rows, and then the end
	rows   []uint32 // ascending within a bucket
}

// lookUp returns the rows that have some keys, and perhaps others.
func (t *table) lookUp(keys []key) ([]uint32, error) {
	var name []byte
	for _, k := range keys {
		name = append(binary.AppendUvarint(name, uint64(k.column.number)), byte(k.sense))
	}
	x := t.hashes[string(name)]
	if x == nil {
		x = new(hashIndex)
		if err := x.build(t.file.Len(), keys); err != nil {
			return nil, err
		}
		t.hashes[string(name)] = x
	}
	x.hash.Reset()
	for _, k := range keys {
		x.add(k)
	}
	b := x.bucket()
	return x.rows[x.starts[b]:x.starts[b+1]], nil
}

// noBucket is that of a row which no key of the index's senses can find.
const noBucket = math.MaxUint32

// build sorts the rows by counting, for keys with the columns and senses of the given ones.
func (x *hashIndex) build(rows int, like []key) (err error) {
	x.starts = make([]uint32, max(rows, 1)+1)
	buckets := make([]uint32, rows)
	for row := range buckets {
		if buckets[row], err = x.bucketOf(row, like); err != nil {
			return err
		}
		if buckets[row] != noBucket {
			x.starts[buckets[row]]++
		}
	}
	for b := 1; b < len(x.starts); b++ {
		x.starts[b] += x.starts[b-1]
	}
	// Now starts has the buckets' ends, and filling each from its end leaves its start.
	x.rows = make([]uint32, x.starts[len(x.starts)-1])
	for row := rows - 1; row >= 0; row-- {
		if b := buckets[row]; b != noBucket {
			x.starts[b]--
			x.rows[x.starts[b]] = uint32(row)
		}
	}
	return nil
}

func (x *hashIndex) bucketOf(row int, like []key) (uint32, error) {
	x.hash.Reset()
	for _, wanted := range like {
		k, ok, err := wanted.column.keyOf(row, wanted.sense)
		if err != nil || !ok {
			return noBucket, err
		}
		x.add(k)
	}
	return x.bucket(), nil
}

// add hashes a key, and an end that no text has. A hash never fails to write.
func (x *hashIndex) add(k key) {
	end := byte(0xFF)
	if k.null {
		end = 0xFE
	}
	_, _ = x.hash.Write(k.data)
	_ = x.hash.WriteByte(end)
}

func (x *hashIndex) bucket() uint32 { return uint32(x.hash.Sum64() % uint64(len(x.starts)-1)) }
