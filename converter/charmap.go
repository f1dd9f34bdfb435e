package converter

import (
	"fmt"

	"github.com/zizu-records/zizu/record/charset"
)

// unusedCharMap returns a warning if a char map was given, and made no replacement
// in the whole job. It is never an error under --strict: the table is right, and
// one map often serves many files, of which only some need it.
func unusedCharMap(path string, replacements int64) []string {
	if path == "" || replacements > 0 {
		return nil
	}
	return []string{fmt.Sprintf("the char map %s replaced nothing\nzizu chars lists the characters that the input has.",
		charset.Printable([]byte(path)))}
}
