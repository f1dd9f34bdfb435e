package postgres

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/zizu-records/zizu/record/rows"
)

// A sqlType is one that a loaded column may have.
type sqlType struct {
	name string // as it stands in SQL; never a user's text

	// keeps reports whether a value that is not NULL would come back as the same cell.
	keeps func(rows.Value) bool

	spelling *spelling // in which it would; nil for the server's own
}

func (t sqlType) spelled(s *spelling) sqlType {
	t.spelling = s
	return t
}

const textName = "text"

// typesFor returns the types that stand for a declared one, the closest first.
// Only PostgreSQL means sizes by its names: an INTEGER or a REAL elsewhere has 64 bits.
func (c *conn) typesFor(declared string, native bool) []sqlType {
	base, sizes := splitType(declared)
	has := func(word string) bool { return strings.Contains(base, word) }
	switch {
	case native && base == "smallint":
		return []sqlType{integerType(base, 16)}
	case native && base == "integer":
		return []sqlType{integerType(base, 32)}
	case native && base == "real":
		return []sqlType{realType(base, 32)}
	case strings.HasSuffix(declared, "[]"), has("interval"), has("point"), has("range"):
		return nil
	case has("int"):
		return []sqlType{integerType("bigint", 64)}
	case has("real"), has("float"), has("double"):
		return []sqlType{realType("double precision", 64)}
	case base == "numeric", base == "decimal", base == "number":
		return numericTypes(sizes)
	case base == "blob", base == "bytea":
		return []sqlType{blobType()}
	case has("char") && len(sizes) == 1 && sizes[0] > 0:
		return []sqlType{c.varcharType(sizes[0]), textType()}
	case has("char"), has("text"), has("clob"):
		return []sqlType{textType()}
	}
	return fixedFormTypes(base)
}

// splitType turns "NUMERIC(10, 2)" into "numeric" and its two sizes.
func splitType(declared string) (base string, sizes []int) {
	before, rest, _ := strings.Cut(strings.ToLower(declared), "(")
	inside, after, _ := strings.Cut(rest, ")")
	for field := range strings.SplitSeq(inside, ",") {
		if n, err := strconv.Atoi(strings.TrimSpace(field)); err == nil {
			sizes = append(sizes, n)
		}
	}
	return strings.Join(strings.Fields(before+" "+after), " "), sizes
}

// fixedFormTypes is typesFor for the types whose cells have a fixed form.
func fixedFormTypes(base string) []sqlType {
	const day, clock = "2006-01-02", "15:04:05.999999"
	switch base {
	case "date":
		return []sqlType{timeType("date", day), timeType("date", "20060102").spelled(compactDates)}
	case "time", "time without time zone":
		return []sqlType{timeType("time", clock)}
	case "datetime", "timestamp", "timestamp without time zone":
		return []sqlType{timeType("timestamp", day+" "+clock)}
	case "timestamptz", "timestamp with time zone":
		return []sqlType{timeType("timestamptz", day+" "+clock+"+00")}
	case "bool", "boolean":
		return []sqlType{
			booleanType(rows.Text, "t", "f"),
			booleanType(rows.Text, "T", "F").spelled(letterTruths),
			booleanType(rows.Integer, "1", "0").spelled(digitTruths),
		}
	case "uuid":
		return []sqlType{textual("uuid", isUUID)}
	}
	return nil
}

func booleanType(kind rows.Kind, yes, no string) sqlType {
	return sqlType{name: "boolean", keeps: func(v rows.Value) bool {
		return v.Kind == kind && (string(v.Data) == yes || string(v.Data) == no)
	}}
}

// textual returns a type whose values come back as text.
func textual(name string, keeps func(text []byte) bool) sqlType {
	return sqlType{name: name, keeps: func(v rows.Value) bool { return v.Kind == rows.Text && keeps(v.Data) }}
}

func textType() sqlType { return textual(textName, func([]byte) bool { return true }) }

func blobType() sqlType {
	return sqlType{name: "bytea", keeps: func(v rows.Value) bool { return v.Kind == rows.Blob }}
}

