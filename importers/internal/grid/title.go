package grid

import (
	"slices"
	"strings"
)

// This file tells a title from a header. A wrong guess would cost the real
// header and a row of data, so a row is a title only on evidence; in doubt it
// stays, and a note says which flag would remove it.

// MaxTitleRows is the height of the tallest title that ordinary evidence can set apart.
const MaxTitleRows = 20

// TitleRows returns how many rows at the top of sample lie above the header.
// With ragged set, having fewer fields than the rows below counts as evidence.
func TitleRows(sample []Row, headerRows int, ragged bool) int {
	widest := 0
	for _, row := range sample {
		widest = max(widest, len(row.texts()))
	}
	n := 0
	for n < len(sample) && (isSparse(sample[n:], widest) || headerRows == 1 && isCaption(sample[n:], widest)) {
		n++
	}
	if n == 0 || headerRows == 0 || sample[0].spellsBlanks() {
		return 0
	}
	above, table := sample[:n], sample[n:]
	if len(table) > 0 && (n <= MaxTitleRows && isTitle(above, table, headerRows, ragged) || isPreamble(above, table)) {
		return n
	}
	if widest == 1 {
		n = soleTitleRows(sample)
		if n > 0 && sample[n].afterBlank {
			return n
		}
	}
	// Rows that are quite empty are no header, unless only numbers follow.
	n = slices.IndexFunc(sample, func(row Row) bool { return len(row.texts()) > 0 || row.Broken != nil })
	if n < 0 || !slices.ContainsFunc(sample[n].texts(), func(text string) bool { return !isNumber(text) }) {
		return 0
	}
	return n
}

// soleTitleRows is TitleRows for a single column, where only the words can tell.
func soleTitleRows(sample []Row) int {
	top := sample[:min(len(sample)-1, MaxTitleRows)]
	return max(0, slices.IndexFunc(top, func(row Row) bool { return row.HasUsualName() }))
}

// isSparse reports whether the first of the rows holds too little to be a header:
// one cell, or a few that form a label or stand apart.
func isSparse(from []Row, widest int) bool {
	texts := from[0].texts()
	if from[0].Broken != nil || len(texts) < 2 {
		return from[0].Broken == nil
	}
	isLabel := len(texts) < widest && strings.ContainsAny(texts[0], ":：")
	apart := len(from) > 1 && (from[1].afterBlank || len(from[1].texts()) == 0)
	return isLabel || 2*len(texts) <= widest && apart
}

// isCaption reports whether the first of the rows is a title with a few more
// cells, such as a date, above a header that names every column. Only rows of
// one cell, such as a unit, may stand between them.
func isCaption(from []Row, widest int) bool {
	texts := from[0].texts()
	if from[0].Broken != nil || len(texts) == 0 || 2*len(texts) > widest {
		return false
	}
	table := from[1:]
	for len(table) > 0 && table[0].Broken == nil && len(table[0].texts()) < 2 {
		table = table[1:]
	}
	if !isPlainHeader(table) || len(table[0].texts()) < widest {
		return false
	}
	isApart := len(table) < len(from)-1
	return isProse(texts[0]) || isApart && table[0].HasUsualName() && !from[0].HasUsualName()
}

// isTitle weighs the evidence that the rows above are a title, and table begins with its header.
func isTitle(above, table []Row, headerRows int, ragged bool) bool {
	header := table[0]
	var lines []string
	short := ragged
	for _, row := range above {
		texts := row.texts()
		if len(texts) > 0 {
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

// isPreamble is isTitle for many rows of any kind, such as the notes of a bank's
// statement. They prove nothing themselves, so the table must be plain to see.
func isPreamble(above, table []Row) bool {
	const fewRows = 3
	if len(above) < fewRows || len(table) <= fewRows || above[0].HasUsualName() {
		return false
	}
	filled := len(slices.DeleteFunc(slices.Clone(table), func(row Row) bool { return len(row.texts()) < 2 }))
	return isPlainHeader(table) && 3*filled > 2*len(table)
}
