package delimited

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"
)

// AppendField adds field to dst, in quotes if it holds a quote, a line end or
// the delimiter, which is one of [Common].
func AppendField(dst, field []byte, delimiter byte) []byte {
	if reasonsIn(field)&(always|reasons[delimiter]) != 0 {
		return appendQuoted(dst, field)
	}
	return append(dst, field...)
}

// AppendSole is AppendField for the only field of a record. It also quotes what
// a reader could take for a blank line, or for fields with another delimiter.
func AppendSole(dst, field []byte) []byte {
	if len(field) == 0 || reasonsIn(field) != 0 {
		return appendQuoted(dst, field)
	}
	return append(dst, field...)
}

// AppendName is AppendSole for a column's name. It also quotes what a reader could
// take for the padding of a title, for the start of some other kind of file, or
// for names with an unusual delimiter.
func AppendName(dst, name []byte) []byte {
	first, _ := utf8.DecodeRune(name)
	beginsOddly := unicode.IsSpace(first) || strings.ContainsRune("<[{%\uFEFF", first) || bytes.EqualFold(name[:min(len(name), 4)], []byte("sep="))
	if beginsOddly || bytes.ContainsFunc(name, unicode.IsControl) || UnusualDelimiters(name) != nil {
		return appendQuoted(dst, name)
	}
	return AppendSole(dst, name)
}

// The reasons that a byte gives for quotes. All but the first depend on the delimiter.
const (
	always = 1 << iota
	comma
	tab
	semicolon
	bar
)

var reasons = [256]uint8{'"': always, '\r': always, '\n': always, ',': comma, '\t': tab, ';': semicolon, '|': bar}

// reasonsIn gathers the reasons of the bytes in s.
func reasonsIn(s []byte) (all uint8) {
	for ; len(s) >= 4; s = s[4:] {
		all |= reasons[s[0]] | reasons[s[1]] | reasons[s[2]] | reasons[s[3]]
	}
	for _, b := range s {
		all |= reasons[b]
	}
	return all
}

func appendQuoted(dst, field []byte) []byte {
	dst = append(dst, '"')
	for {
		i := bytes.IndexByte(field, '"')
		if i < 0 {
			dst = append(dst, field...)
			return append(dst, '"')
		}
		dst = append(dst, field[:i+1]...)
		dst = append(dst, '"')
		field = field[i+1:]
	}
}

// mayRun holds the bytes that a formula, or the blanks before one, can begin with.
var mayRun = [256]bool{'=': true, '@': true, '+': true, '-': true, ' ': true, '\t': true, '\r': true, '\n': true}

// Runs reports whether a spreadsheet would take field for a formula.
// A plain number with a sign is not one, and nor is a lone dash.
func Runs(field []byte) bool {
	return len(field) > 1 && mayRun[field[0]] && isFormula(field) // short, so that it is inlined
}

func isFormula(field []byte) bool {
	field = bytes.TrimLeft(field, " \t\r\n")
	switch {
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
