package codetable

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/internal/textlist"
)

// ASCII is spelled text, in an alphabet of this many letters.
const asciiLetters = 128

func TestDifferencesOfTheWorkedExample(t *testing.T) {
	var got []string
	eachDifference(textlist.Of("abc", "abfa", "abfab", "b", "bb"), 2, 0, 5, func(d *difference) {
		line := fmt.Sprintf("keep %d", d.kept)
		if d.branches {
			line += fmt.Sprintf(", gap %d after %c", d.gap, d.old)
		}
		got = append(got, line+fmt.Sprintf(", %q", d.rest))
	})
	want := []string{
		`keep 0, "abc"`,
		`keep 2, gap 2 after c, "a"`,
		`keep 4, "b"`,
		`keep 0, gap 0 after a, ""`,
		`keep 0, "bb"`, // it opens the second block
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestShareModeFollowsTheEndAtWhichPhrasesDiffer(t *testing.T) {
	var early, late []string
	for i := range 500 {
		filler := strings.Repeat("x", i*i%23)
		early = append(early, fmt.Sprintf("%03d%s", i, filler))
		for last := range 4 {
			late = append(late, fmt.Sprintf("%03d%s%d", i, filler, last))
		}
	}
	for want, phrases := range [][]string{lettersKept: early, lettersDropped: late} {
		if got, _ := chooseModel(textlist.Of(phrases...), 7, asciiLetters); got != shareMode(want) {
			t.Errorf("phrases like %q got mode %d, want %d", phrases[5], got, want)
		}
	}
}

func TestACommonEndingBecomesOneToken(t *testing.T) {
	var names textlist.List
	for i := range 2000 {
		names.Append(fmt.Appendf(nil, "%d Limited", i*7919%10007))
	}
	tokens := learnTokens(&names, asciiLetters)
	if symbols := tokens.split(nil, []byte(" Limited")); len(symbols) != 1 {
		t.Errorf("the ending takes %d symbols", len(symbols))
	}
	if symbols := tokens.split(nil, []byte("xyz")); !slices.Equal(symbols, []uint32{'x', 'y', 'z', asciiLetters}) {
		t.Errorf("letters that no name has are split as %v", symbols)
	}
}
