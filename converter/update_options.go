package converter

import (
	"math/bits"
	"slices"
	"strconv"

	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// optionsOf returns the options that store a table as f stores its own. A file
// does not keep its options, so they are worked out from their effects.
//
// The learned method chooses its lengths afresh, since those that suit a
// thousand rows can double the size of a million.
func optionsOf(f *record.File) record.Options {
	info := f.Info()
	o := record.Options{
		Method:        info.Columns[0].Method,
		Link:          info.Columns[0].Link,
		Lengths:       map[string]record.Length{},
		CodeBits:      codeBitsOf(info),
		FormatVersion: info.FormatVersion,
	}
	for i, c := range info.Columns {
		name := uniqueName(f.Schema(), i)
		if c.IndexBytes > 0 {
			o.Index = append(o.Index, name)
		}
		if !isHandful(c) {
			o.Tables = c.Tables
		}
		if c.Method != record.Learned && c.Length <= int(record.MaxLength) {
			o.Lengths[name] = record.Length(c.Length)
		}
	}
	return o
}

// isHandful reports whether a column has the plain table that the encoder, left to
// itself, gives to a few distinct values. That says nothing of the options.
func isHandful(c record.ColumnInfo) bool {
	const handful = 128
	return c.Method == record.Learned && c.Tables == record.Plain && c.Length == 1 && c.Phrases[0] <= handful
}

// codeBitsOf returns the width of all codes, if it must have been asked for, or else 0.
func codeBitsOf(info *record.Info) int {
	const least = 12 // that can be asked for
	width := info.Columns[0].CodeBits[0]
	differs := func(w int) bool { return w != width }
	hasRoom := false
	for _, c := range info.Columns {
		if slices.ContainsFunc(c.CodeBits, differs) {
			return 0
		}
		hasRoom = hasRoom || bitsEnoughFor(c) < width
	}
	if width < least || !hasRoom || info.FormatVersion > 1 {
		return 0
	}
	return width
}

// bitsEnoughFor returns a width that would do for one of a column's codes.
func bitsEnoughFor(c record.ColumnInfo) int {
	if c.Method == record.Partitioned {
		// A cell names a letter or a segment, and each of those takes a bit at least.
		return bits.Len64(uint64(8*c.TableBytes) + 1)
	}
	return bits.Len(uint(slices.Min(c.Phrases)))
}

// uniqueName returns a name by which Lookup finds a column: its place, unless another column is called that.
func uniqueName(schema *rows.Schema, column int) string {
	place := "#" + strconv.Itoa(column+1)
	if found, err := schema.Lookup(place); err == nil && found == column {
		return place
	}
	return schema.Columns[column].Name
}
