//go:build unix

package main

import (
	"bufio"
	"io"
	"os/exec"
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
			holder := exec.Command("hold-database", "s.db", statements)
			stdin, err := holder.StdinPipe()
			w.must(err)
			stdout, err := holder.StdoutPipe()
			w.must(err)
			w.must(holder.Start())
			_, err = bufio.NewReader(stdout).ReadString('\n')
			w.must(err)
			w.wantRefused("decode in.csv -f -o s.db", io.Discard, "open or locked in")
			w.must(stdin.Close())
			w.must(holder.Wait())
			w.run("decode", "in.csv", "-f", "-o", "s.db")
		})
	}
}
