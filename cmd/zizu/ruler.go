package main

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/zizu-records/zizu/importers"
)

// This file draws records under a ruler, as a COBOL editor has it: + at every fifth
// position, and the tens at every tenth.
//
//	   1    5
//	  |----|+----1----
//	1 |0001|王小明
//
// A position takes as many columns of the screen as its widest glyph needs.

// A drawing is the records of a layout, with the place of each position on an endless line.
type drawing struct {
	layout *importers.InferredLayout
	marks  map[int]string // before the first position of each field
	left   []int          // of each position with its mark, and of the end
	margin int            // the width of the records' numbers
}

// drawRecords draws in bands that fit the screen.
func drawRecords(l *importers.InferredLayout) string {
	d := newDrawing(l)
	var b strings.Builder
	for from := 0; from < l.RecordLength; {
		to := d.endOfBand(from)
		b.WriteString("\n")
		b.WriteString(d.starts(from, to))
		b.WriteString(d.line("", from, to, tick))
		for _, r := range l.Examples {
			b.WriteString(d.line(number(r.Number), from, to, func(at int) string { return showPrivate(r.Glyphs[at]) }))
		}
		from = to
	}
	return b.String()
}

func newDrawing(l *importers.InferredLayout) *drawing {
	d := &drawing{layout: l, marks: map[int]string{}, left: make([]int, l.RecordLength+1)}
	for _, f := range l.Fields {
		d.marks[f.Start-1] = "|"
		if f.Doubt != "" {
			d.marks[f.Start-1] = "?"
		}
	}
	for _, r := range l.Examples {
		d.margin = max(d.margin, len(number(r.Number)))
	}
	for at := range l.RecordLength {
		width := 1
		for _, r := range l.Examples {
			spills := at+1 < l.RecordLength && r.Glyphs[at+1] == "" // into the place of its second byte
			if !spills {
				width = max(width, runewidth.StringWidth(showPrivate(r.Glyphs[at])))
			}
		}
		d.left[at+1] = d.left[at] + len(d.marks[at]) + width
	}
	return d
}

// endOfBand returns where a band ends: with a field, if one does on the screen.
func (d *drawing) endOfBand(from int) int {
	const spare = 2 // for the space after the margin, and a character that spills
	to := from + 1
	lastField := 0
	for ; to < d.layout.RecordLength; to++ {
		if d.marks[to] != "" {
			lastField = to
		}
		if d.left[to+1]-d.left[from] > screenWidth-d.margin-spare {
			return cmp.Or(lastField, to)
		}
	}
	return to
}

func tick(at int) string {
	position := at + 1
	switch position % 10 {
	case 0:
		return strconv.Itoa(position / 10 % 10)
	case 5:
		return "+"
	}
	return "-"
}

// line draws the marks and glyphs of a band.
func (d *drawing) line(label string, from, to int, glyph func(at int) string) string {
	var b strings.Builder
	used := 0
	for at := from; at < to; at++ {
		text := d.marks[at] + glyph(at)
		if text == "" {
			continue
		}
		gap := max(0, d.left[at]-d.left[from]-used)
		b.WriteString(strings.Repeat(" ", gap) + text)
		used += gap + runewidth.StringWidth(text)
	}
	return d.labelled(label, b.String())
}

// starts writes above each field where it begins, as far as there is room.
func (d *drawing) starts(from, to int) string {
	text := ""
	for at := from; at < to; at++ {
		column := d.left[at] - d.left[from] + len(d.marks[at])
		if at == from || d.marks[at] != "" && len(text) < column {
			text += strings.Repeat(" ", column-len(text)) + strconv.Itoa(at+1)
		}
	}
	return d.labelled("", text)
}

func (d *drawing) labelled(label, text string) string {
	return strings.TrimRight(fmt.Sprintf("%*s %s", d.margin, label, text), " \u3000") + "\n"
}