func (c *conn) varcharType(length int) sqlType {
	const longest = 10 << 20
	if length > longest {
		return textType()
	}
	count := utf8.RuneCount
	if c.holdsBytes() {
		count = func(text []byte) int { return len(text) }
	}
	return textual(fmt.Sprintf("varchar(%d)", length), func(text []byte) bool { return count(text) <= length })
}

func integerType(name string, bits int) sqlType {
	return sqlType{name: name, keeps: func(v rows.Value) bool {
		if v.Kind != rows.Integer {
			return false
		}
		var room [20]byte
		n, err := strconv.ParseInt(string(v.Data), 10, bits)
		return err == nil && bytes.Equal(strconv.AppendInt(room[:0], n, 10), v.Data)
	}}
}

func realType(name string, bits int) sqlType {
	var spare []byte
	return sqlType{name: name, keeps: func(v rows.Value) bool {
		back, err := realValue(&spare, v.Data, bits)
		return err == nil && back.Equal(v)
	}}
}

// numericTypes returns numeric with the declared precision and scale, if any, and without.
// Each comes twice: for the text of a DBF table, and for the numbers of SQLite.
func numericTypes(sizes []int) []sqlType {
	const mostDigits = 1000
	plain := []sqlType{textual("numeric", isDecimal), numbersType("numeric", isDecimal)}
	sizes = append(sizes, 0, 0)
	precision, scale := sizes[0], sizes[1]
	if precision < 1 || precision > mostDigits || scale < 0 || scale > precision {
		return plain
	}
	fits := func(text []byte) bool {
		whole, fraction := countDigits(text)
		return isDecimal(text) && whole <= precision-scale && fraction <= scale
	}
	fills := func(text []byte) bool { // the server would add zeros to a shorter fraction
		_, fraction := countDigits(text)
		return fraction == scale && fits(text)
	}
	name := fmt.Sprintf("numeric(%d,%d)", precision, scale)
	return append([]sqlType{textual(name, fills), numbersType(name, fits)}, plain...)
}

// countDigits returns how many a number needs before its point, and has after it.
func countDigits(text []byte) (whole, fraction int) {
	before, after, _ := bytes.Cut(bytes.TrimLeft(text, "-0"), []byte("."))
	return len(before), len(after)
}

// numbersType returns a type of decimals whose values come back as integers and reals.
func numbersType(name string, fits func(text []byte) bool) sqlType {
	var spare []byte
	return sqlType{name: name, spelling: sqliteNumbers, keeps: func(v rows.Value) bool {
		return v.Kind != rows.Text && fits(v.Data) && respellNumber(&spare, v.Data).Equal(v)
	}}
}

// isDecimal reports whether text is a number as the type numeric writes it: -0.50 is,
// and 007, .5, +1, 1e3 and -0 are not.
func isDecimal(text []byte) bool {
	const mostDigits = 16383 // after the point
	digits, negative := bytes.CutPrefix(text, []byte("-"))
	whole, fraction, hasPoint := bytes.Cut(digits, []byte("."))
	switch {
	case !isDigits(whole), hasPoint && !isDigits(fraction), len(digits) > mostDigits:
		return false
	case whole[0] == '0' && len(whole) > 1:
		return false
	}
	return !negative || len(bytes.Trim(digits, "0.")) > 0
}

func isDigits(text []byte) bool {
	return len(text) > 0 && !bytes.ContainsFunc(text, func(c rune) bool { return c < '0' || c > '9' })
}

func timeType(name, layout string) sqlType {
	return textual(name, func(text []byte) bool {
		t, err := time.Parse(layout, string(text))
		return err == nil && t.Format(layout) == string(text) && !bytes.HasPrefix(text, []byte("0000")) // there was no year 0
	})
}

func isUUID(text []byte) bool {
	b, err := hex.DecodeString(strings.ReplaceAll(string(text), "-", ""))
	return err == nil && len(b) == 16 && string(text) == fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}
