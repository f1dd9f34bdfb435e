package infer

import (
	"slices"

	"github.com/zizu-records/zizu/internal/flat"
)

// A packed number has a digit in each half of a byte, and a sign in the last half:
// −100 is 00 00 10 0D. Such numbers must be found first, since their bytes would pass
// for halves of characters. They show as a column of signs after columns of digit pairs.

// A byteColumn says what every record has at one position.
type byteColumn struct {
	isPair bool // of decimal digits
	isLast bool // a digit and a sign
	isText bool // no byte is a control, as the leading digits of a number are
}

func byteColumns(records []record, host bool) []byteColumn {
	shortest := len(records[0].raw)
	for _, r := range records {
		shortest = min(shortest, len(r.raw))
	}
	columns := slices.Repeat([]byteColumn{{true, true, true}}, shortest)
	for _, r := range records {
		for at, b := range r.raw[:shortest] {
			c := &columns[at]
			isShift := host && (b == shiftOut || b == shiftIn)
			c.isPair = c.isPair && b>>4 <= 9 && b&0xF <= 9
			c.isLast = c.isLast && flat.IsPacked(r.raw[at:at+1])
			c.isText = c.isText && (b >= ' ' || isShift)
		}
	}
	return columns
}

// findPacked returns the fields that hold packed numbers in all of some records, in order.
func findPacked(records []record, host bool) []Field {
	const widest = 10 // COBOL has 18 digits
	if len(records) < fewRows {
		return nil
	}
	columns := byteColumns(records, host)
	var found []Field
	for last, c := range columns {
		if !c.isLast {
			continue
		}
		start := last
		for start > 0 && last-start+1 < widest && columns[start-1].isPair {
			start--
		}
		// The blanks and digits of the field before are pairs of digits too.
		for start <= last && columns[start].isText {
			start++
		}
		if start <= last {
			found = append(found, Field{Start: start, Width: last + 1 - start})
		}
	}
	return found
}
