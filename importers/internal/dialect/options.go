package dialect

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/record/rows"
)

// None is the value of --quote or --escape for text that has no such character.
const None = "none"

const maxDelimiterChars = 16

// ParseDelimiter returns the text that a value of --delimiter stands for.
func ParseDelimiter(value string) string {
	named := map[string]string{"tab": "\t", "comma": ",", "semicolon": ";", "pipe": "|", "space": " "}
	if len(value) < 2 {
		return value
	}
	spelled := regexp.MustCompile(`\\t|\\x[0-7][[:xdigit:]]`).ReplaceAllStringFunc(value, func(escape string) string {
		c, _, _, _ := strconv.UnquoteChar(escape, 0) // the pattern allows only what is valid
		return string(c)
	})
	return cmp.Or(named[strings.ToLower(value)], spelled)
}

// SpellDelimiter returns a value of --delimiter that can be typed, for any delimiter.
func SpellDelimiter(delimiter string) string {
	if delimiter == "\t" {
		return "tab"
	}
	var spelled strings.Builder
	for _, c := range delimiter {
		switch {
		case c == '\t':
			spelled.WriteString(`\t`)
		case c < ' ' || c == 0x7F:
			fmt.Fprintf(&spelled, `\x%02x`, c)
		default:
			spelled.WriteRune(c)
		}
	}
	return spelled.String()
}

// Given returns the dialect that the options describe. Its delimiter is empty unless one is given.
func Given(delimiter, quote, escape string) (delimited.Dialect, error) {
	d := delimited.CSV(delimiter)
	switch {
	case quote == None:
		d.Quote = 0
	case isSign(quote):
		d.Quote = quote[0]
		d.Padded = true
	case quote != "":
		return d, rows.Errorf(rows.ErrOption, "%q cannot be a quote", quote).
			WithHint(`--quote takes one punctuation mark in ASCII, such as "'", or the word none.`)
	}
	switch {
	case escape == "" || escape == None:
	case !isSign(escape):
		return d, rows.Errorf(rows.ErrOption, "%q cannot be an escape character", escape).
			WithHint(`--escape takes one punctuation mark in ASCII, such as '\', or the word none.`)
	case escape[0] != d.Quote: // a quote always escapes itself
		d.Escape = escape[0]
	}
	if delimiter != "" && !canDelimit(d, delimiter) {
		return d, rows.Errorf(rows.ErrOption, "%q cannot be a delimiter", delimiter).
			WithHint("--delimiter takes the word tab, or up to %d characters, with no line end, quote or escape character among them.", maxDelimiterChars)
	}
	return d, nil
}

func isSign(s string) bool {
	return len(s) == 1 && s[0] < utf8.RuneSelf && (unicode.IsPunct(rune(s[0])) || unicode.IsSymbol(rune(s[0])))
}

// canDelimit reports whether delimiter goes with the quote and the escape character of d.
func canDelimit(d delimited.Dialect, delimiter string) bool {
	holds := func(b byte) bool { return b != 0 && strings.IndexByte(delimiter, b) >= 0 }
	if holds('\r') || holds('\n') || holds(d.Quote) || holds(d.Escape) {
		return false
	}
	return utf8.ValidString(delimiter) && utf8.RuneCountInString(delimiter) <= maxDelimiterChars
}

// declaredDelimiter returns the delimiter that a first line such as "sep=;" names.
func declaredDelimiter(head []byte) string {
	const prefix, longest = "sep=", 64
	end := bytes.IndexAny(head[:min(len(head), longest)], "\r\n")
	if end <= len(prefix) || !bytes.EqualFold(head[:len(prefix)], []byte(prefix)) {
		return ""
	}
	declared := string(head[len(prefix):end])
	_, size := utf8.DecodeRuneInString(declared)
	delimiter := declared[:size]
	// A spreadsheet that saves the line again pads it like any other.
	if !canDelimit(delimited.CSV(""), delimiter) || strings.Trim(declared, delimiter) != "" {
		return ""
	}
	return delimiter
}
