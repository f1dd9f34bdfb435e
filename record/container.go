package record

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/internal/spool"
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
	magic         = "\x89ZIZU\r\n\x1a"
	formatVersion = 1

	directoryOffset = 16
	maxSectionBytes = 1 << 48

	headerName    = "header"
	checksumsName = "checksums"
)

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

// A part is a section that is being written.
type part struct {
	name string
	data *spool.Buffer
	sums page.Summer
}

func (p *part) Write(data []byte) (int, error) {
	_, _ = p.sums.Write(data)
	return p.data.Write(data)
}

func writeContainer(w io.Writer, parts []*part) error {
	var directory bitio.Writer
	var sums []byte
	directory.Number(len(parts))
	for _, p := range parts {
		directory.Number(p.data.Len())
		directory.String(p.name)
		sums = append(sums, p.sums.Sums...)
	}
	header := binary.LittleEndian.AppendUint32([]byte(magic), formatVersion)
	header = binary.LittleEndian.AppendUint32(header, uint32(directoryOffset+len(directory.Bytes())+8))
	header = binary.LittleEndian.AppendUint32(append(header, directory.Bytes()...), page.Checksum(sums))
	header = binary.LittleEndian.AppendUint32(header, page.Checksum(header))
	if _, err := w.Write(append(header, sums...)); err != nil {
		return err
	}
	for _, p := range parts {
		if _, err := io.Copy(w, p.data.Reader()); err != nil {
			return err
		}
	}
	return nil
}

// A container is a file's sections.
type container struct {
	layout   []Section // the header and the checksums too
	sections map[string]*page.Section
	sumsCRC  uint32
}

// size returns how long the file should be.
func (c *container) size() int {
	last := c.layout[len(c.layout)-1]
	return int(last.Offset + last.Bytes)
}

// checkHeader returns the header, if it is whole and of a version that we know.
func checkHeader(data []byte) ([]byte, error) {
	damaged := func(what string) error { return &page.Damage{Section: headerName, What: what} }
	if len(data) < directoryOffset && bytes.HasPrefix([]byte(magic), data[:min(len(data), len(magic))]) {
		return nil, damaged("the file ends before it does")
	}
	if !Sniff(data) || len(data) < directoryOffset {
		return nil, rows.Errorf(rows.ErrData, "this is not a .zizu file").WithHint("Make one with zizu encode.")
	}
	version, size := binary.LittleEndian.Uint32(data[8:]), int(binary.LittleEndian.Uint32(data[12:]))
	whole := directoryOffset+8 <= size && size <= len(data)
	intact := whole && page.Checksum(data[:size-4]) == binary.LittleEndian.Uint32(data[size-4:])
	switch {
	case version > formatVersion && intact:
		return nil, rows.Errorf(rows.ErrData, "the file has format version %d, and this zizu reads up to %d", version, formatVersion).
			WithHint("Please upgrade zizu.")
	case version > formatVersion:
		return nil, damaged("it fails its checksum, and names a later format version (if that is right, upgrade zizu)")
	case !whole:
		return nil, damaged("the file ends before it does")
	case !intact || version == 0 || string(data[:len(magic)]) != magic:
		return nil, damaged("it fails its checksum")
	}
	return data[:size], nil
}

func readContainer(data []byte) (*container, error) {
	header, err := checkHeader(data)
	if err != nil {
		return nil, err
	}
	c := &container{
		layout:   []Section{{Name: headerName, Bytes: int64(len(header))}, {Name: checksumsName}},
		sections: map[string]*page.Section{},
		sumsCRC:  binary.LittleEndian.Uint32(header[len(header)-8:]),
	}
	r := bitio.NewReader(header[directoryOffset : len(header)-8])
	total := 0
	for n := r.Count(r.Left() / 8); n > 0 && r.OK(); n-- {
		size := r.Number(maxSectionBytes - total)
		c.layout = append(c.layout, Section{Name: r.String(), Bytes: int64(size)})
		c.layout[1].Bytes += int64(page.SumBytes(size))
		total += size
	}
	present := func(offset, size int) []byte {
		return slices.Clip(data[min(offset, len(data)):min(offset+size, len(data))])
	}
	c.layout[1].Offset = int64(len(header))
	sums := len(header)
	for i := 2; i < len(c.layout); i++ {
		s := &c.layout[i]
		s.Offset = c.layout[i-1].Offset + c.layout[i-1].Bytes
		size := int(s.Bytes)
		c.sections[s.Name] = page.NewSection(s.Name, size, present(int(s.Offset), size), present(sums, page.SumBytes(size)))
		sums += page.SumBytes(size)
	}
	if !r.OK() || len(c.sections) != len(c.layout)-2 {
		return nil, &page.Damage{Section: headerName, What: "its content breaks the format"}
	}
	return c, nil
}

// section returns a section that the file must have.
func (c *container) section(name string) (*page.Section, error) {
	if s := c.sections[name]; s != nil {
		return s, nil
	}
	return nil, &page.Damage{Section: headerName, What: "it lists no section " + name}
}
