package sqlitedb

import "encoding/binary"

// A few characters have two codes in Big5, so their text does not tell which
// bytes were stored. A row with such a cell carries them as its [rows.Row.Residue]:
// for each of those cells its column, its size and its bytes.

// AppendOriginal adds the stored bytes of one cell to a residue.
func AppendOriginal(residue []byte, column int, stored []byte) []byte {
	residue = binary.LittleEndian.AppendUint16(residue, uint16(column))
	return append(binary.LittleEndian.AppendUint32(residue, uint32(len(stored))), stored...)
}

// Original returns the bytes that a residue holds for a column, or nil.
func Original(residue []byte, column int) []byte {
	for len(residue) >= 6 {
		at, size, rest := binary.LittleEndian.Uint16(residue), binary.LittleEndian.Uint32(residue[2:]), residue[6:]
		if uint64(size) > uint64(len(rest)) {
			break
		}
		if int(at) == column {
			return rest[:size]
		}
		residue = rest[size:]
	}
	return nil
}
