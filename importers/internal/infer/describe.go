package infer

import (
	"strings"
	"unicode"
)

// describe says what each field seems to hold.
func (n *inference) describe() {
	const enough = 200 // records
	values := make([][]string, len(n.Fields))
	for k := 0; k < len(n.sample); k += 1 + len(n.sample)/enough {
		rest := n.sample[k].raw
		for i, f := range n.Fields {
			var raw []byte
			raw, rest = n.ruler.Cut(rest, f.Width)
			value := strings.Trim(string(n.decoder.enc.Decode(nil, raw)), blanks)
			if value != "" {
				values[i] = append(values[i], value)
			}
		}
	}
	for i, f := range n.Fields {
		if f.Holds == "" {
			n.Fields[i].Holds = kindOf(values[i])
		}
	}
}

func kindOf(values []string) string {
	count := func(test func(string) bool) (passed int) {
		for _, value := range values {
			if test(value) {
				passed++
			}
		}
		return passed
	}
	switch {
	case len(values) == 0:
		return "blanks"
	case 4*count(hasControl) > len(values):
		return "binary data"
	case most(count(isDate), len(values)):
		return "dates"
	case most(count(isNumber), len(values)):
		return "digits"
	case 2*count(hasHan) > len(values):
		return "Chinese"
	}
	return "text"
}

func isNumber(value string) bool { return strings.Trim(value, "+-0123456789.,") == "" }

func hasControl(value string) bool {
	return strings.ContainsFunc(value, func(c rune) bool { return c != '\t' && unicode.IsControl(c) })
}

func hasHan(value string) bool {
	return strings.ContainsFunc(value, func(c rune) bool { return unicode.Is(unicode.Han, c) })
}
