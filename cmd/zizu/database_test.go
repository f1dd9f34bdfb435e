//go:build unix

package main

import (
	"io"
	"runtime"
	"testing"
)

func TestDatabaseInUseIsNotReplaced(t *testing.T) {
	uses := map[string]string{
		"writing":          "BEGIN; CREATE TABLE t(a)",
		"reading":          "BEGIN; SELECT * FROM sqlite_schema",
		"idle in WAL mode": "PRAGMA journal_mode=WAL; SELECT * FROM sqlite_schema",
	}
	if runtime.GOOS == "linux" {
		uses["idle"] = "SELECT * FROM sqlite_schema"
	}
	for name, statements := range uses {
		t.Run(name, func(t *testing.T) {
			w := newWorkshop(t)
			w.run("decode", "in.csv", "-o", "s.db")
			release := w.hold("s.db", statements)
			w.wantRefused("decode in.csv -f -o s.db", io.Discard, "open or locked in")
			release()
			w.run("decode", "in.csv", "-f", "-o", "s.db")
		})
	}
}
