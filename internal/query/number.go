package query

import (
	"bytes"
	"math"
	"strconv"

	"modernc.org/sqlite/vtab"

	"github.com/zizu-records/zizu/internal/sqlitedb"
)

// A number has one form for all that SQLite holds equal, such as 7, 7.0 and '07'.
type number struct {
	whole int64
	other float64 // 0 for a whole number that fits
}

func numberOf(f float64) number {
	if f == math.Trunc(f) && f >= math.MinInt64 && f < 1<<63 {
		return number{whole: int64(f)}
	}
	return number{other: f}
}

func (n number) float() float64 { return float64(n.whole) + n.other }

func (n number) append(dst []byte) []byte {
	if n.other == 0 {
		return strconv.AppendInt(dst, n.whole, 10)
	}
	return strconv.AppendFloat(dst, n.other, 'g', -1, 64)
}

// number returns what a value is under numeric affinity, if that makes it a number.
func (s *session) number(v vtab.Value) (_ number, ok bool, _ error) {
	switch v := v.(type) {
	case int64:
		return number{whole: v}, true, nil
	case float64:
		return numberOf(v), true, nil
	case string:
		return s.parseNumber([]byte(v))
	}
	return number{}, false, nil
}

// parseNumber leaves all but the plainest numbers to SQLite, which may round otherwise than Go.
func (s *session) parseNumber(text []byte) (_ number, ok bool, _ error) {
	const exactDigits = 15
	if !sqlitedb.LooksNumeric(text) {
		return number{}, false, nil
	}
	if whole, err := strconv.ParseInt(string(text), 10, 64); err == nil {
		return number{whole: whole}, true, nil
	}
	if f, err := strconv.ParseFloat(string(text), 64); err == nil && len(text) <= exactDigits && !bytes.ContainsAny(text, "eE") {
		return numberOf(f), true, nil
	}
	v, err := s.db.Cast(string(text), "NUMERIC")
	if err != nil {
		return number{}, false, err
	}
	return s.number(v)
}

// text returns what a value is under text affinity, unless it is NULL or a blob.
func (s *session) text(v vtab.Value) (_ string, ok bool, _ error) {
	switch v := v.(type) {
	case string:
		return v, true, nil
	case int64:
		return strconv.FormatInt(v, 10), true, nil
	case float64:
		text, err := s.db.Cast(v, "TEXT")
		if err != nil {
			return "", false, err
		}
		return s.text(text)
	}
	return "", false, nil
}
