package main

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"zizu": main, "hold-database": holdDatabase})
}

// hold-database FILE SQL runs statements, prints a line, and keeps the database open until its input ends.
func holdDatabase() {
	db, err := sql.Open("sqlite", os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	if _, err := db.Exec(os.Args[2]); err != nil {
		log.Fatal(err)
	}
	fmt.Println("ready")
	_, err = io.Copy(io.Discard, os.Stdin)
	if err := errors.Join(err, db.Close()); err != nil {
		log.Fatal(err)
	}
}

// sql FILE SQL runs statements in a database.
func runSQL(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(ts.Exec("hold-database", args...))
}

func TestScripts(t *testing.T) {
	samples, err := filepath.Abs("../../samples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("SAMPLES", samples)
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "flip": flip, "cut": cut, "sql": runSQL},
	})
}

// exits CODE PROGRAM ARG... runs a program that must end with that code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if err, ok := ts.Exec(args[1], args[2:]...).(interface{ ExitCode() int }); ok {
		code = err.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// flip FILE OFFSET changes one byte. A negative offset counts from the end.
func flip(ts *testscript.TestScript, _ bool, args []string) {
	damage(ts, args, func(data []byte, at int) []byte {
		data[at] ^= 0x10
		return data
	})
}

// cut FILE OFFSET drops the bytes from there on.
func cut(ts *testscript.TestScript, _ bool, args []string) {
	damage(ts, args, func(data []byte, at int) []byte { return data[:at] })
}

func damage(ts *testscript.TestScript, args []string, change func(data []byte, at int) []byte) {
	data := []byte(ts.ReadFile(args[0]))
	at, err := strconv.Atoi(args[1])
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), change(data, (at+len(data))%len(data)), 0o600))
}

func TestWildcardsExpandAsInAShell(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a1.csv", "a2.csv", "b[1].csv", "b1.csv"} {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	got := expandWildcards([]string{"a?.csv", "-", "b[1].*", "none*.csv"})
	if want := []string{"a1.csv", "a2.csv", "-", "b[1].csv", "none*.csv"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
