package importers

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/internal/formats"
)

// Companions returns the files that lie beside the input at path, and that
// reading it may use: the layout of fixed-width text, the code page and memos
// of a DBF table, and the log or journal of a SQLite database.
func Companions(path string) []string {
	if path == content.Stdin {
		return nil
	}
	extensions := []string{".cpg", ".dbt", ".fpt"}
	// Under the name of another format, text is never read by a layout beside it.
	if formats.ByExtension(content.Ext(path)).Name == "" {
		extensions = append(extensions, flat.LayoutExt)
	}
	var found []string
	for _, ext := range extensions {
		if sibling, ok := content.Sibling(path, ext); ok {
			found = append(found, sibling)
		}
	}
	// SQLite keeps its logs beside the real file, and not beside a link to it.
	if target, err := filepath.EvalSymlinks(path); err == nil {
		for _, suffix := range []string{"-wal", "-shm", "-journal"} {
			if _, err := os.Lstat(target + suffix); err == nil {
				found = append(found, target+suffix)
			}
		}
	}
	return slices.DeleteFunc(found, func(companion string) bool { return companion == filepath.Clean(path) })
}
