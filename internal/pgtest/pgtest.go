// Package pgtest gives a test a PostgreSQL server of its own, which listens only
// on a Unix socket in a temporary directory.
package pgtest

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
)

// The users of a Server.
const (
	Admin    = "postgres" // needs no password
	User     = "clerk"    // needs Password, and is no superuser
	Password = "s3cr3t-word"
)

// Database is the empty database, in UTF-8, that a Server begins with. User owns it.
const Database = "registry"

const port = "5432" // only a part of the socket's name

// Server is a running server.
type Server struct {
	Dir string // of its socket
	Bin string // of its programs, such as psql

	databases atomic.Int32 // how many NewDatabase has made
}

// Start starts a server, which stops when the test ends. It takes a second or two,
// so let subtests share one. It skips the test if PostgreSQL is not installed.
func Start(t testing.TB) *Server {
	t.Helper()
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // the pattern is well formed
	if len(found) == 0 || runtime.GOOS == "windows" {
		t.Skip("PostgreSQL is not installed under /usr/lib/postgresql")
	}
	// A test's own directory is closed to other users, and may be too long for a socket.
	dir := asOwner(t, "mktemp", "-d", "/tmp/zizu-pg-XXXXXX")
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	s := &Server{Dir: dir, Bin: filepath.Dir(found[0])}
	data := filepath.Join(dir, "data")
	asOwner(t, found[0], "--no-sync", "--locale=C", "--encoding=UTF8", "--auth=trust", "--username="+Admin, data)
	logins := fmt.Sprintf("local all %s trust\nlocal all all scram-sha-256\n", Admin)
	if err := os.WriteFile(filepath.Join(data, "pg_hba.conf"), []byte(logins), 0o600); err != nil {
		t.Fatal(err)
	}
	control := filepath.Join(s.Bin, "pg_ctl")
	settings := fmt.Sprintf("-c listen_addresses= -c unix_socket_directories=%s -c port=%s -c fsync=off", dir, port)
	asOwner(t, control, "start", "--wait", "-D", data, "-l", filepath.Join(dir, "log"), "-o", settings)
	t.Cleanup(func() { asOwner(t, control, "stop", "--wait", "--mode=immediate", "-D", data) })
	s.PSQL(t, "postgres",
		fmt.Sprintf("CREATE USER %s PASSWORD '%s'", User, Password),
		fmt.Sprintf("CREATE DATABASE %s OWNER %s", Database, User))
	return s
}

// NewDatabase makes an empty one in the given encoding, and returns its name.
func (s *Server) NewDatabase(t testing.TB, encoding string) string {
	t.Helper()
	name := fmt.Sprint("test", s.databases.Add(1))
	s.PSQL(t, Database, fmt.Sprintf("CREATE DATABASE %s ENCODING '%s' TEMPLATE template0", name, encoding))
	return name
}

// URL returns that of a database, for Admin.
func (s *Server) URL(database string) string { return s.URLAs(Admin, database) }

// URLAs returns that of a database for a login, such as "clerk" or "clerk:word".
func (s *Server) URLAs(login, database string) string {
	return fmt.Sprintf("postgres://%s@/%s?host=%s&port=%s", login, url.PathEscape(database), s.Dir, port)
}

// Env returns the variables that make this server, Admin and Database the defaults.
func (s *Server) Env() []string {
	return []string{"PGHOST=" + s.Dir, "PGPORT=" + port, "PGUSER=" + Admin, "PGDATABASE=" + Database}
}

// PSQL runs commands with psql, and returns their rows: one to a line, with | between cells.
func (s *Server) PSQL(t testing.TB, database string, commands ...string) string {
	t.Helper()
	args := []string{"-XqAt", "-v", "ON_ERROR_STOP=1", "-P", "null=NULL", s.URL(database) + "&client_encoding=UTF8"}
	for _, c := range commands {
		args = append(args, "-c", c)
	}
	return run(t, filepath.Join(s.Bin, "psql"), args...)
}

// asOwner runs a program as the owner of the server, who may not be root.
func asOwner(t testing.TB, program string, args ...string) string {
	t.Helper()
	if os.Geteuid() == 0 {
		return run(t, "/sbin/runuser", append([]string{"-u", "postgres", "--", program}, args...)...)
	}
	return run(t, program, args...)
}

func run(t testing.TB, program string, args ...string) string {
	t.Helper()
	var complaints strings.Builder
	cmd := exec.CommandContext(context.Background(), program, args...) // the test's context ends before its cleanup
	cmd.Dir = "/"
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, out, &complaints)
	}
	return strings.TrimSuffix(string(out), "\n")
}
