// Package numfmt turns a spreadsheet's number and its format into text.
//
// A format may say what a number means, but never hides any of it. So a date is
// ISO 8601, or in years of the Republic of China if the format is; an identifier
// gets its leading zeros and punctuation; and every other number is written in
// full, without rounding, separators, currency or percent.
package numfmt

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Format is a parsed format code. The zero Format is General.
type Format struct{ sections []section }

// A section is one of a code's alternatives, which semicolons part.
type section struct {
	relation string // with limit, the section's condition, such as "<="
	limit    float64

	date, clock, elapsed bool
	foreign              bool    // its locale has other eras than Taiwan's
	slash                bool    // it has one that is neither quoted nor escaped
	tokens               []token // of a ROC date or a digit mask; otherwise nil
}

// choose returns the first section whose condition, if it has one, n meets.
// The sections for negative numbers and zero only change their looks.
func (f Format) choose(n float64) section {
	for _, s := range f.sections {
		if s.relation == "" ||
			n < s.limit && strings.Contains(s.relation, "<") ||
			n > s.limit && strings.Contains(s.relation, ">") ||
			n == s.limit && strings.Contains(s.relation, "=") {
			return s
		}
	}
	return section{}
}

// AppendNumber adds the text of n to dst. Dates count their days from epoch.
func (f Format) AppendNumber(dst []byte, n float64, epoch Epoch) []byte {
	return f.appendNumber(dst, n, nil, epoch)
}

// AppendDecimal is AppendNumber for a number stored as text, and reports whether
// the text is one. An integer keeps all its digits, even more than a float64 holds.
func (f Format) AppendDecimal(dst, decimal []byte, epoch Epoch) ([]byte, bool) {
	decimal = bytes.TrimSpace(decimal)
	n, err := strconv.ParseFloat(string(decimal), 64)
	if err != nil {
		return dst, false
	}
	if slices.ContainsFunc(bytes.TrimPrefix(decimal, []byte("-")), func(c byte) bool { return c < '0' || c > '9' }) {
		decimal = nil
	}
	return f.appendNumber(dst, n, decimal, epoch), true
}

// appendNumber works out the digits of n unless it is given them.
func (f Format) appendNumber(dst []byte, n float64, digits []byte, epoch Epoch) []byte {
	s := f.choose(n)
	if s.date || s.clock {
		if text, ok := s.appendSerial(dst, n, epoch); ok {
			return text
		}
		s = section{}
	}
	if digits == nil {
		if size := math.Abs(n); n != 0 && !(1e-21 < size && size < 1e21) {
			return strconv.AppendFloat(dst, n, 'G', -1, 64)
		}
		digits = strconv.AppendFloat(make([]byte, 0, 48), n, 'f', -1, 64)
	}
	if s.tokens == nil {
		return append(dst, digits...)
	}
	return appendMasked(dst, digits, s.tokens)
}

// digitMask returns the tokens for the whole part of a number if they make an
// identifier of it: by leading zeros, or by text between its digits.
func digitMask(tokens []token) []token {
	if has(tokens, "?%,") || isScaled(tokens) {
		return nil
	}
	if point := slices.IndexFunc(tokens, func(t token) bool { return t.symbol == '.' }); point >= 0 {
		tokens = tokens[:point]
	}
	tokens = slices.DeleteFunc(tokens, func(t token) bool { return t.symbol == 'g' })
	for i, t := range tokens {
		leads := has(tokens[i+1:], "0#")
		if t.symbol == '0' && (t.count > 1 || leads) ||
			t.symbol == 0 && leads && (has(tokens[:i], "0#") || t.literal[0] == '0') {
			return tokens
		}
	}
	return nil
}

// isScaled reports whether the tokens show an amount in larger units. Excel can only
// divide by thousands, so 45306 is shown as 4.5306萬 or 4萬5306 by text between its digits.
func isScaled(tokens []token) bool {
	afterPoint := false
	for i, t := range tokens {
		if t.symbol != 0 || !has(tokens[:i], "0#") {
			continue
		}
		if strings.ContainsAny(t.literal, "百千万萬亿億兆") || afterPoint && strings.ContainsAny(t.literal, "kKwWM") {
			return true
		}
		afterPoint = afterPoint || t.literal == "."
	}
	return false
}

func appendMasked(dst, digits []byte, mask []token) []byte {
	if digits[0] == '-' {
		dst = append(dst, '-')
		digits = digits[1:]
	}
	whole := len(digits)
	if point := bytes.IndexByte(digits, '.'); point >= 0 {
		whole = point
	}
	places := 0 // that are still to fill
	for _, t := range mask {
		places += t.count
	}
	for _, t := range mask {
		dst = append(dst, t.literal...)
		for range t.count {
			places--
			if take := whole - places; take > 0 { // the first place takes all that are too many
				dst = append(dst, digits[:take]...)
				digits = digits[take:]
				whole = places
			} else if t.symbol == '0' {
				dst = append(dst, '0')
			}
		}
		if places == 0 {
			dst = append(dst, digits...)
			digits = nil
		}
	}
	return dst
}
