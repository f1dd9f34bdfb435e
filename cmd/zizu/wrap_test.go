package main

import (
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"
	"pgregory.net/rapid"
)

func TestWrappedTextFitsAndLosesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pieces := rapid.SampledFrom([]string{"word", " ", "  ", "中文", "。", "「", "\n", strings.Repeat("x", 50)})
		text := strings.Join(rapid.SliceOfN(pieces, 0, 80).Draw(t, "pieces"), "")
		wrapped := wrap(text)
		for line := range strings.Lines(wrapped) {
			if runewidth.StringWidth(line) > screenWidth {
				t.Fatalf("%q is too wide", line)
			}
		}
		if strings.Join(strings.Fields(wrapped), "") != strings.Join(strings.Fields(text), "") {
			t.Fatalf("%q became %q", text, wrapped)
		}
	})
}
