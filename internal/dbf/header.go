// Package dbf reads and writes the headers of dBASE and FoxPro tables, and reads
// their memo files. The records are package flat's concern.
package dbf

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// The bytes with a meaning, and the limits of the format.
const (
	Live    = ' ' // a record begins with this or Deleted
	Deleted = '*'
	EndMark = 0x1A

	MaxName   = 10
	MaxText   = 254
	MaxHeader = math.MaxUint16
	MaxRecord = math.MaxUint16
	MaxFields = (MaxHeader - entry - 1) / entry

	entry     = 32 // the size of the header's first part, and of each field's
	endFields = '\r'

	mayBeNull  = 2 // bits in byte 18 of a field's entry
	noCodePage = 4
)

var little = binary.LittleEndian

// Header describes a table.
type Header struct {
	Version    byte
	Language   byte
	Records    int64 // deleted ones too
	Size       int
	RecordSize int // with the deletion flag
	Fields     []Field

	flags int // the field that holds Visual FoxPro's flags, counted from 1, or 0
}

// Field describes a column.
type Field struct {
	Name            []byte
	Type            byte
	Width, Decimals int
	Nullable        bool
	Binary          bool // Visual FoxPro says that the bytes are in no code page

	null, short flag
}

// Sniff reports whether head looks like the start of a table.
func Sniff(head []byte) bool {
	const versions = "\x02\x03\x04\x05\x30\x31\x32\x43\x63\x83\x8B\x8C\xCB\xF5\xFB"
	if len(head) <= 2*entry || strings.IndexByte(versions, head[0]) < 0 {
		return false
	}
	month := head[2]
	day := head[3]
	return month <= 12 && day <= 31 && bytes.Contains(head[12:entry], []byte{0, 0}) && isType(head[entry+11])
}

func isType(b byte) bool { return 'A' <= b && b <= 'Z' || b == '0' || b == '+' || b == '@' }

// Parse reads the header with which data begins.
func Parse(data []byte) (*Header, error) {
	if IsDBaseII(data) {
		return nil, rows.Errorf(rows.ErrData, "this is a dBASE II table, which cannot be read").WithHint("Save it as dBASE III or as CSV.")
	}
	if len(data) < entry {
		return nil, damaged("it ends within its header")
	}
	h := &Header{
		Version: data[0], Language: data[29], Records: int64(little.Uint32(data[4:])),
		Size: int(little.Uint16(data[8:])), RecordSize: int(little.Uint16(data[10:])),
	}
	if len(data) < h.Size {
		return nil, damaged("it ends within its header")
	}
	for at := entry; at+entry <= h.Size && data[at] != endFields && (data[at] != 0 || data[at+11] != 0); at += entry {
		e := data[at : at+entry]
		name, _, _ := bytes.Cut(e[:11], []byte{0})
		h.Fields = append(h.Fields, Field{
			Name: bytes.TrimRight(name, " "), Type: e[11], Width: int(e[16]), Decimals: int(e[17]),
			Nullable: h.IsVisualFoxPro() && e[18]&mayBeNull != 0,
			Binary:   h.IsVisualFoxPro() && e[18]&noCodePage != 0,
		})
	}
	if err := h.check(); err != nil {
		if h.Version&7 == 4 {
			return nil, rows.Errorf(rows.ErrData, "this is a dBASE 7 table, which cannot be read").WithHint("Save it as dBASE IV or as CSV.")
		}
		return nil, err
	}
	h.numberFlags()
	return h, nil
}

// IsDBaseII tells dBASE II from FoxBASE, whose version byte is 2 as well. Its header has
// 8 bytes that end with a record's size, and then 16 for each field.
func IsDBaseII(data []byte) bool {
	const lead, field, mostFields = 8, 16, 32
	if len(data) < lead+field || data[0] != 2 {
		return false
	}
	size := 1
	for e := range slices.Chunk(data[lead:min(len(data), lead+mostFields*field)], field) {
		if len(e) < field || strings.IndexByte("CNL", e[11]) < 0 {
			break
		}
		size += int(e[12])
	}
	return size > 1 && size == int(little.Uint16(data[6:]))
}

func (h *Header) check() error {
	if len(h.Fields) == 0 || slices.ContainsFunc(h.Fields, func(f Field) bool { return !isType(f.Type) }) {
		return damaged("its header has no list of fields")
	}
	size := 1
	high := 0
	for _, f := range h.Fields {
		size += f.Width
		if f.Type == 'C' {
			high += f.Decimals << 8
		}
	}
	if size > h.RecordSize {
		return damaged("its fields take %d bytes, and a record has %d", size, h.RecordSize)
	}
	if size+high == h.RecordSize { // Clipper keeps the high byte of a text's width with the decimals
		for i := range h.Fields {
			if f := &h.Fields[i]; f.Type == 'C' {
				f.Width += f.Decimals << 8
				f.Decimals = 0
			}
		}
	}
	return nil
}

func damaged(format string, args ...any) *rows.Error {
	return rows.Errorf(rows.ErrData, "this is not a whole DBF file: "+format, args...)
}

// Cut sets fields to the bytes of each field of a record, and returns what follows the last.
func (h *Header) Cut(fields [][]byte, record []byte) (slack []byte) {
	rest := record[1:] // after the deletion flag
	for i := range h.Fields {
		width := h.Fields[i].Width
		fields[i], rest = rest[:width], rest[width:]
	}
	return rest
}

// IsVisualFoxPro reports whether the table may have binary numbers and NULLs.
func (h *Header) IsVisualFoxPro() bool { return 0x30 <= h.Version && h.Version <= 0x32 }

// IsNumberOrDate reports whether f holds ASCII that may be padded on either side.
func (f Field) IsNumberOrDate() bool { return strings.IndexByte("NFDL", f.Type) >= 0 }

// IsEmptyValue reports whether raw is what programs put in f when it has no value,
// blanks aside: a zero for a number or a date, and "false" or "unknown" for a logical.
func (f Field) IsEmptyValue(raw []byte) bool {
	if f.Type == 'L' {
		return len(bytes.Trim(raw, "F? ")) == 0
	}
	return f.IsNumberOrDate() && len(bytes.Trim(raw, "0. ")) == 0
}

// NewHeader returns the bytes of a dBASE III header. It is dated 1 January 1970,
// so that one table always gives the same file.
func NewHeader(fields []Field, records int64, language byte) []byte {
	data := make([]byte, entry*(1+len(fields)))
	copy(data, []byte{3, 70, 1, 1})
	size := 1
	for i, f := range fields {
		e := data[entry*(1+i):]
		copy(e, f.Name)
		e[11], e[16], e[17] = f.Type, byte(f.Width), byte(f.Decimals)
		size += f.Width
	}
	little.PutUint32(data[4:], uint32(records))
	little.PutUint16(data[8:], uint16(len(data)+1))
	little.PutUint16(data[10:], uint16(size))
	data[29] = language
	return append(data, endFields)
}
