package postgres

import (
	"strconv"
	"unicode/utf8"
)

// A repertoire knows which characters a database's encoding has. Only the server
// can say, so it is asked once about each, on a connection that is not busy with
// the load. That also finds a character that would come back as another.
type repertoire struct {
	conn *conn
	has  map[rune]bool
}

// Encoding returns the server's name for that of the database.
func (l *Load) Encoding() string { return l.encoding() }

// HoldsAll reports whether the database can hold every character but NUL.
func (l *Load) HoldsAll() bool { return l.repertoire == nil }

// Holds reports whether the database can hold the character c.
func (l *Load) Holds(c rune) (bool, error) {
	r := l.repertoire
	if r == nil || c < utf8.RuneSelf {
		return c != 0, nil
	}
	if has, known := r.has[c]; known {
		return has, nil
	}
	back, err := r.conn.value("SELECT $1::text", string(c))
	if err != nil && !hasCode(err, codeBadData) {
		return false, err
	}
	r.has[c] = back == string(c)
	return r.has[c], nil
}

// MaxNameBytes is the length at which a server cuts a name, without an error.
const MaxNameBytes = 63

// NameBytes returns the length of a name in the database's encoding, which must hold it.
func (l *Load) NameBytes(name string) (int, error) {
	if l.repertoire == nil {
		return len(name), nil
	}
	length, err := l.repertoire.conn.value("SELECT octet_length($1::text)", name)
	if err != nil {
		return 0, err
	}
	return strconv.Atoi(length)
}
