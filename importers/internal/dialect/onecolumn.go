package dialect

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/internal/delimited"
)

// DoubtOneColumn returns the doubt, if any, about a text that d reads as one
// column. It tries delimiters that are never taken unasked, since a single
// column may well hold them.
func (t Text) DoubtOneColumn(ctx context.Context, d delimited.Dialect, header []grid.Row) (*Doubt, error) {
	const fewRows = 3
	if len(header) == 0 {
		return nil, nil
	}
	splits, err := t.splits(ctx, d, signsIn(string(header[0].Raw)))
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(splits, func(s split) bool { return s.isPlain() && s.rows >= fewRows })
	if i < 0 {
		return nil, nil
	}
	likelier := splits[i]
	doubt := &Doubt{Text: fmt.Sprintf("it is read as one column, but %q parts the header and the rows alike into %d; if that is the delimiter, pass --delimiter '%s'",
		likelier.delimiter, likelier.width, SpellDelimiter(likelier.delimiter))}
	if likelier.isConvincing() {
		doubt.Kind = "doubtful delimiters"
	}
	return doubt, nil
}

// signsIn returns the runs of signs, and the kinds of space, that could part a line.
func signsIn(line string) []string {
	const inWords = `"'-./_`
	found := strings.FieldsFunc(line, func(c rune) bool {
		return unicode.In(c, unicode.L, unicode.N, unicode.M, unicode.Z, unicode.Ps, unicode.Pe) || strings.ContainsRune(inWords, c)
	})
	for _, space := range []string{" ", "\u3000"} {
		if strings.Contains(line, space) {
			found = append(found, space)
		}
	}
	slices.Sort(found)
	found = slices.Compact(found)
	return found[:min(len(found), mostTried)]
}

// isConvincing tells a split such as id~name~town from a single column such as from~to.
func (a split) isConvincing() bool {
	const (
		seldomInValues = delimited.Common + "^¦§│"
		oftenInValues  = ":：&+*×=% 、\u3000"
	)
	switch {
	case utf8.RuneCountInString(a.delimiter) > 1, strings.Contains(seldomInValues, a.delimiter):
		return true
	case strings.Contains(oftenInValues, a.delimiter):
		return false
	}
	return a.width > 2 || a.usual > 1
}
