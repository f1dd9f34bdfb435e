package sqlitedb

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// classes is a set of the kinds of value that some column type converts.
type classes uint8

const (
	numericText classes = 1 << iota
	integer
	wholeReal
	otherReal
)

// convertedBy follows SQLite's rules for the affinity of a declared type, in their order.
func convertedBy(declared string) classes {
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(Fold(declared), word) })
	}
	switch {
	case has("int"):
	case has("char", "clob", "text"):
		return integer | wholeReal | otherReal
	case has("blob"), declared == "":
		return 0
	case has("real", "floa", "doub"): //nolint:misspell // SQLite looks for these four letters
		return numericText | integer
	}
	return numericText | wholeReal
}

// LooksNumeric reports whether numeric affinity makes a number of text.
func LooksNumeric(text []byte) bool {
	text, _, _ = bytes.Cut(text, []byte{0}) // SQLite reads no further
	text = bytes.Trim(text, " \t\n\v\f\r")
	if len(text) == 0 || text[0] > '9' || len(bytes.TrimLeft(text, "0123456789.+-eE")) > 0 {
		return false
	}
	_, err := strconv.ParseFloat(string(text), 64)
	return !errors.Is(err, strconv.ErrSyntax)
}

var usualType = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^((big|small|tiny)?int|integer|n?(var)?char|text|blob|real|float|double|numeric|decimal|boolean|date|datetime|time|timestamp)( ?\(\d+(, ?\d+)?\))?$`)
})

// typeName quotes all but the usual types, since a declared type may be any
// text, such as PRIMARY KEY. SQLite reports it without the quotes.
func typeName(declared string) string {
	if usualType().MatchString(Fold(declared)) {
		return declared
	}
	return quote(declared)
}
