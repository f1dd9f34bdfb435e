package main

import (
	"strings"
	"testing"
)

func TestTableAlignsWideText(t *testing.T) {
	got := table("lr", [][]string{{"column", "L"}, {"地址", "12"}, {"a\x1b[2J", "3"}})
	if want := "  column     L\n  地址      12\n  a\\x1b[2J   3\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestRowsOnATerminalCannotControlIt(t *testing.T) {
	var screen strings.Builder
	w := &escaper{w: &screen}
	for _, b := range []byte("台\x1b]0;x\a\n北\r\n") { // a byte at a time, to split the characters
		if _, err := w.Write([]byte{b}); err != nil {
			t.Fatal(err)
		}
	}
	if got := screen.String(); strings.ContainsAny(got, "\x1b\a\r") || !strings.HasPrefix(got, `台\x1b]0;x`) || !strings.HasSuffix(got, "\n北\n") {
		t.Errorf("got %q", got)
	}
}
