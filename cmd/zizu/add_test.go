//go:build unix

package main

import (
	"bufio"
	"bytes"
	"io"
	"maps"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// hold has another program run statements in a database, and keep it open until release is called.
func (w *workshop) hold(database, statements string) (release func()) {
	holder := exec.Command("hold-database", database, statements)
	stdin, err := holder.StdinPipe()
	w.must(err)
	stdout, err := holder.StdoutPipe()
	w.must(err)
	w.must(holder.Start())
	_, err = bufio.NewReader(stdout).ReadString('\n')
	w.must(err)
	return func() {
		w.must(stdin.Close())
		w.must(holder.Wait())
	}
}

func (w *workshop) wantTable(database, table string) {
	w.Helper()
	var stdout bytes.Buffer
	var stderr strings.Builder
	if run([]string{"decode", database, "--table", table}, &stdout, &stderr) != exitOK || !bytes.Equal(stdout.Bytes(), w.source) {
		w.Fatalf("the table %s is not the source: %s", table, &stderr)
	}
}

func TestAddGoesBySQLitesLocks(t *testing.T) {
	w := newWorkshop(t)
	w.run("decode", "in.csv", "-o", "s.db", "--to-table", "first")

	release := w.hold("s.db", "BEGIN; SELECT * FROM first")
	before := w.snapshot()
	var stderr strings.Builder
	code := run(strings.Fields("decode in.csv -o s.db --add --rejects r.csv"), io.Discard, &stderr)
	if code != exitData || !strings.Contains(stderr.String(), "locked") || !maps.Equal(before, w.snapshot()) {
		t.Errorf("beside a reader: exit code %d, or a file has changed: %s", code, &stderr)
	}
	release()

	// In log mode a reader is no obstacle, and what is only in the log stays.
	defer w.hold("s.db", "PRAGMA journal_mode=WAL; CREATE TABLE logged AS SELECT * FROM first; BEGIN; SELECT * FROM first")()
	w.run("decode", "in.csv", "-o", "s.db", "--add")
	w.wantTable("s.db", "in")
	w.wantTable("s.db", "logged")
}

func TestFullDiskUndoesAnAddition(t *testing.T) {
	w := newWorkshop(t)
	w.run("decode", "in.csv", "-o", "s.db")
	w.run("decode", "in.csv", "-o", "s.db", "--add")
	before := w.snapshot()
	// The draft fits under this limit, in blocks of either size, but a larger database does not.
	limit := exec.Command("sh", "-c", `ulimit -f $(($(wc -c <s.db) / 512 + 8)); exec zizu decode in.csv -o s.db --add --to-table more --rejects r.csv`)
	if text, _ := limit.CombinedOutput(); limit.ProcessState.ExitCode() != exitIO || !maps.Equal(before, w.snapshot()) {
		t.Errorf("%v, or a file has changed: %s", limit.ProcessState, text)
	}
}

func TestInterruptUndoesAnAddition(t *testing.T) {
	w := newWorkshop(t)
	w.run("decode", "in.csv", "-o", "s.db", "--to-table", "big")
	w.write("big.csv", "text\n"+strings.Repeat(strings.Repeat("x", 1<<16)+"\n", 500))
	before := w.snapshot()
	cmd := exec.Command("zizu", "decode", "big.csv", "--from", "csv", "-o", "s.db", "--add", "--force")
	w.must(cmd.Start())
	ended := make(chan *os.ProcessState, 1)
	go func() {
		_ = cmd.Wait() // its code is checked below
		ended <- cmd.ProcessState
	}()
	// The database grows before the commit, once the table has outgrown SQLite's cache.
	for len(ended) == 0 {
		if info, err := os.Stat("s.db"); err == nil && info.Size() > int64(len(before["s.db"])) {
			_ = cmd.Process.Signal(syscall.SIGINT) // it may have ended
			break
		}
		time.Sleep(100 * time.Microsecond)
	}
	state := <-ended
	w.wantClean()
	var count strings.Builder
	run([]string{"decode", "s.db", "--query", "SELECT count(*) AS n FROM big"}, &count, io.Discard)
	if tooLate := count.String() == "n\n500\n"; tooLate {
		t.Log("the commit came before the signal")
		return
	}
	if state.ExitCode() != exitInterrupted {
		t.Errorf("it ended with %v", state)
	}
	if _, err := os.Stat("s.db-journal"); err == nil {
		t.Error("a journal is left")
	}
	w.wantTable("s.db", "big")
}
