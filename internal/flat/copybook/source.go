package copybook

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// In fixed form, a line has a sequence number in columns 1 to 6, an indicator in
// column 7, code up to column 72, and a remark after that. In free form it is all code.
const (
	sequenceColumns = 6
	lastCodeColumn  = 72
	cardColumns     = 80
	tabStop         = 8
)

// word is a name, a keyword, a picture, a literal with its quotes, or the period that ends an entry.
type word struct {
	text string
	line int
}

// splitLines also knows the line end of EBCDIC, and cards that have none.
func splitLines(text string) []string {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u0085", "\n", "\x1A", "").Replace(text)
	lines := strings.Split(text, "\n")
	if len(lines) == 1 && len(text)%cardColumns == 0 {
		lines = nil
		for text != "" {
			var card string
			card, text = cutColumns(text, cardColumns)
			lines = append(lines, card)
		}
	}
	for i, line := range lines {
		lines[i] = expandTabs(line)
	}
	return lines
}

func expandTabs(line string) string {
	var expanded strings.Builder
	for _, c := range line {
		if c == '\t' {
			expanded.WriteString(strings.Repeat(" ", tabStop-expanded.Len()%tabStop))
		} else {
			expanded.WriteRune(c)
		}
	}
	return expanded.String()
}

// cutColumns parts a line after so many columns. A Chinese character takes two.
func cutColumns(line string, columns int) (before, after string) {
	const firstWide = 0x2E80
	for i, c := range line {
		if columns <= 0 {
			return line[:i], line[i:]
		}
		columns--
		if c >= firstWide {
			columns--
		}
	}
	return line, ""
}

// looksFixed reports whether no entry begins where fixed form has its sequence numbers.
func looksFixed(lines []string) bool {
	early := regexp.MustCompile(`^ {0,6}\d\d? +[^\d *]`)
	return !slices.ContainsFunc(lines, early.MatchString)
}

// scanner gathers the words of a copybook.
type scanner struct {
	words []word
	quote rune // that will close the last word, a literal that has reached the end of its line
}

func scan(lines []string, fixed bool) ([]word, *Error) {
	var s scanner
	for i, line := range lines {
		indicator := " "
		if fixed {
			line, _ = cutColumns(line, lastCodeColumn)
			_, line = cutColumns(line, sequenceColumns)
			indicator, line = cutColumns(line, 1)
		}
		code := strings.TrimSpace(line)
		switch {
		case strings.ContainsAny(indicator, "*/Dd"): // a comment, or a line for debugging
		case indicator == "$" || isDirective(code):
			if !setsForm(code) {
				return nil, errorAt(i+1, "the directive %q is not supported", code)
			}
		case indicator != " " && indicator != "-" && indicator != "":
			return nil, errorAt(i+1, "column 7 has %q, which is no indicator", indicator)
		case saysNothing(code, fixed):
		case s.quote != 0 && indicator != "-":
			return nil, s.errOpenLiteral()
		default:
			s.addLine(code, i+1, indicator == "-")
		}
	}
	if s.quote != 0 {
		return nil, s.errOpenLiteral()
	}
	return s.words, nil
}

func isDirective(code string) bool {
	return strings.HasPrefix(code, ">>") || strings.HasPrefix(strings.ToUpper(code), "$SET")
}

// setsForm reports whether a directive only chooses fixed or free form, which the lines show anyway.
func setsForm(directive string) bool { return strings.Contains(strings.ToUpper(directive), "SOURCE") }

// saysNothing reports whether a line's code is empty, a comment, or meant for the printer.
func saysNothing(code string, fixed bool) bool {
	switch strings.ToUpper(strings.TrimSuffix(code, ".")) {
	case "EJECT", "SKIP1", "SKIP2", "SKIP3":
		return true
	}
	return code == "" || strings.HasPrefix(code, "*>") || !fixed && code[0] == '*'
}

func (s *scanner) errOpenLiteral() *Error {
	return errorAt(s.words[len(s.words)-1].line, "a quote is not closed")
}

// addLine takes the words of a line. The first word of a continuation is the rest of the last one.
func (s *scanner) addLine(code string, line int, continues bool) {
	continues = continues && len(s.words) > 0
	if s.quote != 0 {
		code = strings.TrimPrefix(code, string(s.quote))
	}
	for code != "" && (s.quote != 0 || !strings.HasPrefix(code, "*>")) {
		end := s.endOfWord(code)
		text := code[:end]
		code = strings.TrimSpace(code[end:])
		endsEntry := false
		if s.quote == 0 {
			text, endsEntry = strings.CutSuffix(text, ".")
			text = strings.TrimRight(text, ",;")
		}
		if continues {
			s.words[len(s.words)-1].text += text
		} else if text != "" {
			s.words = append(s.words, word{text, line})
		}
		if endsEntry {
			s.words = append(s.words, word{".", line})
		}
		continues = false
	}
}

// endOfWord returns the offset of the first space that is in no literal.
func (s *scanner) endOfWord(code string) int {
	for i, c := range code {
		switch {
		case c == s.quote:
			s.quote = 0
		case s.quote != 0:
		case c == '"' || c == '\'':
			s.quote = c
		case unicode.IsSpace(c):
			return i
		}
	}
	return len(code)
}

// isName reports whether text can be the name of an item. It allows the :TAG: that a program replaces.
func isName(text string) bool {
	isForeign := func(c rune) bool {
		return c < utf8.RuneSelf && !unicode.IsLetter(c) && !unicode.IsDigit(c) && !strings.ContainsRune("-_:#@$", c)
	}
	return !strings.ContainsFunc(text, isForeign) && strings.Trim(text, "0123456789") != ""
}
