// Package format says what the bytes of a .zizu file mean: the container and its
// sections, the catalog of the table, and the stored form of a value. It is the
// code's side of docs/format.md, and all that the writer and the reader share.
package format

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/rows"
)

// A file is a header, the checksums of all pages, and the sections, end to end.
//
//	header: magic (8) | version (4) | size of the header (4) | directory |
//	        CRC of the checksums (4) | CRC of the header so far (4)
//
// The checksums come first, so that a file that is cut short still vouches for
// what is left of it.
const (
	magic           = "\x89ZIZU\r\n\x1a"
	directoryOffset = 16

	// LatestVersion is the newest format. Every earlier one is read too.
	LatestVersion = 2

	// MaxSectionBytes bounds the sections together, so that places in bits fit an int.
	MaxSectionBytes = 1 << 48
)

// The names of a file's parts. Those of a column go on with its number, by [SectionName].
const (
	HeaderName    = "header"
	ChecksumsName = "checksums"
	SchemaName    = "schema"
	RulesName     = "rules"
	RecordsName   = "records"

	AlphabetName = "alphabet"
	TableName    = "table"
	OverflowName = "overflow"
	RowIndexName = "rowindex"
	IndexName    = "index"
)

// SectionName returns a name such as "table/2/1" for places that count from 0.
func SectionName(kind string, places ...int) string {
	for _, i := range places {
		kind += "/" + strconv.Itoa(i+1)
	}
	return kind
}

// Sniff reports whether a file that begins with head is a .zizu file, or a damaged one.
func Sniff(head []byte) bool {
	same := 0
	for i := range min(len(head), len(magic)) {
		if head[i] == magic[i] {
			same++
		}
	}
	return same >= len(magic)-2 || same > 0 && same == len(head)
}

// Entry is what the start of a file says of one section.
type Entry struct {
	Name string
	Size int
	Sums []byte // of its pages
}

// Preamble returns all that precedes the sections: the header and the checksums.
func Preamble(version int, entries []Entry) []byte {
	directory := marshalDirectory(version, entries)
	var sums []byte
	for _, e := range entries {
		sums = append(sums, e.Sums...)
	}
	header := binary.LittleEndian.AppendUint32([]byte(magic), uint32(version))
	header = binary.LittleEndian.AppendUint32(header, uint32(directoryOffset+len(directory)+8))
	header = append(header, directory...)
	header = binary.LittleEndian.AppendUint32(header, page.Checksum(sums))
	header = binary.LittleEndian.AppendUint32(header, page.Checksum(header))
	return append(header, sums...)
}

// Extent is the place of a part in its file.
type Extent struct {
	Name         string
	Offset, Size int
}

func (e Extent) end() int { return e.Offset + e.Size }

// Container is the parts of a file that is being read.
type Container struct {
	Version           int
	Header, Checksums Extent
	Extents           []Extent // of the sections, in order

	data     []byte
	sections map[string]*page.Section
}

// ReadContainer reads the header of the file that data holds.
func ReadContainer(data []byte) (*Container, error) {
	header, version, err := checkHeader(data)
	if err != nil {
		return nil, err
	}
	c := &Container{
		Version:   version,
		Header:    Extent{Name: HeaderName, Size: len(header)},
		Checksums: Extent{Name: ChecksumsName, Offset: len(header)},
		data:      data,
		sections:  map[string]*page.Section{},
	}
	directory := bitio.NewReader(header[directoryOffset : len(header)-8])
	c.Extents = readDirectory(directory, version)
	for _, e := range c.Extents {
		c.Checksums.Size += page.SumBytes(e.Size)
	}
	c.placeSections()
	if !directory.OK() || len(c.sections) != len(c.Extents) {
		return nil, &page.Damage{Section: HeaderName, What: "its content breaks the format"}
	}
	return c, nil
}

// checkHeader returns the header, if it is whole and of a version that we know.
func checkHeader(data []byte) (header []byte, version int, err error) {
	damaged := func(what string) error { return &page.Damage{Section: HeaderName, What: what} }
	if len(data) < directoryOffset && bytes.HasPrefix([]byte(magic), data[:min(len(data), len(magic))]) {
		return nil, 0, damaged("the file ends before it does")
	}
	if !Sniff(data) || len(data) < directoryOffset {
		return nil, 0, rows.Errorf(rows.ErrData, "this is not a .zizu file").WithHint("Make one with zizu encode.")
	}
	version = int(binary.LittleEndian.Uint32(data[8:]))
	size := int(binary.LittleEndian.Uint32(data[12:]))
	whole := directoryOffset+8 <= size && size <= len(data)
	intact := whole && page.Checksum(data[:size-4]) == binary.LittleEndian.Uint32(data[size-4:])
	switch {
	case version > LatestVersion && intact:
		return nil, 0, rows.Errorf(rows.ErrData, "the file has format version %d, and this zizu reads up to %d", version, LatestVersion).
			WithHint("Please upgrade zizu.")
	case version > LatestVersion:
		return nil, 0, damaged("it fails its checksum, and names a later format version (if that is right, upgrade zizu)")
	case !whole:
		return nil, 0, damaged("the file ends before it does")
	case !intact || version == 0 || string(data[:len(magic)]) != magic:
		return nil, 0, damaged("it fails its checksum")
	}
	return data[:size], version, nil
}

func (c *Container) placeSections() {
	offset := c.Checksums.end()
	sums := Extent{Offset: c.Checksums.Offset}
	for i := range c.Extents {
		e := &c.Extents[i]
		e.Offset = offset
		sums = Extent{Offset: sums.end(), Size: page.SumBytes(e.Size)}
		c.sections[e.Name] = page.NewSection(e.Name, e.Size, c.present(*e), c.present(sums))
		offset = e.end()
	}
}

// present returns as much of an extent as the file holds.
func (c *Container) present(e Extent) []byte {
	return slices.Clip(c.data[min(e.Offset, len(c.data)):min(e.end(), len(c.data))])
}

// Size returns how long the file should be. It must have a section.
func (c *Container) Size() int { return c.Extents[len(c.Extents)-1].end() }

// Optional returns a section, or nil if the file has none of that name.
func (c *Container) Optional(name string) *page.Section { return c.sections[name] }

// Required returns a section that the file must have.
func (c *Container) Required(name string) (*page.Section, error) {
	if s := c.sections[name]; s != nil {
		return s, nil
	}
	return nil, &page.Damage{Section: HeaderName, What: "it lists no section " + name}
}

// CheckEnvelope covers the bytes that lie neither in a page nor in the header.
func (c *Container) CheckEnvelope() error {
	want := binary.LittleEndian.Uint32(c.data[c.Header.Size-8:])
	if page.Checksum(c.present(c.Checksums)) != want {
		return &page.Damage{Section: ChecksumsName, What: "it fails its own checksum"}
	}
	if extra := len(c.data) - c.Size(); extra > 0 {
		last := c.Extents[len(c.Extents)-1]
		return &page.Damage{Section: last.Name, What: fmt.Sprintf("%d bytes follow it, where the file should end", extra)}
	}
	return nil
}
