package dbf

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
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
	at, ok := m.find(pointer)
	return m.data[at.content:min(at.end, at.content+rows.MaxCellBytes+1)], ok
}

// IsBinary reports whether FoxPro has marked a memo as a picture or an object, and not text.
func (m *Memos) IsBinary(pointer []byte) bool {
	const picture, object = 0, 2
	at, _ := m.find(pointer)
	if !m.foxPro || at.end == at.content {
		return false
	}
	kind := binary.BigEndian.Uint32(m.data[at.start:])
	return kind == picture || kind == object
}

// place is where a memo lies in its file: a lead from start, and then its content.
type place struct{ start, content, end int64 }

// find returns the place of a memo, which is empty if there is none.
func (m *Memos) find(pointer []byte) (_ place, ok bool) {
	number, ok := blockNumber(pointer)
	if !ok || number == 0 {
		return place{}, ok
	}
	start := number * m.block
	if start >= int64(len(m.data)) {
		return place{}, false
	}
	const lead = 8 // bytes of type and length, which dBASE IV counts in the length
	block := m.data[start:]
	var size int64
	switch {
	case len(block) >= lead && m.foxPro:
		size = lead + int64(binary.BigEndian.Uint32(block[4:]))
	case len(block) >= lead && bytes.HasPrefix(block, []byte("\xFF\xFF\x08\x00")):
		size = int64(little.Uint32(block[4:]))
	case !m.foxPro: // dBASE III has no lead, and ends a memo with a mark
		memo, _, ended := bytes.Cut(block[:min(len(block), rows.MaxCellBytes+1)], []byte{EndMark})
		return place{start, start, start + int64(len(memo))}, ended || len(memo) > rows.MaxCellBytes
	}
	if size < lead || size > int64(len(block)) {
		return place{}, false
	}
	return place{start, start + lead, start + size}, true
}

// MemoUsage finds what a memo file holds beside the memos in use: those of deleted
// records, and earlier versions of those that were edited.
type MemoUsage struct {
	memos *Memos
	used  []place
}

// NewUsage returns a usage in which no memo is used yet.
func (m *Memos) NewUsage() *MemoUsage { return &MemoUsage{memos: m} }

// Add notes that the memo that a field points to is in use.
func (u *MemoUsage) Add(pointer []byte) {
	if at, ok := u.memos.find(pointer); ok && at.end > 0 {
		u.used = append(u.used, at)
	}
}

// Unused counts the bytes that are in neither the file's header nor a memo in use,
// and are not filler.
func (u *MemoUsage) Unused() (n int64) {
	const headerSize = 512
	data := u.memos.data
	size := int64(len(data))
	slices.SortFunc(u.used, func(a, b place) int { return cmp.Compare(a.start, b.start) })
	next := int64(headerSize)
	for _, at := range append(u.used, place{start: size, end: size}) {
		for ; next < at.start; next++ {
			if b := data[next]; b != 0 && b != ' ' && b != EndMark {
				n++
			}
		}
		next = max(next, at.end)
	}
	return n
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
