// Package page hands out the bytes of a file's sections, and checks each page
// against its checksum when it is first touched.
package page

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"sync/atomic"

	"github.com/zizu-records/zizu/record/internal/bitio"
)

// Size is the most bytes that one checksum covers. Pages count from a section's start.
const Size = 4096

// Checksum returns the CRC-32C of data.
func Checksum(data []byte) uint32 { return extend(0, data) }

func extend(sum uint32, data []byte) uint32 {
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), data) // the table is made once
}

// SumBytes returns the size of the checksums for a section of the given size.
func SumBytes(size int) int { return 4 * ((size + Size - 1) / Size) }

// Summer computes the checksums of the section that is written to it.
type Summer struct {
	Sums []byte
	size int
}

// Write never fails.
func (s *Summer) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		if s.size%Size == 0 {
			s.Sums = append(s.Sums, 0, 0, 0, 0)
		}
		n, last := min(len(rest), Size-s.size%Size), s.Sums[len(s.Sums)-4:]
		binary.LittleEndian.PutUint32(last, extend(binary.LittleEndian.Uint32(last), rest[:n]))
		rest, s.size = rest[n:], s.size+n
	}
	return len(p), nil
}

// Damage is an error that lies in one section.
type Damage struct{ Section, What string }

func (d *Damage) Error() string { return "section " + d.Section + " is damaged: " + d.What }

// Section is a named part of a file. Its methods are safe for concurrent use.
type Section struct {
	Name string
	Size int // as the directory gives it

	data, sums []byte // shorter than they should be if the file is cut
	checked    []atomic.Uint32
	unchecked  atomic.Int64 // pages
}

// NewSection returns a section of the given size, of which data is present.
func NewSection(name string, size int, data, sums []byte) *Section {
	s := &Section{Name: name, Size: size, data: data, sums: sums, checked: make([]atomic.Uint32, len(data)/Size/32+1)}
	s.unchecked.Store(int64(SumBytes(size) / 4))
	return s
}

// Damaged returns an error about this section.
func (s *Section) Damaged(format string, args ...any) error {
	return &Damage{s.Name, fmt.Sprintf(format, args...)}
}

// Malformed returns the error for content that passes its checksum but breaks the format.
func (s *Section) Malformed() error { return s.Damaged("its content breaks the format") }

// Bytes returns the bytes from start up to end.
func (s *Section) Bytes(start, end int) ([]byte, error) {
	if start < 0 || start > end || end > s.Size {
		return nil, s.Malformed()
	}
	if start == end {
		return nil, nil
	}
	if end > len(s.data) {
		return nil, s.cut()
	}
	for p := uint(start) / Size; p <= uint(end-1)/Size; p++ {
		if !s.isChecked(p) {
			if err := s.check(int(p)); err != nil {
				return nil, err
			}
		}
	}
	return s.data[start:end], nil
}

// Span checks the bits from start up to end. It returns the section from its
// first byte on, to be read with [bitio.Get] within those bits alone.
func (s *Section) Span(start, end int) ([]byte, error) {
	_, err := s.Bytes(start>>3, (end+7)>>3)
	return s.data, err
}

// Whole returns the section once all of its pages have been checked, and nil until then.
func (s *Section) Whole() []byte {
	if s.unchecked.Load() > 0 {
		return nil
	}
	return s.data
}

// Bits returns the width bits from bit pos on.
func (s *Section) Bits(pos, width int) (int, error) {
	// Nearly always, they lie well within a page that has been checked.
	if i := uint(pos) / 8; i%Size <= Size-8 && i+8 <= uint(len(s.data)) && s.isChecked(i/Size) {
		return int(binary.LittleEndian.Uint64(s.data[i:]) >> (pos & 7) & (1<<(width&63) - 1)), nil
	}
	data, err := s.Span(pos, pos+width)
	if err != nil {
		return 0, err
	}
	return int(bitio.Get(data, pos, width)), nil
}

// Reader checks the whole section and returns a reader of it.
func (s *Section) Reader() (*bitio.Reader, error) {
	data, err := s.Bytes(0, s.Size)
	return bitio.NewReader(data), err
}

// Touch brings a bit into the processor's cache. The result is unchecked, and only for
// keeping the compiler from dropping the load.
func (s *Section) Touch(pos int) byte {
	if i := uint(pos) / 8; i < uint(len(s.data)) {
		return s.data[i]
	}
	return 0
}

func (s *Section) isChecked(p uint) bool { return s.checked[p/32].Load()>>(p%32)&1 == 1 }

func (s *Section) cut() error { return s.Damaged("the file ends before it does") }

func (s *Section) check(p int) error {
	start, end := p*Size, min((p+1)*Size, s.Size)
	if end > len(s.data) || 4*p+4 > len(s.sums) {
		return s.cut()
	}
	if Checksum(s.data[start:end]) != binary.LittleEndian.Uint32(s.sums[4*p:]) {
		return s.Damaged("its bytes %d to %d fail their checksum", start, end-1)
	}
	if bit := uint32(1) << (p % 32); s.checked[p/32].Or(bit)&bit == 0 {
		s.unchecked.Add(-1)
	}
	return nil
}
