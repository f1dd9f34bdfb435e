// Package wording puts counts and pieces of an input into messages.
package wording

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/charset"
)

// Count returns "1 row" or "2 rows".
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// List joins the first of the items with commas, and counts the rest.
func List(items []string) string {
	const shown = 12
	if len(items) <= shown {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
}

// Excerpt quotes the start of text, made printable.
func Excerpt(text []byte) string { return `"` + Shorten(bytes.TrimSpace(text), 40) + `"` }

// Shorten returns up to n characters of text, made printable.
func Shorten(text []byte, n int) string {
	end := 0
	for ; n > 0 && end < len(text); n-- {
		_, size := chars.Next(text[end:])
		end += size
	}
	if end < len(text) {
		return charset.Printable(text[:end]) + "…"
	}
	return charset.Printable(text)
}
