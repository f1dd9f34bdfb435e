// Package writer turns drafts into the sections of a file, and writes the file.
// Until then everything waits in a spool, so that memory does not follow its size.
package writer

import (
	"io"
	"slices"

	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/internal/spool"
)

// Section is a section that is being written.
type Section struct {
	name string
	data *spool.Buffer
	sums page.Summer
}

// NewSection returns an empty section.
func NewSection(store *spool.Store, name string) *Section {
	return &Section{name: name, data: store.New()}
}

// SectionOf returns a section with the given content.
func SectionOf(store *spool.Store, name string, content []byte) (*Section, error) {
	s := NewSection(store, name)
	_, err := s.Write(content)
	return s, err
}

func (s *Section) Write(data []byte) (int, error) {
	_, _ = s.sums.Write(data) // it never fails
	return s.data.Write(data)
}

// File is all that goes into a file.
type File struct {
	Version  int
	Catalog  format.Catalog
	Sections []*Section // those that reading a row may need, but for the records
	Strips   []Strip    // of the records, in order
	Indexes  []*Section
}

// Size returns the bytes that Write will write.
func (f *File) Size() int {
	entries := []format.Entry{
		{Name: format.SchemaName, Size: len(f.Catalog.Marshal())},
		{Name: format.RecordsName, Size: f.Catalog.Rows * f.Catalog.RecordBytes()},
	}
	for _, s := range slices.Concat(f.Sections, f.Indexes) {
		entries = append(entries, format.Entry{Name: s.name, Size: s.data.Len()})
	}
	size := len(format.Preamble(f.Version, entries)) // which lacks the checksums
	for _, e := range entries {
		size += page.SumBytes(e.Size) + e.Size
	}
	return size
}

// Write writes the file. What every row needs comes before the records, so that a
// file that is cut short loses only its indexes and its last rows.
func (f *File) Write(w io.Writer, store *spool.Store) error {
	schema, err := SectionOf(store, format.SchemaName, f.Catalog.Marshal())
	if err != nil {
		return err
	}
	records := NewSection(store, format.RecordsName)
	if err := writeRecords(records, f.Strips, f.Catalog.Rows, f.Catalog.RecordBytes()); err != nil {
		return err
	}
	return WriteContainer(w, f.Version, slices.Concat([]*Section{schema}, f.Sections, []*Section{records}, f.Indexes))
}

// WriteContainer writes a file of just the given sections.
func WriteContainer(w io.Writer, version int, sections []*Section) error {
	entries := make([]format.Entry, len(sections))
	for i, s := range sections {
		entries[i] = format.Entry{Name: s.name, Size: s.data.Len(), Sums: s.sums.Sums}
	}
	if _, err := w.Write(format.Preamble(version, entries)); err != nil {
		return err
	}
	for _, s := range sections {
		if _, err := io.Copy(w, s.data.Reader()); err != nil {
			return err
		}
	}
	return nil
}
