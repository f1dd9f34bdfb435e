package postgres

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// A spelling is how a source writes the values of a type, where the server writes them otherwise.
//
// A DBF table has the date 20240131. In a column of the type date, the server gives that
// back as 2024-01-31: the same day, but another cell, and so no proof would hold. The
// column's comment therefore ends with a line that names the spelling, and a Cursor obeys it.
//
// The names are stored in users' databases, so they may never change.
type spelling struct {
	name string
	oid  uint32 // of the type

	// respell turns the server's text into the source's cell. It may use the room in spare.
	respell func(spare *[]byte, text []byte) rows.Value
}

const spellingPrefix = "zizu reads this column as "

var (
	compactDates  = &spelling{"YYYYMMDD", oidDate, respellDate}
	letterTruths  = &spelling{"T or F", oidBool, respellAsLetter}
	digitTruths   = &spelling{"1 or 0", oidBool, respellAsDigit}
	sqliteNumbers = &spelling{"integers and reals", oidNumeric, respellNumber}
)

// comment returns a column's, with the line that names s. A nil spelling has no line.
func (s *spelling) comment(before string) string {
	if s == nil {
		return before
	}
	if before != "" {
		before += "\n"
	}
	return before + spellingPrefix + s.name
}

// spellingIn returns the one that a comment names for a column of the given type, or nil.
func spellingIn(comment string, oid uint32) *spelling {
	lastLine := comment[strings.LastIndexByte(comment, '\n')+1:]
	for _, s := range []*spelling{compactDates, letterTruths, digitTruths, sqliteNumbers} {
		if s.oid == oid && lastLine == s.comment("") {
			return s
		}
	}
	return nil
}

func respellDate(spare *[]byte, text []byte) rows.Value {
	if len(text) != len("2024-01-31") { // such as infinity, which somebody has put there since
		return rows.Value{Data: text}
	}
	*spare = append((*spare)[:0], text[:4]...)
	*spare = append(*spare, text[5], text[6], text[8], text[9])
	return rows.Value{Data: *spare}
}

func respellAsLetter(spare *[]byte, text []byte) rows.Value {
	return rows.Value{Data: truth(spare, text, 'T', 'F')}
}

func respellAsDigit(spare *[]byte, text []byte) rows.Value {
	return rows.Value{Kind: rows.Integer, Data: truth(spare, text, '1', '0')}
}

func truth(spare *[]byte, text []byte, yes, no byte) []byte {
	*spare = append((*spare)[:0], no)
	if string(text) == "t" {
		(*spare)[0] = yes
	}
	return *spare
}

// respellNumber does as SQLite does in a NUMERIC column: 10.00 is the integer 10, and
// 10.50 the real 10.5. A number that neither kind would hold exactly stays text.
func respellNumber(spare *[]byte, text []byte) rows.Value {
	digits := text
	if bytes.ContainsRune(text, '.') {
		digits = bytes.TrimSuffix(bytes.TrimRight(text, "0"), []byte("."))
	}
	if _, err := strconv.ParseInt(string(digits), 10, 64); err == nil {
		return rows.Value{Kind: rows.Integer, Data: digits}
	}
	if v, err := realValue(spare, digits, 64); err == nil && bytes.Equal(v.Data, digits) {
		return v
	}
	return rows.Value{Data: text}
}
