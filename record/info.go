package record

import (
	"encoding/hex"
	"slices"

	"github.com/zizu-records/zizu/record/internal/format"
)

// Info describes a file. Its JSON form is what zizu inspect prints.
type Info struct {
	FormatVersion int          `json:"format_version"`
	Rows          int          `json:"rows"`
	RecordBytes   int          `json:"record_bytes"`
	RecordsOffset int64        `json:"records_offset"` // row i lies at RecordsOffset + i×RecordBytes
	FileBytes     int64        `json:"file_bytes"`
	Digest        string       `json:"digest"` // the SHA-256 of the cells, in hexadecimal
	Sections      []Section    `json:"sections"`
	Columns       []ColumnInfo `json:"columns"`
}

// Section is a part of a file. Together the sections are the whole of it.
type Section struct {
	Name   string `json:"name"`
	Offset int64  `json:"offset"`
	Bytes  int64  `json:"bytes"`
}

// ColumnInfo describes how a column is stored.
type ColumnInfo struct {
	Name   string `json:"name"`
	Method Method `json:"method"`
	Length int    `json:"length"`
	Tables Tables `json:"tables,omitempty"`
	Link   Link   `json:"link,omitempty"`

	// Phrases and CodeBits give the size and the code width of each position's
	// table; the last serves all further ones. A partitioned column has no Phrases.
	// In format 2 the record holds less than the whole codes, as RecordBits tells.
	Phrases  []int `json:"phrases,omitempty"`
	CodeBits []int `json:"code_bits"`

	RecordBits int   `json:"record_bits"`
	TableBytes int64 `json:"table_bytes"` // outside the records: the alphabet, the code tables or the overflow, and the rules
	IndexBytes int64 `json:"index_bytes"`

	// These are for format 2. RuleBytes is the part of TableBytes that says how the
	// codes follow from their parents, and holds the exceptions.
	RuleBytes int64     `json:"rule_bytes"`
	Patterns  []Pattern `json:"patterns,omitempty"`
}

// Info describes the file from its header and schema alone.
func (f *File) Info() *Info {
	container, catalog := f.table.Container, f.table.Catalog
	info := &Info{
		FormatVersion: container.Version,
		Rows:          catalog.Rows,
		RecordBytes:   catalog.RecordBytes(),
		FileBytes:     int64(container.Size()),
		Digest:        hex.EncodeToString(catalog.Digest[:]),
	}
	for _, e := range slices.Concat([]format.Extent{container.Header, container.Checksums}, container.Extents) {
		info.Sections = append(info.Sections, Section{Name: e.Name, Offset: int64(e.Offset), Bytes: int64(e.Size)})
		if e.Name == format.RecordsName {
			info.RecordsOffset = int64(e.Offset)
		}
	}
	columnOf := columnsOfFields(catalog)
	for number := range f.schema.Columns {
		info.Columns = append(info.Columns, f.columnInfo(number, columnOf))
	}
	return info
}

func (f *File) columnInfo(number int, columnOf []int) ColumnInfo {
	c := f.table.Catalog.Columns[number]
	info := ColumnInfo{
		Name:       f.schema.Columns[number].Name,
		Method:     methods[c.Method],
		Length:     c.Coding.L(),
		RecordBits: c.Coding.Bits(),
		TableBytes: f.sectionBytes(format.AlphabetName, number),
		IndexBytes: f.sectionBytes(format.IndexName, number),
	}
	switch coding := c.Coding.(type) {
	case format.Segments:
		info.Link = links[coding.Link]
		info.CodeBits = []int{coding.Width}
		info.TableBytes += f.sectionBytes(format.OverflowName, number) + f.sectionBytes(format.RowIndexName, number)
	case *format.Phrases:
		info.Tables = layouts[coding.Layout]
		for i, t := range coding.Tables {
			info.Phrases = append(info.Phrases, t.Phrases)
			info.CodeBits = append(info.CodeBits, t.Width)
			info.TableBytes += f.sectionBytes(format.TableName, number, i)
		}
		for _, field := range coding.Fields {
			info.RuleBytes += int64(field.Bytes)
		}
		info.TableBytes += info.RuleBytes
		info.Patterns = patternsOf(f.table.Catalog, coding, columnOf)
	}
	return info
}

// sectionBytes returns the size of a column's section, or 0 if it has none of that kind.
func (f *File) sectionBytes(kind string, places ...int) int64 {
	if s := f.table.Container.Optional(format.SectionName(kind, places...)); s != nil {
		return int64(s.Size)
	}
	return 0
}
