package dbf

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"strconv"

	"github.com/zizu-records/zizu/record/rows"
)

// IsMemo reports whether f holds the number of a block in the memo file.
func (h *Header) IsMemo(f Field) bool {
	return f.Type == 'M' || f.Type == 'G' || f.Type == 'P' || f.Type == 'W' || f.Type == 'B' && !h.IsVisualFoxPro()
}

// MemoExts returns the extensions that the table's memo file may have, the likelier first.
func (h *Header) MemoExts() []string {
	if h.IsVisualFoxPro() || h.Version == 0xF5 {
		return []string{".fpt", ".dbt"}
	}
	return []string{".dbt", ".fpt"}
}

// Memos is the content of a memo file.
type Memos struct {
	data   []byte
	foxPro bool
	block  int64
}

// NewMemos returns the memos in data, which is a file with the extension ext.
func (h *Header) NewMemos(ext string, data []byte) *Memos {
	m := &Memos{data: data, foxPro: ext == ".fpt", block: 512}
	switch {
	case len(data) < 22:
	case m.foxPro:
		m.block = cmp.Or(int64(binary.BigEndian.Uint16(data[6:])), m.block)
	case h.Version != 0x83: // in dBASE III these bytes are not set
		m.block = cmp.Or(int64(little.Uint16(data[20:])), m.block)
	}
	return m
}

// Get returns the memo that a field points to, which may be empty. It fails if
// the file has no such memo. Of a memo too large for a cell it returns a byte too many.
func (m *Memos) Get(pointer []byte) (memo []byte, ok bool) {
	number, ok := blockNumber(pointer)
	if !ok || number == 0 {
		return nil, ok
	}
	if number*m.block >= int64(len(m.data)) {
		return nil, false
	}
	const lead = 8 // bytes of type and length, which dBASE IV counts in the length
	block := m.data[number*m.block:]
	var end int64
	switch {
	case len(block) >= lead && m.foxPro:
		end = lead + int64(binary.BigEndian.Uint32(block[4:]))
	case len(block) >= lead && bytes.HasPrefix(block, []byte("\xFF\xFF\x08\x00")):
		end = int64(little.Uint32(block[4:]))
	case !m.foxPro:
		memo, _, ok = bytes.Cut(block[:min(len(block), rows.MaxCellBytes+1)], []byte{EndMark})
		return memo, ok || len(memo) > rows.MaxCellBytes
	}
	if end < lead || end > int64(len(block)) {
		return nil, false
	}
	return block[lead:min(end, lead+rows.MaxCellBytes+1)], true
}

// blockNumber reads Visual FoxPro's four bytes, or the others' ten digits.
func blockNumber(pointer []byte) (int64, bool) {
	digits := bytes.Trim(pointer, " \x00")
	if len(pointer) == 4 && string(pointer) != "    " {
		return int64(little.Uint32(pointer)), true
	}
	n, err := strconv.ParseUint(string(digits), 10, 32)
	return int64(n), err == nil || len(digits) == 0
}
