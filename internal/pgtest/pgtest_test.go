package pgtest

import "testing"

func TestServerHasOnlyItsSocket(t *testing.T) {
	s := Start(t)
	got := s.PSQL(t, Database, "SELECT current_setting('listen_addresses'), current_setting('unix_socket_directories')")
	if got != "|"+s.Dir {
		t.Errorf("it listens on %q", got)
	}
}
