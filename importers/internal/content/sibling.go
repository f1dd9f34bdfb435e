package content

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// Sibling returns the path of the file beside the one at path that has its name
// and the extension ext, such as ".cpg", in any letter case.
func Sibling(path, ext string) (sibling string, ok bool) {
	if path == Stdin {
		return "", false
	}
	dir, name := filepath.Split(trimCompressor(path))
	stem := strings.TrimSuffix(name, filepath.Ext(name))
	entries, _ := os.ReadDir(filepath.Clean(dir)) // a directory that cannot be listed shows no siblings
	for _, entry := range entries {
		if !strings.EqualFold(entry.Name(), stem+ext) {
			continue
		}
		// Of several, the one whose stem has the same letter case is the likeliest.
		if sibling == "" || strings.HasPrefix(entry.Name(), stem) {
			sibling = filepath.Join(dir, entry.Name())
		}
	}
	return sibling, sibling != ""
}

// OpenSibling opens the input's [Sibling], or for a member of an archive, the
// member that lies beside it there. It returns nil if there is none.
func (c *Content) OpenSibling(ext string) (io.ReadCloser, error) {
	if c.member != nil {
		return c.openSiblingMember(ext)
	}
	path, ok := Sibling(c.Path, ext)
	if !ok {
		return nil, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, rows.Errorf(rows.ErrData, "%w", err)
	}
	return f, nil
}

func (c *Content) openSiblingMember(ext string) (io.ReadCloser, error) {
	name := trimCompressor(c.member.Name)
	wanted := strings.TrimSuffix(name, filepath.Ext(name)) + ext
	i := slices.IndexFunc(c.members, func(m *Member) bool { return strings.EqualFold(m.Name, wanted) })
	if i < 0 {
		return nil, nil
	}
	r, err := c.members[i].open()
	if e, ok := errors.AsType[*rows.Error](err); ok {
		e.Err = fmt.Errorf("its %s file: %w", ext, e.Err)
	}
	return r, err
}
