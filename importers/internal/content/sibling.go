package content

import (
	"os"
	"path/filepath"
	"strings"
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
