package workbook

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/zizu-records/zizu/record/charset"
)

// The records of BIFF8, the format of Excel 97 to 2003, that bear on cell values.
// Their names are those of [MS-XLS].
const (
	recFormula    = 0x0006
	recEOF        = 0x000A
	recDate1904   = 0x0022
	recFilePass   = 0x002F
	recContinue   = 0x003C
	recCountry    = 0x008C
	recBoundSheet = 0x0085
	recMulRk      = 0x00BD
	recRString    = 0x00D6
	recXF         = 0x00E0
	recSST        = 0x00FC
	recLabelSst   = 0x00FD
	recNumber     = 0x0203
	recLabel      = 0x0204
	recBoolErr    = 0x0205
	recString     = 0x0207
	recRK         = 0x027E
	recFormat     = 0x041E
	recBOF        = 0x0809
)

// The records of earlier versions. Some programs still write their cells in BIFF8.
const (
	recInteger2 = 0x0002 // the first of Excel 2's four kinds of cell
	recBoolErr2 = 0x0005 // and the last
	recFormula3 = 0x0206 // laid out like recFormula
	recFormula4 = 0x0406
)

var errBIFF = errors.New("a record of the workbook is damaged or cut short")

// biff reads a stream of records. It holds its first error, and reads zeros after it.
type biff struct {
	body  []byte // what is left of the current record
	rest  []byte // the records after it
	units []byte // scratch
	err   error
}

// next moves to the next record and returns its type.
func (b *biff) next() int {
	if b.err != nil || len(b.rest) < 4 {
		b.fail(errBIFF)
		return recEOF
	}
	id := binary.LittleEndian.Uint16(b.rest)
	end := 4 + int(binary.LittleEndian.Uint16(b.rest[2:]))
	if end > len(b.rest) {
		b.fail(errBIFF)
		return recEOF
	}
	b.body = b.rest[4:end]
	b.rest = b.rest[end:]
	return int(id)
}

func (b *biff) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// more reports whether the record has more bytes, here or in a Continue record.
func (b *biff) more() bool {
	for b.err == nil && len(b.body) == 0 && len(b.rest) >= 2 && binary.LittleEndian.Uint16(b.rest) == recContinue {
		b.next()
	}
	return b.err == nil && len(b.body) > 0
}

// uint reads a number of size bytes.
func (b *biff) uint(size int) (n uint64) {
	for i := range size {
		if !b.more() {
			b.fail(errBIFF)
			return 0
		}
		n |= uint64(b.body[0]) << (8 * i)
		b.body = b.body[1:]
	}
	return n
}

func (b *biff) int(size int) int { return int(b.uint(size)) }

func (b *biff) skip(size uint64) {
	for size > 0 && b.more() {
		n := min(size, uint64(len(b.body)))
		size -= n
		b.body = b.body[n:]
	}
	if size > 0 {
		b.fail(errBIFF)
	}
}

// string reads a string whose length takes lengthSize bytes.
func (b *biff) string(lengthSize int) string {
	const wide, phonetic, rich = 1, 4, 8
	length := b.int(lengthSize)
	if length == 0 && !b.more() { // some programs leave out an empty string's flags
		return ""
	}
	flags := b.int(1)
	var trailer uint64
	if flags&rich != 0 {
		trailer += 4 * b.uint(2)
	}
	if flags&phonetic != 0 {
		trailer += b.uint(4)
	}
	b.units = b.units[:0]
	for ; length > 0 && b.err == nil; length-- {
		if len(b.body) == 0 { // each Continue record says anew how wide the characters are
			flags = b.int(1)
		}
		b.units = binary.LittleEndian.AppendUint16(b.units, uint16(b.uint(1+flags&wide)))
	}
	b.skip(trailer)
	return string(charset.UTF16LE.Decode(nil, b.units))
}

// formatCode reads the string that ends a Format record. Some programs overstate
// its length, and then the record's end is the code's.
func (b *biff) formatCode() string {
	whole := biff{body: b.body, rest: b.rest}
	if code := whole.string(2); whole.err == nil {
		return code
	}
	const lead, wide = 3, 1 // the length and the flags
	if len(b.body) < lead {
		return ""
	}
	if b.body[lead-1]&wide != 0 {
		return string(charset.UTF16LE.Decode(nil, b.body[lead:]))
	}
	return string(charset.Windows1252.Decode(nil, b.body[lead:]))
}

// rk reads a number packed into 30 bits: an integer or the top of a float64, perhaps in hundredths.
func (b *biff) rk() float64 {
	const hundredths, whole = 1, 2
	bits := b.uint(4)
	n := math.Float64frombits(bits &^ 3 << 32)
	if bits&whole != 0 {
		n = float64(int32(bits) >> 2)
	}
	if bits&hundredths != 0 {
		n /= 100
	}
	return n
}
