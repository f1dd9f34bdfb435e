//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/zizu-records/zizu/internal/pgtest"
)

func TestPostgreSQL(t *testing.T) {
	server := pgtest.Start(t)
	t.Run("signals", func(t *testing.T) { signalsLeaveTheOldTable(t, server) })
	here, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	// Each script has an empty database of its own, which the PG variables name.
	testscript.Run(t, testscript.Params{
		Dir: "testdata/postgres",
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, server.Env()...)
			env.Setenv("PGDATABASE", server.NewDatabase(t, "UTF8"))
			env.Setenv("PGCLIENTENCODING", "UTF8")
			env.Setenv("PATH", env.Getenv("PATH")+string(filepath.ListSeparator)+server.Bin)
			env.Setenv("HOME", env.WorkDir)
			env.Setenv("SECRET", pgtest.Password)
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Setenv("PACKAGE", here)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "sql": runSQL},
	})
}

func signalsLeaveTheOldTable(t *testing.T, server *pgtest.Server) {
	psql := func(sql string) string { return server.PSQL(t, pgtest.Database, sql) }
	await := func(sql string) {
		for start := time.Now(); psql(sql) != "t"; {
			if time.Since(start) > time.Minute {
				t.Fatalf("never true: %s", sql)
			}
		}
	}
	psql("CREATE TABLE t AS SELECT 'old' AS c")
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		cmd := exec.Command("zizu", strings.Fields("sample --rows 100000000 -f --to-table t -o "+server.URL(pgtest.Database))...)
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = cmd.Process.Kill() }) // it has ended, unless the test has failed
		await("SELECT count(*) > 0 FROM pg_stat_progress_copy WHERE tuples_processed > 0")
		if err := cmd.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		_ = cmd.Wait() // its code is checked below
		if code := cmd.ProcessState.ExitCode(); signal == syscall.SIGINT && code != exitInterrupted {
			t.Errorf("%v: exit code %d", signal, code)
		}
		await("SELECT count(*) = 0 FROM pg_stat_activity WHERE application_name = 'zizu'")
		if got := psql("SELECT tablename, c FROM pg_tables, t WHERE schemaname = 'public'"); got != "t|old" {
			t.Errorf("%v left %q", signal, got)
		}
	}
}
