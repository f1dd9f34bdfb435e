package sqlitedb

import (
	"io"
	"os"
	"slices"

	"github.com/zizu-records/zizu/record/rows"
)

// This file is about a database that is going to be replaced. SQLite finds a
// log or a journal by the database's name alone, and applies it to whatever
// file has that name. And a program that has the old file open goes on using it.

// LogPaths returns the names that SQLite keeps for itself beside the database at path.
func LogPaths(path string) []string { return []string{path + "-wal", path + "-shm", path + "-journal"} }

// IsDatabase reports whether the ordinary file at path begins as a database does.
func IsDatabase(path string) bool { return string(firstBytes(path, len(Magic))) == Magic }

func firstBytes(path string, n int) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	head := make([]byte, n)
	n, _ = io.ReadFull(f, head) // a short file gives what it has
	return head[:n]
}

// CheckReplaceable refuses to let a new file take the name path while a program
// uses the database there, or a log or a journal of it remains. The database
// itself need not exist, and path must not be a symbolic link.
func CheckReplaceable(path string) error {
	if user := findUser(path); user != "" {
		return rows.Errorf(rows.ErrOption, "the database is open or locked in %s", user).
			WithHint("Close it there first, or choose another name.")
	}
	for _, log := range []string{path + "-wal", path + "-journal"} {
		if isPending(log) {
			return rows.Errorf(rows.ErrOption, "%s lies beside it, and SQLite would apply that to the new file", log).
				WithHint("A program that crashed leaves such a file, and it belongs to the old database. Move both away, or choose another name.")
		}
	}
	return nil
}

// isPending reports whether a log or a journal may hold a transaction. SQLite marks
// one as finished by emptying it, or, with journal_mode=PERSIST, by zeroing its header.
func isPending(log string) bool {
	const journalHeaderBytes = 28
	info, err := os.Stat(log)
	if err != nil || info.Size() == 0 {
		return false
	}
	header := firstBytes(log, journalHeaderBytes)
	unreadable := len(header) == 0
	return unreadable || slices.ContainsFunc(header, func(b byte) bool { return b != 0 })
}

// Object is a table, a view, an index or a trigger.
type Object struct{ Kind, Name string }

// Objects lists what its users have made in a database that nobody has open.
func Objects(path string) ([]Object, error) {
	c, err := connect(path, "mode=ro&immutable=1")
	if err != nil {
		return nil, err
	}
	defer c.Close()
	const query = `SELECT type, name FROM sqlite_schema WHERE name NOT LIKE 'sqlite\_%' ESCAPE '\' ORDER BY type != 'table', rowid`
	found, err := queryText(c, query)
	return objectsOf(found), err
}

// objectsOf takes rows of a kind and a name.
func objectsOf(found [][]string) []Object {
	var objects []Object
	for _, row := range found {
		objects = append(objects, Object{Kind: row[0], Name: row[1]})
	}
	return objects
}
