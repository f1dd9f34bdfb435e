package delimited

import (
	"bytes"
	"encoding/binary"
	"strings"
)

// AppendField adds field to dst, in quotes if it holds the delimiter, a quote or a line end.
func AppendField(dst, field []byte, delimiter byte) []byte {
	if holds(field, delimiter, false) {
		return AppendQuoted(dst, field)
	}
	return append(dst, field...)
}

// AppendTelling is AppendField for a field from which a reader tells how the
// file is made: a column's name, or the only field of its record. It also quotes
// what could pass for another delimiter, a blank line or a magic number.
func AppendTelling(dst, field []byte) []byte {
	if len(field) == 0 || misleads(field) || holds(field, ',', true) {
		return AppendQuoted(dst, field)
	}
	return append(dst, field...)
}

// misleads reports whether a file that began with field might not be read as plain CSV.
func misleads(field []byte) bool {
	switch field[0] {
	case ' ', '<', '[', '{', '%':
		return true
	case 's', 'S':
		return len(field) >= 4 && bytes.EqualFold(field[:4], []byte("sep="))
	}
	return field[0] == 0xEF && bytes.HasPrefix(field, []byte("\uFEFF"))
}

// holds reports whether s has a quote, a line end or the delimiter, or with
// wary set, any common delimiter or control character.
func holds(s []byte, delimiter byte, wary bool) bool {
	for ; len(s) >= 8; s = s[8:] {
		w := binary.LittleEndian.Uint64(s)
		marks := below(w, ' ') | equal(w, '"') | equal(w, delimiter)
		if wary {
			marks |= equal(w, ';') | equal(w, '|')
		}
		if marks != 0 {
			break
		}
	}
	for _, b := range s {
		if b > '|' {
			continue
		}
		if b == '"' || b == delimiter || isLineEnd(b) || wary && (b < ' ' || b == ';' || b == '|') {
			return true
		}
	}
	return false
}

// AppendQuoted adds field to dst in quotes.
func AppendQuoted(dst, field []byte) []byte {
	dst = append(dst, '"')
	for {
		i := bytes.IndexByte(field, '"')
		if i < 0 {
			return append(append(dst, field...), '"')
		}
		dst, field = append(append(dst, field[:i+1]...), '"'), field[i+1:]
	}
}

// Runs reports whether a spreadsheet would take field for a formula.
// A plain number with a sign is not one, and nor is a lone dash.
func Runs(field []byte) bool {
	if len(field) == 0 || field[0] > '@' {
		return false
	}
	switch field = bytes.TrimLeft(field, " \t\r\n"); {
	case len(field) < 2:
		return false
	case field[0] == '+' || field[0] == '-':
		return bytes.ContainsFunc(field[1:], func(c rune) bool { return !strings.ContainsRune("0123456789.,", c) })
	}
	return field[0] == '=' || field[0] == '@'
}

// Guard returns field, behind an apostrophe if a spreadsheet would run it.
func Guard(field []byte) []byte {
	if Runs(field) {
		return append([]byte{'\''}, field...)
	}
	return field
}
