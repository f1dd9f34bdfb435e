package record

import (
	"encoding/hex"
	"slices"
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
	Phrases  []int `json:"phrases,omitempty"`
	CodeBits []int `json:"code_bits"`

	RecordBits int   `json:"record_bits"`
	TableBytes int64 `json:"table_bytes"` // the alphabet, and the code tables or the overflow
	IndexBytes int64 `json:"index_bytes"`
}

// Info describes the file from its header and schema alone.
func (f *File) Info() *Info {
	info := &Info{
		FormatVersion: formatVersion, Rows: f.rows, RecordBytes: f.stride / 8, FileBytes: int64(f.size()),
		Digest: hex.EncodeToString(f.digest[:]), Sections: slices.Clone(f.layout),
	}
	info.RecordsOffset = f.layout[slices.IndexFunc(f.layout, func(s Section) bool { return s.Name == recordsName })].Offset
	for i, name := range f.schema.Names() {
		info.Columns = append(info.Columns, f.columns[i].info(name))
	}
	return info
}

func (c *column) info(name string) ColumnInfo {
	size := func(kind string, more ...int) int64 {
		if s := c.file.sections[sectionName(kind, append([]int{c.number}, more...)...)]; s != nil {
			return int64(s.Size)
		}
		return 0
	}
	info := ColumnInfo{
		Name: name, Method: c.method, Length: c.length, RecordBits: c.bits(),
		TableBytes: size(alphabetName) + size(overflowName) + size(rowIndexName), IndexBytes: size(indexName),
	}
	if c.method == Partitioned {
		info.Link, info.CodeBits = links[c.link], []int{c.width}
		return info
	}
	info.Tables = layouts[c.layout]
	for i, t := range c.tables {
		info.Phrases, info.CodeBits = append(info.Phrases, t.phrases), append(info.CodeBits, t.width)
		info.TableBytes += size(tableName, i)
	}
	return info
}

// Expand expands all of a column's code tables now, so that no later read waits
// for one, and returns the bytes of memory that their phrases take.
func (f *File) Expand(column int) (bytes int64, err error) {
	if err := f.checkColumn(column); err != nil {
		return 0, err
	}
	err = f.guarded(place{-1, column}, func() error {
		d := f.columns[column].decoder()
		if d.err != nil {
			return d.err
		}
		for _, t := range d.tables {
			n, err := t.ExpandAll()
			if bytes += int64(n); err != nil {
				return err
			}
		}
		return nil
	})
	return bytes, err
}
