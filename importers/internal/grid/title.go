package grid

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file tells a title from a header. A wrong guess would cost the real
// header and a row of data, so a row is a title only on evidence; in doubt it
// stays, and the report says which flag would remove it.

// MaxTitleRows is the height of the tallest title that is skipped unasked.
const MaxTitleRows = 20

// TitleRows returns how many rows at the top of sample lie above the header.
// With ragged set, having fewer fields than the rows below counts as evidence.
func TitleRows(sample []Row, headerRows int, ragged bool) int {
	widest := 0
	for _, row := range sample {
		widest = max(widest, len(row.texts()))
	}
	n := 0
	for n < len(sample) && isSparse(sample[n:], widest) {
		n++
	}
	if n == 0 || headerRows == 0 || sample[0].spellsBlanks() {
		return 0
	}
	if n <= MaxTitleRows && n < len(sample) && isTitle(sample[:n], sample[n:], headerRows, ragged) {
		return n
	}
	if widest == 1 {
		if n := soleTitleRows(sample); n > 0 && sample[n].afterBlank {
			return n
		}
	}
	// Rows that are quite empty are no header, unless only numbers follow.
	n = slices.IndexFunc(sample, func(row Row) bool { return len(row.texts()) > 0 || row.Broken != nil })
	if n < 0 || all(sample[n].texts(), isNumber) {
		return 0
	}
	return n
}

// soleTitleRows is TitleRows for a single column, where only the words can tell.
func soleTitleRows(sample []Row) int {
	top := sample[:min(len(sample)-1, MaxTitleRows)]
	return max(0, slices.IndexFunc(top, func(row Row) bool { return slices.ContainsFunc(row.texts(), isUsualName) }))
}

// isSparse reports whether the first of the rows holds too little to be a header:
// one cell, or a few that form a label or stand apart.
func isSparse(from []Row, widest int) bool {
	texts := from[0].texts()
	if from[0].Broken != nil || len(texts) < 2 {
		return from[0].Broken == nil
	}
	apart := len(from) > 1 && (from[1].afterBlank || len(from[1].texts()) == 0)
	return len(texts) < widest && strings.ContainsAny(texts[0], ":：") || 2*len(texts) <= widest && apart
}

// isTitle weighs the evidence that the rows above are a title, and table begins with its header.
func isTitle(above, table []Row, headerRows int, ragged bool) bool {
	header := table[0]
	var lines []string
	short := ragged
	for _, row := range above {
		if texts := row.texts(); len(texts) > 0 {
			lines = append(lines, strings.Join(texts, " "))
		}
		short = short && len(row.Cells) < header.Reach()
	}
	prose := len(lines) > 0 && isProse(lines[0])
	gap := header.afterBlank || len(above[len(above)-1].texts()) == 0
	top := table[:min(len(table), 10)] // further down there may be footnotes
	wide := len(slices.DeleteFunc(slices.Clone(top), func(row Row) bool { return len(row.texts()) < 2 }))
	switch {
	case header.Broken != nil || 2*wide <= len(top):
		return false
	case !prose && len(lines) > 0 && (len(lines) >= wide || isUsualName(lines[0])):
		return false
	case prose && (gap || short):
		return true
	case headerRows > 1: // the upper row of a header may be sparse too
		return gap || short || prose && len(table) > 1 && isWordy(table[1], table[2:])
	}
	return isWordy(header, table[1:]) && (gap || prose || short && header.Reach() > 2 || standsOut(header, table[1:]))
}

