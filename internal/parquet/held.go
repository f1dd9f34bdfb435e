package parquet

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"
	"strconv"

	"github.com/parquet-go/parquet-go"

	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record/rows"
)

// typeFinder finds the kind that every cell of a column can be stored as, and come back the same.
type typeFinder struct {
	kinds    []rows.Kind // that have been seen, apart from NULL
	misspelt []byte      // the first number that would come back with other digits
	scratch  []byte
}

func (t *typeFinder) add(v rows.Value) {
	if v.Kind == rows.Null {
		return
	}
	if !slices.Contains(t.kinds, v.Kind) {
		t.kinds = append(t.kinds, v.Kind)
	}
	if t.misspelt != nil {
		return
	}
	switch v.Kind {
	case rows.Integer:
		n, _ := strconv.ParseInt(string(v.Data), 10, 64) // if it fails, the digits differ
		t.scratch = strconv.AppendInt(t.scratch[:0], n, 10)
	case rows.Real:
		f, _ := strconv.ParseFloat(string(v.Data), 64)
		if math.IsNaN(f) {
			f = 0 // NaN would come back as text
		}
		t.scratch = sqlitedb.AppendReal(t.scratch[:0], f)
	default:
		return
	}
	if !bytes.Equal(t.scratch, v.Data) {
		t.misspelt = append([]byte{}, v.Data...)
	}
}

func (t *typeFinder) kind() rows.Kind {
	if len(t.kinds) == 1 && t.misspelt == nil {
		return t.kinds[0]
	}
	return rows.Text
}

// appendHeld adds a cell to those of a column that wait for their type: its size and kind in one number, and its bytes.
func appendHeld(held []byte, v rows.Value) []byte {
	held = binary.AppendUvarint(held, uint64(len(v.Data))<<kindBits|uint64(v.Kind))
	return append(held, v.Data...)
}

const kindBits = 3

// nextHeld returns the first of the held cells, and the others.
func nextHeld(held []byte) (rows.Value, []byte) {
	tag, n := binary.Uvarint(held)
	end := n + int(tag>>kindBits)
	return rows.Value{Kind: rows.Kind(tag % (1 << kindBits)), Data: held[n:end]}, held[end:]
}

// storedValue returns a cell as a value in a column of the given kind, which a typeFinder has chosen.
func storedValue(v rows.Value, kind rows.Kind) parquet.Value {
	var stored parquet.Value
	switch {
	case v.Kind == rows.Null:
		return parquet.NullValue()
	case kind == rows.Integer:
		n, _ := strconv.ParseInt(string(v.Data), 10, 64) // the typeFinder has read it
		stored = parquet.Int64Value(n)
	case kind == rows.Real:
		f, _ := strconv.ParseFloat(string(v.Data), 64)
		stored = parquet.DoubleValue(f)
	case kind == rows.Text && v.Kind == rows.Blob:
		stored = parquet.ByteArrayValue(hex.AppendEncode([]byte(`\x`), v.Data))
	default:
		stored = parquet.ByteArrayValue(v.Data)
	}
	const present = 1 // the definition level of a value that is not NULL
	return stored.Level(0, present, 0)
}
