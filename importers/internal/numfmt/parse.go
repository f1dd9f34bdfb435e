package numfmt

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// maxCode is far beyond Excel's 255 characters, and bounds the work for one cell.
const maxCode = 1024

// A token is literal text, or a run of one of the symbols 0 # . % y e g m d h s.
// Minutes are m, like months. A symbol of no use here, such as a weekday, is '?'.
type token struct {
	symbol  byte // 0 for a literal
	count   int
	literal string
}

// Parse reads a format code in Excel's notation. What it cannot read is General.
func Parse(code string) Format { return Taiwan.Parse(code) }

// Parse is [Parse] for a workbook of the region, which holds unless the code names a locale.
func (r Region) Parse(code string) Format {
	if len(code) > maxCode {
		return Format{}
	}
	var f Format
	for more := true; more; {
		s := section{foreign: r != Taiwan}
		code, more = s.parse(code)
		s.classify()
		f.sections = append(f.sections, s)
	}
	return f
}

// parse reads up to the next semicolon, and returns what follows it.
func (s *section) parse(code string) (rest string, more bool) {
	for code != "" {
		var text string
		switch code[0] {
		case ';':
			return code[1:], true
		case '"':
			text, code, _ = strings.Cut(code[1:], `"`)
		case '[':
			var tag string
			tag, code, _ = strings.Cut(code[1:], "]")
			s.bracket(strings.ToLower(tag))
		case '\\':
			text, code = cutRune(code[1:])
		case '_', '*': // blank space and fill
			_, code = cutRune(code[1:])
		default:
			text, code = s.bare(code)
		}
		if text != "" {
			s.tokens = append(s.tokens, token{literal: text})
		}
	}
	return "", false
}

func cutRune(s string) (first, rest string) {
	_, size := utf8.DecodeRuneInString(s)
	return s[:size], s[size:]
}

// bare reads one unquoted symbol, or returns one character that is none.
func (s *section) bare(code string) (literal, rest string) {
	for _, word := range [...]string{"general", "g/通用格式", "am/pm", "a/p", "上午/下午", "e+", "e-"} {
		if len(code) < len(word) || !strings.EqualFold(code[:len(word)], word) {
			continue
		}
		rest = code[len(word):]
		if word[0] == 'e' && !strings.HasPrefix(rest, "0") && !strings.HasPrefix(rest, "#") {
			break // a year before a hyphen, not an exponent
		}
		s.add('?')
		return "", rest
	}
	literal, rest = cutRune(code)
	switch symbol := strings.ToLower(literal); {
	case strings.ContainsAny(symbol, "0#.%,yegmdhs"):
		s.add(symbol[0])
	case strings.ContainsAny(symbol, "?@a"):
		s.add('?')
	default:
		s.slash = s.slash || literal == "/"
		return literal, rest
	}
	return "", rest
}

func (s *section) add(symbol byte) {
	if last := len(s.tokens) - 1; last >= 0 && s.tokens[last].symbol == symbol {
		s.tokens[last].count++
		return
	}
	s.tokens = append(s.tokens, token{symbol: symbol, count: 1})
}

// bracket reads a locale, a condition or a unit of elapsed time, and ignores a colour.
func (s *section) bracket(tag string) {
	switch {
	case tag == "":
	case tag[0] == '$':
		_, locale, _ := strings.Cut(tag, "-")
		if locale != "" {
			s.foreign = !strings.HasSuffix(locale, "404") && !strings.HasPrefix(locale, "zh-tw")
		}
	case strings.Trim(tag, "hms") == "":
		s.elapsed = true
	case strings.ContainsAny(tag[:1], "<=>"):
		number := strings.TrimLeft(tag, "<=>")
		if limit, err := strconv.ParseFloat(strings.TrimSpace(number), 64); err == nil {
			s.relation = tag[:len(tag)-len(number)]
			s.limit = limit
		}
	}
}

// has reports whether any of the symbols occurs in tokens.
func has(tokens []token, symbols string) bool {
	for _, t := range tokens {
		if t.symbol != 0 && strings.IndexByte(symbols, t.symbol) >= 0 {
			return true
		}
	}
	return false
}

func (s *section) classify() {
	s.clock = s.elapsed || has(s.tokens, "hs")
	s.date = !s.elapsed && (has(s.tokens, "yed") || !s.clock && has(s.tokens, "m"))
	switch {
	case s.date && has(s.tokens, "e") && !s.foreign:
		s.tokens = rocLayout(s.tokens)
	case s.date || s.clock || s.slash: // in a number, a bare slash makes a fraction
		s.tokens = nil
	default:
		s.tokens = digitMask(s.tokens)
	}
}
