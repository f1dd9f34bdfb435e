package grid

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// This file tests the row that was taken as the header against the rows below it.

// UsualFields returns the number of cells that three rows in four have, or 0.
func UsualFields(sample []Row) int {
	counts := map[int]int{}
	for _, row := range sample {
		counts[len(row.Cells)]++
	}
	for fields, n := range counts {
		if 4*n >= 3*len(sample) {
			return fields
		}
	}
	return 0
}

// laterHeader returns the line of a row in delimited text that is a likelier header
// than the first, or 0. That row has as many fields as those below, and the first has not.
func laterHeader(sample []Row) int64 {
	for i := 1; i < len(sample)-1; i++ {
		table := sample[i:]
		fields := len(table[0].Cells)
		isShorter := fields < sample[0].Reach()
		isLonger := table[0].Reach() > len(sample[0].Cells)
		if (isShorter || isLonger) && UsualFields(table[1:]) == fields && isPlainHeader(table) {
			return table[0].Line
		}
	}
	return 0
}

// noteOnHeader returns a note on a header that may be a title, data, or the first of two.
func noteOnHeader(header Row, body []Row, width int) string {
	if len(body) == 0 {
		return ""
	}
	names := header.texts()
	next := body[0]
	sole := soleTitleRows(slices.Concat([]Row{header}, body))
	switch {
	case width == 1 && sole > 0:
		later := body[sole-1].Line
		return fmt.Sprintf("line %d is taken as the header; if line %d is, pass --skip-rows %d", header.Line, later, later-1)
	case len(names) <= 1 && width > 2 && !header.spellsBlanks():
		return fmt.Sprintf("line %d is taken as the header, but names %d of %d columns; if it is a title, pass %s",
			header.Line, len(names), width, skipTitleFlag(body))
	case slices.ContainsFunc(names, isNumber) && !isWordy(header, body) && !standsOut(header, body), resembles(header, body):
		return fmt.Sprintf("line %d is taken as the header, but looks like data; if it is, pass --header-rows 0", header.Line)
	case !isSecondHeader(body):
		return ""
	case beginsLikeTitle(header), len(names) < len(next.texts()):
		return fmt.Sprintf("line %d is taken as data, but looks like a header; if line %d is a title, pass --skip-rows %d, and if both name the columns, --header-rows 2",
			next.Line, header.Line, next.Line-1)
	}
	return fmt.Sprintf("line %d is taken as data, but looks like a second header; if it is, pass --header-rows 2", next.Line)
}

// skipTitleFlag returns the flag that skips to the first row of body with several cells.
func skipTitleFlag(body []Row) string {
	i := slices.IndexFunc(body, func(row Row) bool { return len(row.texts()) > 1 })
	if i < 0 {
		return "--skip-rows with the number of lines above the header"
	}
	return fmt.Sprintf("--skip-rows %d", body[i].Line-1)
}

func beginsLikeTitle(row Row) bool {
	first := strings.TrimSpace(row.Cells[0].String())
	return first != "" && isProse(first)
}

// isSecondHeader asks for more than a word above an address, which may lack a number by chance.
func isSecondHeader(body []Row) bool {
	const fewRows = 3
	if len(body) <= fewRows || !isPlainHeader(body) {
		return false
	}
	return wordsOver(body[0], body[1:], hasDigit) > 1 || body[0].UsualNames() > 1
}

// resembles reports whether row looks like the rows of body, although it may have no number.
// Each cell votes. One that is plainly like its column counts twice. One that is unlike it
// counts threefold, since a name often shares something with its values, as 村里 ends like 一心里.
func resembles(row Row, body []Row) bool {
	const fewRows = 3
	if row.HasUsualName() {
		return false
	}
	alike, unlike := 0, 0
	for i, cell := range row.Cells {
		values := columnOf(body, i)
		text := cell.String()
		switch {
		case text == "" || len(values) == 0 || isYear(text):
		case values.isPlainlyLike(text):
			alike += 2
		case len(body) < fewRows:
		case values.differsFrom(text):
			unlike++
		case values.isLike(text):
			alike++
		}
	}
	return alike > 3*unlike
}

// isPlainlyLike reports whether text has more in common with the column's values than a
// name would: a long number, as they have, or at some length, the same Chinese start or end.
func (c column) isPlainlyLike(text string) bool {
	const (
		longNumber = 6 // digits
		longName   = 6 // characters
	)
	if countDigits(text) >= longNumber && c.mostly(func(value string) bool { return countDigits(value) >= longNumber }) {
		return true
	}
	chars := []rune(text)
	if len(chars) < longName {
		return false
	}
	start := string(chars[:3])          // such as 臺北市
	end := string(chars[len(chars)-2:]) // such as 公司
	return slices.ContainsFunc(c, func(value string) bool {
		return hasHan(start) && strings.HasPrefix(value, start) || hasHan(end) && strings.HasSuffix(value, end)
	})
}

// differsFrom reports whether text would be the odd one out in the column.
func (c column) differsFrom(text string) bool {
	length := utf8.RuneCountInString(text)
	nearInLength := func(value string) bool {
		n := utf8.RuneCountInString(value)
		return 4*max(n-length, length-n) < max(n, length)
	}
	if slices.Contains(c, text) {
		return false
	}
	return c.mostly(func(value string) bool { return hasDigit(value) != hasDigit(text) }) ||
		c.mostly(func(value string) bool { return hasHan(value) != hasHan(text) }) ||
		c.count(nearInLength) == 0
}

// isLike reports whether text has something telling in common with the column's values.
func (c column) isLike(text string) bool {
	if slices.Contains(c, text) || hasDigit(text) && c.mostly(hasDigit) {
		return true
	}
	// One Chinese character, such as a surname or 里, says as much as a few letters.
	const telling = 3 // bytes
	if len(text) <= telling {
		return false
	}
	sharing := c.count(func(value string) bool {
		return strings.HasPrefix(value, text[:telling]) || strings.HasSuffix(value, text[len(text)-telling:])
	})
	return sharing > 1 && 20*sharing >= len(c)
}
