package main

import (
	"strings"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"
)

// screenWidth is the columns that a terminal can be counted on to have.
const screenWidth = 80

// wrap ends each line of text, and breaks those that are wider than the screen.
// The rest of an indented line is indented further.
func wrap(text string) string {
	var b strings.Builder
	for line := range strings.SplitSeq(text, "\n") {
		indent := ""
		if strings.HasPrefix(line, " ") {
			indent = "    "
		}
		b.WriteString(wrapLine(line, indent))
	}
	return b.String()
}

func wrapLine(line, indent string) string {
	var b strings.Builder
	for runewidth.StringWidth(line) > screenWidth {
		end := breakPoint(line, len(indent))
		b.WriteString(strings.TrimRight(line[:end], " ") + "\n")
		line = indent + strings.TrimLeft(line[end:], " ")
	}
	return b.String() + line + "\n"
}

// breakPoint returns the last place on the screen, beyond the first few bytes, where a line may end:
// at a space, or after a Chinese character unless punctuation follows. If there is none, it is the screen's edge.
func breakPoint(line string, beyond int) int {
	edge := len(runewidth.Truncate(line, screenWidth, ""))
	for end := edge; end > beyond; {
		before, size := utf8.DecodeLastRuneInString(line[:end])
		after, _ := utf8.DecodeRuneInString(line[end:])
		mayPart := runewidth.RuneWidth(before) == 2 && !strings.ContainsRune("「（", before) && !strings.ContainsRune("，。、；：」）", after)
		if after == ' ' || mayPart {
			return end
		}
		end -= size
	}
	return edge
}
