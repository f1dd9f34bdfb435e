package grid

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file says what a cell looks like: a title, a column's name, or a value.

// isUsualName reports whether text is a name that columns often have.
func isUsualName(text string) bool {
	is := func(word string) bool { return strings.EqualFold(text, word) }
	endsIn := func(word string) bool { return strings.HasSuffix(text, word) }
	return slices.ContainsFunc([]string{"name", "id", "address", "code", "date"}, is) ||
		slices.ContainsFunc([]string{"名稱", "名称", "姓名", "地址", "代碼", "代码", "編號", "编号", "日期", "電話", "电话"}, endsIn)
}

// UsualNames counts the cells that are names which columns often have.
func (r *Row) UsualNames() int { return column(r.texts()).count(isUsualName) }

// HasUsualName reports whether any cell is such a name.
func (r *Row) HasUsualName() bool { return r.UsualNames() > 0 }

// isProse reports whether text reads more like a title than like a column's name.
func isProse(text string) bool {
	han := 0
	for _, c := range text {
		if unicode.Is(unicode.Han, c) {
			han++
		}
	}
	last, _ := utf8.DecodeLastRuneInString(text)
	isLong := han > 6 || len(strings.Fields(text)) > 2
	isDated := countDigits(text) > 2 && !isNumber(text)
	isRemark := strings.ContainsAny(text, ":：") || text[0] == '#' && len(text) > 2
	namesList := han > 1 && strings.ContainsRune("表冊册單单錄录", last)
	return isLong || isDated || isRemark || namesList
}

func hasDigit(text string) bool { return strings.ContainsFunc(text, unicode.IsDigit) }

func countDigits(text string) (n int) {
	for _, c := range text {
		if unicode.IsDigit(c) {
			n++
		}
	}
	return n
}

func hasHan(text string) bool {
	return strings.ContainsFunc(text, func(c rune) bool { return unicode.Is(unicode.Han, c) })
}

// isNumber also takes in dates and telephone numbers.
func isNumber(text string) bool {
	return hasDigit(text) && !strings.ContainsFunc(text, unicode.IsLetter)
}

func isYear(text string) bool {
	return len(text) == 4 && "1900" <= text && text <= "2099" && isNumber(text)
}

// column is the values of one column of a sample that are not empty.
type column []string

func columnOf(body []Row, i int) column {
	var values column
	for _, row := range body {
		if i < len(row.Cells) && len(row.Cells[i].Data) > 0 {
			values = append(values, row.Cells[i].String())
		}
	}
	return values
}

func (c column) count(is func(string) bool) (n int) {
	for _, value := range c {
		if is(value) {
			n++
		}
	}
	return n
}

// mostly reports whether more than four values in five are so.
func (c column) mostly(is func(string) bool) bool { return 5*c.count(is) > 4*len(c) }

// isWordy reports whether row could name the columns of body: it has no
// number but years, and few cells with digits where the body has them too.
func isWordy(row Row, body []Row) bool {
	alike := 0
	for i, cell := range row.Cells {
		text := string(bytes.TrimSpace(cell.Data))
		switch {
		case isYear(text):
		case isNumber(text):
			return false
		case hasDigit(text) && columnOf(body, i).mostly(hasDigit):
			alike++
		}
	}
	return alike == 0 || alike <= wordsOver(row, body, hasDigit)
}

// standsOut reports whether row differs from body as a header would.
func standsOut(row Row, body []Row) bool {
	return wordsOver(row, body, hasDigit) > 0 || row.HasUsualName()
}

// wordsOver counts the cells of row that have no digit, although those below them are mostly figures.
func wordsOver(row Row, body []Row, isFigure func(string) bool) (n int) {
	for i, cell := range row.Cells {
		if len(cell.Data) > 0 && !hasDigit(cell.String()) && columnOf(body, i).mostly(isFigure) {
			n++
		}
	}
	return n
}

// isPlainHeader reports whether the first of the rows names the columns of the
// others beyond fair doubt.
func isPlainHeader(table []Row) bool {
	if len(table) < 2 || table[0].Broken != nil || len(table[0].texts()) < 2 {
		return false
	}
	header, body := table[0], table[1:]
	named := header.HasUsualName()
	return isWordy(header, body) && (named || wordsOver(header, body, isNumber) > 0) && !recurs(header, body)
}

// recurs reports whether any cell of row comes again in its column, as names do not.
func recurs(row Row, body []Row) bool {
	for i, cell := range row.Cells {
		if slices.Contains(columnOf(body, i), cell.String()) {
			return true
		}
	}
	return false
}
