package query

import (
	"strings"
	"unicode/utf8"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
	"modernc.org/sqlite/vtab"

	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// findPattern returns just the rows of a column of text that are LIKE a pattern, or GLOB.
// It searches for the pattern's longest plain piece. If there is more to the pattern
// than that, SQLite's own matcher has the last word.
func (c *column) findPattern(op vtab.ConstraintOp, v vtab.Value) ([]uint32, error) {
	pattern, ok, err := c.table.session.text(v)
	if !ok {
		return nil, err
	}
	pattern, _, _ = strings.Cut(pattern, "\x00") // SQLite reads no further
	anyNUL, err := c.anyNUL()
	if err != nil {
		return nil, err
	}
	q, exact := searchFor(op, pattern)
	found, err := c.find(q)
	if err != nil || exact && !anyNUL {
		return found, err
	}
	return c.keepMatching(found, op, pattern)
}

// searchFor returns a search that finds all that a pattern matches. If exact, it finds no more.
func searchFor(op vtab.ConstraintOp, pattern string) (q record.Query, exact bool) {
	// To SQLite, these three and all that is not UTF-8 are one character.
	if !utf8.ValidString(pattern) || strings.ContainsAny(pattern, "\uFFFD\uFFFE\uFFFF") {
		return record.Query{Prefix: true}, false
	}
	plain, many, one := pattern, "%", "_"
	if op == vtab.OpGLOB {
		many, one = "*", "?"
		plain, _, _ = strings.Cut(pattern, "[")
	}
	q.IgnoreCase = op == vtab.OpLIKE
	for piece := range strings.FieldsFuncSeq(plain, func(c rune) bool { return strings.ContainsRune(many+one, c) }) {
		if len(piece) > len(q.Text) {
			q.Text = piece
		}
	}
	q.Prefix = strings.HasPrefix(pattern, q.Text)
	q.Contains = !q.Prefix
	return q, pattern == q.Text+many || pattern == many+q.Text+many
}

func (c *column) keepMatching(candidates []uint32, op vtab.ConstraintOp, pattern string) ([]uint32, error) {
	thread := libc.NewTLS()
	defer thread.Close()
	wanted := push(thread, []byte(pattern))
	defer thread.Free(len(pattern) + 1)
	return c.keep(candidates, func(v rows.Value) bool {
		text := push(thread, v.Data)
		defer thread.Free(len(v.Data) + 1)
		if op == vtab.OpGLOB {
			return sqlite3.Xsqlite3_strglob(thread, wanted, text) == 0
		}
		return sqlite3.Xsqlite3_strlike(thread, wanted, text, 0) == 0
	})
}

// push puts text on a thread's stack as a C string, and returns its address.
func push(thread *libc.TLS, text []byte) uintptr {
	address := thread.Alloc(len(text) + 1)
	space := libc.GoBytes(address, len(text)+1)
	copy(space, text)
	space[len(text)] = 0
	return address
}