// doubts returns notes on a header that may be a title, data, or the first of two.
func doubts(header Row, body []Row, width int) []string {
	sole := soleTitleRows(slices.Concat([]Row{header}, body))
	switch named := len(header.texts()); {
	case len(body) == 0:
	case width == 1 && sole > 0:
		return []string{fmt.Sprintf("line %d is taken as the header; if line %d is, pass --skip-rows %d",
			header.Line, body[sole-1].Line, body[sole-1].Line-1)}
	case named <= 1 && width > 2 && !header.spellsBlanks():
		return []string{fmt.Sprintf("line %d is taken as the header, but names %d of %d columns; if it is a title, pass --skip-rows %d",
			header.Line, named, width, body[0].Line-1)}
	case slices.ContainsFunc(header.texts(), isNumber) && !isWordy(header, body) && !standsOut(header, body):
		return []string{fmt.Sprintf("line %d is taken as the header, but looks like data; if it is, pass --header-rows 0", header.Line)}
	case len(body) > 3 && len(body[0].texts()) > 1 && isWordy(body[0], body[1:]) && wordsOverFigures(body[0], body[1:]) > 1:
		return []string{fmt.Sprintf("line %d is taken as data, but looks like a second header; if it is, pass --header-rows 2", body[0].Line)}
	}
	return nil
}

// isWordy reports whether row could name the columns of body: it has no
// number but years, and few cells with digits where the body has them too.
func isWordy(row Row, body []Row) bool {
	alike := 0
	for i, cell := range row.Cells {
		switch text := strings.TrimSpace(cell.String()); {
		case isYear(text):
		case isNumber(text):
			return false
		case hasDigit(text) && hasFigures(body, i):
			alike++
		}
	}
	return alike == 0 || alike <= wordsOverFigures(row, body)
}

// standsOut reports whether row differs from body as a header would.
func standsOut(row Row, body []Row) bool {
	return wordsOverFigures(row, body) > 0 || slices.ContainsFunc(row.texts(), isUsualName)
}

// isUsualName reports whether text is a name that columns often have.
func isUsualName(text string) bool {
	is := func(word string) bool { return strings.EqualFold(text, word) }
	endsIn := func(word string) bool { return strings.HasSuffix(text, word) }
	return slices.ContainsFunc([]string{"name", "id", "address", "code", "date"}, is) ||
		slices.ContainsFunc([]string{"名稱", "名称", "姓名", "地址", "代碼", "代码", "編號", "编号", "日期", "電話", "电话"}, endsIn)
}

// wordsOverFigures counts the cells of row that have no digit, although those below them do.
func wordsOverFigures(row Row, body []Row) (n int) {
	for i, cell := range row.Cells {
		if len(cell.Data) > 0 && !hasDigit(cell.String()) && hasFigures(body, i) {
			n++
		}
	}
	return n
}

// hasFigures reports whether nearly every value in a column of body has a digit.
func hasFigures(body []Row, column int) bool {
	values, figures := 0, 0
	for _, row := range body {
		if column < len(row.Cells) && len(row.Cells[column].Data) > 0 {
			if values++; bytes.ContainsFunc(row.Cells[column].Data, unicode.IsDigit) {
				figures++
			}
		}
	}
	return 5*figures > 4*values
}

// isProse reports whether text reads more like a title than like a column's name.
func isProse(text string) bool {
	han, digits := 0, 0
	for _, c := range text {
		if unicode.Is(unicode.Han, c) {
			han++
		} else if unicode.IsDigit(c) {
			digits++
		}
	}
	last, _ := utf8.DecodeLastRuneInString(text)
	return han > 6 || len(strings.Fields(text)) > 2 || digits > 2 && !isNumber(text) ||
		strings.ContainsAny(text, ":：") || text[0] == '#' && len(text) > 2 || han > 1 && strings.ContainsRune("表冊册單单錄录", last)
}

func hasDigit(text string) bool { return strings.ContainsFunc(text, unicode.IsDigit) }

// isNumber also takes in dates and telephone numbers.
func isNumber(text string) bool {
	return hasDigit(text) && !strings.ContainsFunc(text, unicode.IsLetter)
}

func isYear(text string) bool {
	return len(text) == 4 && "1900" <= text && text <= "2099" && isNumber(text)
}

func all(texts []string, is func(string) bool) bool {
	return !slices.ContainsFunc(texts, func(text string) bool { return !is(text) })
}
