package patterns

import (
	"slices"
	"testing"

	"github.com/zizu-records/zizu/record"
)

func TestSentences(t *testing.T) {
	columns := []Column{
		{Name: "郵遞區號", Length: 1, Patterns: []record.Pattern{{Kind: record.PatternFollows, Position: 1, Column: 2, Exceptions: 68}}},
		{Name: "{object}\n", Length: 3, Patterns: []record.Pattern{
			{Kind: record.PatternCounts, Position: 1},
			{Kind: record.PatternNarrowed, Position: 2, Column: 2},
			{Kind: record.PatternConstant, Position: 3, Exceptions: 9},
		}},
		{Length: 2, Patterns: []record.Pattern{{Kind: record.PatternShared, Column: 1}}},
	}
	for lang, want := range map[string][]string{
		"en": {
			`郵遞區號 follows {object}\n, except in 7% of rows`,
			`the start of {object}\n takes the next value with each row`,
			`part 2 of {object}\n is narrowed down by another part of it`,
			`the end of {object}\n has one value, except in under 1% of rows`,
			`#3 shares a code table with 郵遞區號`,
		},
		"zh-TW": {
			`「郵遞區號」可由「{object}\n」推得，但有 7% 的列例外`,
			`「{object}\n」的開頭逐列依序排列`,
			`「{object}\n」的第 2 部分的範圍可由同欄的其他部分縮小`,
			`「{object}\n」的結尾只有一種值，但有不到 1% 的列例外`,
			`「#3」與「郵遞區號」共用代碼表`,
		},
	} {
		if got := Sentences(columns, 1000, lang); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", lang, got, want)
		}
	}
}
