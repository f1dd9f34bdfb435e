// Package pgtest gives a test a PostgreSQL server of its own, which listens only
// on a Unix socket in a temporary directory.
package pgtest

import (
	"context"
	"errors"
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

var errNotInstalled = errors.New("PostgreSQL is not installed under /usr/lib/postgresql")

// Start starts a server, which stops when the test ends. It takes a second or two,
// so let subtests share one. It skips the test if PostgreSQL is not installed.
func Start(t testing.TB) *Server {
	t.Helper()
	s, err := Launch()
	if errors.Is(err, errNotInstalled) {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Stop(); err != nil {
			t.Error(err)
		}
	})
	return s
}

// Launch is Start for a caller that is no test, and must call Stop.
func Launch() (*Server, error) {
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // the pattern is well formed
	if len(found) == 0 || runtime.GOOS == "windows" {
		return nil, errNotInstalled
	}
	// A test's own directory is closed to other users, and may be too long for a socket.
	dir, err := asOwner("mktemp", "-d", "/tmp/zizu-pg-XXXXXX")
	if err != nil {
		return nil, err
	}
	s := &Server{Dir: dir, Bin: filepath.Dir(found[0])}
	if err := s.start(); err != nil {
		_ = s.Stop() // it may not be running
		return nil, err
	}
	return s, nil
}

func (s *Server) data() string { return filepath.Join(s.Dir, "data") }

func (s *Server) start() error {
	_, err := asOwner(filepath.Join(s.Bin, "initdb"), "--no-sync", "--locale=C", "--encoding=UTF8", "--auth=trust", "--username="+Admin, s.data())
	if err != nil {
		return err
	}
	logins := fmt.Sprintf("local all %s trust\nlocal all all scram-sha-256\n", Admin)
	if err := os.WriteFile(filepath.Join(s.data(), "pg_hba.conf"), []byte(logins), 0o600); err != nil {
		return err
	}
	settings := fmt.Sprintf("-c listen_addresses= -c unix_socket_directories=%s -c port=%s -c fsync=off", s.Dir, port)
	if err := s.control("start", "-l", filepath.Join(s.Dir, "log"), "-o", settings); err != nil {
		return err
	}
	_, err = s.psql("postgres",
		fmt.Sprintf("CREATE USER %s PASSWORD '%s'", User, Password),
		fmt.Sprintf("CREATE DATABASE %s OWNER %s", Database, User))
	return err
}

// Stop ends the server, and removes its directory.
func (s *Server) Stop() error {
	err := s.control("stop", "--mode=immediate")
	return errors.Join(err, os.RemoveAll(s.Dir))
}

func (s *Server) control(args ...string) error {
	_, err := asOwner(filepath.Join(s.Bin, "pg_ctl"), append(args, "--wait", "-D", s.data())...)
	return err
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
	out, err := s.psql(database, commands...)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func (s *Server) psql(database string, commands ...string) (string, error) {
	args := []string{"-XqAt", "-v", "ON_ERROR_STOP=1", "-P", "null=NULL", s.URL(database) + "&client_encoding=UTF8"}
	for _, c := range commands {
		args = append(args, "-c", c)
	}
	return run(filepath.Join(s.Bin, "psql"), args...)
}

// asOwner runs a program as the owner of the server, who may not be root.
func asOwner(program string, args ...string) (string, error) {
	if os.Geteuid() == 0 {
		return run("/sbin/runuser", append([]string{"-u", "postgres", "--", program}, args...)...)
	}
	return run(program, args...)
}

func run(program string, args ...string) (string, error) {
	var complaints strings.Builder
	cmd := exec.CommandContext(context.Background(), program, args...) // the test's context ends before its cleanup
	cmd.Dir = "/"
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s%s", cmd, err, out, &complaints)
	}
	return strings.TrimSuffix(string(out), "\n"), nil
}
