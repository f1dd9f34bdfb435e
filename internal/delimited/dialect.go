package delimited

import (
	"bytes"
	"strings"
)

// Common holds the delimiters of one character that readers detect, and so writers must beware of.
const Common = ",\t;|"

// Dialect says how the fields of a text are marked. The delimiter holds neither
// the quote nor the escape character, and none of them is a line end.
type Dialect struct {
	Delimiter string
	Quote     byte // in ASCII, or 0 for none
	Escape    byte // likewise
	Padded    bool // spaces around a quoted field are no part of it
}

// CSV returns the usual dialect, with the given delimiter.
func CSV(delimiter string) Dialect { return Dialect{Delimiter: delimiter, Quote: '"'} }

// UnusualDelimiters returns the parts of line that could be a delimiter other than
// those in [Common]: a run of signs such as "||" or "@!", or a control character.
func UnusualDelimiters(line []byte) [][]byte {
	const (
		telling = "|@!~^#$*"
		others  = ":&%+=" // too usual in values to count alone
	)
	isControl := func(c rune) bool { return c < ' ' && !strings.ContainsRune("\x00\t\n\f\r\x1A", c) }
	isText := func(c rune) bool { return !isControl(c) && !strings.ContainsRune(telling+others, c) }
	var found [][]byte
	for run := range bytes.FieldsFuncSeq(line, isText) {
		if bytes.ContainsFunc(run, isControl) || len(run) > 1 && bytes.ContainsAny(run, telling) || string(run) == "::" {
			found = append(found, run)
		}
	}
	return found
}
