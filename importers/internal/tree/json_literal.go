package tree

import (
	"bytes"
	"strconv"

	"github.com/zizu-records/zizu/record/rows"
)

// setLiteral gives the item the value that word spells, and reports whether it spells one.
func (it *item) setLiteral(word []byte) bool {
	it.value = rows.Value{Data: word}
	switch string(word) {
	case "true", "false", "NaN", "Infinity", "-Infinity":
		return true
	case "null":
		it.value = rows.Value{Kind: rows.Null, Data: word[:0]}
		return true
	case "9e999": // infinity, as SQLite and package exporters write it
		it.value = rows.Value{Kind: rows.Real, Data: append(word[:0], "+Inf"...)}
		return true
	case "-9e999":
		it.value = rows.Value{Kind: rows.Real, Data: append(word[:0], "-Inf"...)}
		return true
	}
	if !isNumber(word) {
		return false
	}
	it.value.Kind = kindOfNumber(word)
	it.isInText = it.value.Kind == rows.Text
	return true
}

// isNumber follows JSON's grammar, in which 007 and .5 are none.
func isNumber(word []byte) bool {
	word = bytes.TrimPrefix(word, []byte("-"))
	rest, ok := cutDigits(word)
	if !ok || word[0] == '0' && len(word)-len(rest) > 1 {
		return false
	}
	if len(rest) > 0 && rest[0] == '.' {
		rest, ok = cutDigits(rest[1:])
	}
	if ok && len(rest) > 1 && (rest[0] == 'e' || rest[0] == 'E') {
		rest = rest[1:]
		if rest[0] == '+' || rest[0] == '-' {
			rest = rest[1:]
		}
		rest, ok = cutDigits(rest)
	}
	return ok && len(rest) == 0
}

func cutDigits(s []byte) (rest []byte, found bool) {
	rest = s
	for len(rest) > 0 && '0' <= rest[0] && rest[0] <= '9' {
		rest = rest[1:]
	}
	return rest, len(rest) < len(s)
}

// kindOfNumber returns Text for a number that a database would round, were it given as one.
func kindOfNumber(number []byte) rows.Kind {
	const exactDigits = 15 // which any float64 holds
	if !bytes.ContainsAny(number, ".eE") && string(number) != "-0" {
		if _, err := strconv.ParseInt(string(number), 10, 64); err != nil {
			return rows.Text
		}
		return rows.Integer
	}
	if len(number) <= exactDigits && !bytes.ContainsAny(number, "eE") {
		return rows.Real
	}
	x, err := strconv.ParseFloat(string(number), 64)
	if err != nil {
		return rows.Text
	}
	// Programs print a float64 with the fewest digits that restore it, or with a fixed number.
	digits := significant(number)
	for _, precision := range []int{-1, min(len(digits), 17) - 1} {
		if bytes.Equal(digits, significant(strconv.AppendFloat(nil, x, 'e', precision, 64))) {
			return rows.Real
		}
	}
	return rows.Text
}

// significant returns a number's digits, without its exponent and the zeros at either end.
func significant(number []byte) []byte {
	exponent := bytes.IndexAny(number, "eE")
	if exponent >= 0 {
		number = number[:exponent]
	}
	return bytes.Trim(bytes.ReplaceAll(number, []byte("."), nil), "-0")
}
