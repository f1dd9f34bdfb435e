package chars

import (
	"bytes"
	"slices"
	"testing"
	"unicode/utf8"
)

func FuzzSplitAndJoin(f *testing.F) {
	for _, s := range []string{"aé台𠀀", "\xed\xa0\x80", "\xc0\x80", "\xe0\x9f\xbf", "\xf4\x90\x80\x80", "\xf0\x8f\xbf\xbf", "\xe5\x8f"} {
		f.Add([]byte(s))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var joined []byte
		var list []rune
		for rest := text; len(rest) > 0; {
			c, size := Next(rest)
			if want, n := utf8.DecodeRune(rest); want != utf8.RuneError && (c != want || size != n) || c >= Limit {
				t.Fatalf("%x begins with %U in %d bytes", rest, c, size)
			}
			joined, list, rest = Append(joined, c), append(list, c), rest[size:]
		}
		if !bytes.Equal(joined, text) || Skip(text, Count(text)) != len(text) || !slices.Equal(Split(make([]rune, len(text)), text), list) {
			t.Fatalf("%x came back as %x", text, joined)
		}
	})
}
