package importers

import (
	"context"
	"io"
	"os"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/record/rows"
)

// input is what a format is given: the bytes to read, the options to read them
// by, and the journal to tell what it finds.
type input struct {
	content *content.Content // empty for a database, which only counts its progress there
	url     string           // of a database, with any password: for no message
	opt     settings
	log     *journal
}

// A reader yields one input's rows, each with a value for every column.
// The Table checks limits and stray bytes, and names the file in errors.
type reader interface {
	rows.Reader
	io.Closer
}

// Content returns the bytes that [Open] would read as a table: those of the file
// at path, expanded if they are compressed, or of the only table in a ZIP archive.
func Content(path string) (io.ReadCloser, error) {
	c, err := content.Open(context.Background(), path, os.Stdin)
	if err != nil {
		return nil, rows.InFile(displayName(path), err)
	}
	// An archive that has not just one table, or cannot be read, counts as it is.
	if a, _ := openArchive(c); a != nil && len(a.tables()) == 1 {
		if inner, err := c.Enter(a.tables()[0], a.members); err == nil {
			_ = c.Close() // it was only read
			c = inner
		}
	}
	return struct {
		io.Reader
		io.Closer
	}{c.Reader(), c}, nil
}
