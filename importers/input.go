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
// at path, expanded if they are compressed.
func Content(path string) (io.ReadCloser, error) {
	c, err := content.Open(context.Background(), path, os.Stdin)
	if err != nil {
		return nil, rows.InFile(displayName(path), err)
	}
	return struct {
		io.Reader
		io.Closer
	}{c.Reader(), c}, nil
}
