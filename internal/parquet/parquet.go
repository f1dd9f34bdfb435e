// Package parquet reads and writes flat tables in Apache Parquet, with parquet-go.
//
// A file is row groups, and then a footer that describes them. A row group has a
// chunk for each column, and a chunk is compressed pages: perhaps a dictionary, and
// then pages of values.
//
// To the library's reader this package adds the exact text of each logical type, and
// tests of the sizes that a footer and a page's header claim, by which the library
// allocates. To its writer it adds the choice of each column's type and encoding.
package parquet

import (
	"github.com/zizu-records/zizu/record/rows"
)

// Magic begins and ends a file.
const Magic = "PAR1"

// The limits of a file that is read.
const (
	maxFooterBytes = 64 << 20
	maxHeaderBytes = 16 << 20 // of a page, whose statistics hold whole values

	// The pages held at once, which are two for each column, may expand to so many
	// times the file's size, but within these bounds.
	heldRatio   = 200
	heldAtLeast = 512 << 20
	heldAtMost  = 4 << 30

	// A few bytes can stand for billions of equal cells. So the table may be only so
	// many times the file's size, where each cell counts for cellBytes beside its text.
	tableRatio   = 10_000
	tableAtLeast = 4 << 30
	cellBytes    = 16
)

// damaged returns the error for a file that breaks the format's rules.
func damaged(format string, args ...any) *rows.Error {
	return rows.Errorf(rows.ErrData, "the Parquet file is damaged: "+format, args...).
		WithHint("Fetch or export it again.")
}

// catchDamage is deferred around the library's reader, which panics at some damage.
func catchDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged("%v", cause)
	}
}
