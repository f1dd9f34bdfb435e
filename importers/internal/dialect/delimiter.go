package dialect

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/record/rows"
)

// mostTried bounds the delimiters that are tried beyond the common ones.
const mostTried = 5

// A split is how the top of the text looks under one delimiter.
type split struct {
	delimiter string
	fit       float64 // the share of rows that agree with the header
	titles    int     // rows above the header
	rows      int     // from the header on
	width     int
	names     int // in the header, that are not empty
	quotes    int // left in those names
}

// compare puts the better split first.
func (a split) compare(b split) int {
	tabs := func(s split) int { return strings.Count(s.delimiter, "\t") } // tabs are seldom part of a name
	return cmp.Or(cmp.Compare(b.fit, a.fit), a.titles-b.titles, a.quotes-b.quotes, tabs(b)-tabs(a), b.width-a.width)
}

// isPlain reports whether the split is too regular to be chance.
func (a split) isPlain() bool { return a.rows > 1 && a.names > 1 && a.fit >= 0.9 }

// Delimiter returns the one that a first line names, or else the one under
// which the rows agree best with the header.
func (t Text) Delimiter(ctx context.Context, d delimited.Dialect) (string, error) {
	declared := declaredDelimiter(t.Head)
	if declared != "" && canDelimit(d, declared) {
		return declared, nil
	}
	common, err := t.splits(ctx, d, strings.Split(delimited.Common, ""))
	if err != nil {
		return "", err
	}
	unusual, err := t.splits(ctx, d, unusualDelimiters(t.Head))
	if err != nil {
		return "", err
	}
	for _, s := range unusual {
		if s.isPlain() && (len(common) == 0 || outdoes(s, common[0])) {
			return s.delimiter, nil
		}
	}
	if len(common) == 0 {
		if !canDelimit(d, t.usualDelimiter()) {
			return "", rows.Errorf(rows.ErrOption, "with this --quote or --escape, the delimiter must be given").WithHint("Pass --delimiter.")
		}
		return t.usualDelimiter(), nil
	}
	best := common[0]
	if len(common) == 1 || best.compare(common[1]) != 0 || best.delimiter == "," && t.Ext == ".csv" {
		return best.delimiter, nil
	}
	a, b := best.delimiter, common[1].delimiter
	return "", rows.Errorf(rows.ErrData, "the delimiter is in doubt: %q and %q both give %d columns", a, b, best.width).
		WithHint("Pass --delimiter '%s' or --delimiter '%s'.", a, b)
}

func (t Text) usualDelimiter() string {
	if t.Ext == ".tsv" || t.Ext == ".tab" {
		return "\t"
	}
	return ","
}

// outdoes reports whether an unusual delimiter is to be preferred to a common
// one. If it holds that one, as "||" holds "|", it need only fit as well.
func outdoes(unusual, common split) bool {
	if strings.Contains(unusual.delimiter, common.delimiter) {
		// Under "|", the header a|b||c has three names. Under "||" it would lose one.
		return unusual.fit >= common.fit && common.width == (unusual.width-1)*strings.Count(unusual.delimiter, common.delimiter)+1
	}
	return unusual.fit > common.fit || unusual.fit == common.fit && unusual.titles < common.titles
}

// unusualDelimiters returns those that are in the most lines of head.
func unusualDelimiters(head []byte) []string {
	lines := map[string]int{}
	for line := range textio.Lines(head) {
		seen := map[string]bool{}
		for _, run := range delimited.UnusualDelimiters(line) {
			seen[string(run)] = true
		}
		for run := range seen {
			lines[run]++
		}
	}
	runs := slices.SortedFunc(maps.Keys(lines), func(a, b string) int {
		return cmp.Or(lines[b]-lines[a], len(a)-len(b), strings.Compare(a, b))
	})
	return runs[:min(len(runs), mostTried)]
}

// splits tries each delimiter, and returns those that make a table, the best first.
func (t Text) splits(ctx context.Context, d delimited.Dialect, delimiters []string) ([]split, error) {
	var found []split
	for _, delimiter := range delimiters {
		if !canDelimit(d, delimiter) {
			continue
		}
		d.Delimiter = delimiter
		// A limit that is hit under the right delimiter will be hit again, and reported then.
		sample, err := t.Grid(d).Sample(ctx, t.Options)
		if err != nil && !errors.Is(err, rows.ErrData) {
			return nil, err
		}
		if s, ok := t.weigh(sample, delimiter); ok {
			found = append(found, s)
		}
	}
	slices.SortStableFunc(found, split.compare)
	return found, nil
}

// weigh judges a sample that was split by delimiter. One that is not the usual
// delimiter may be a mere character in a single column, and has more to prove.
func (t Text) weigh(sample []grid.Row, delimiter string) (s split, ok bool) {
	usual := delimiter == t.usualDelimiter()
	s.delimiter = delimiter
	if t.Options.SkipRows == nil {
		s.titles = grid.TitleRows(sample, t.Options.HeaderHeight(), usual || delimiter == "\t")
	}
	table := sample[s.titles:]
	if len(table) == 0 || len(table[0].Cells) < 2 {
		return s, false
	}
	s.rows = len(table)
	s.width = len(table[0].Cells)
	for _, cell := range table[0].Cells {
		s.names += min(len(cell.Data), 1)
		s.quotes += bytes.Count(cell.Data, []byte(`"`))
	}
	parted := 0
	for _, row := range table {
		if len(row.Cells) < 2 || row.Broken != nil {
			continue
		}
		parted++
		if len(row.Cells) == s.width && !row.Mended {
			s.fit++
		} else if row.Reach() <= s.width {
			s.fit += 0.5
		}
	}
	s.fit /= float64(len(table))
	return s, usual || 2*parted > len(table)
}

// DoubtOneColumn returns the doubt, if any, about a text that d reads as one
// column. It tries delimiters that are never taken unasked, since a single
// column may well hold them.
func (t Text) DoubtOneColumn(ctx context.Context, d delimited.Dialect, header []grid.Row) (*Doubt, error) {
	const (
		fewRows = 3
		inWords = `"'()-./_`    // signs that are no delimiter
		faint   = ":&+ 、\u3000" // signs that a column often holds
	)
	if len(header) == 0 {
		return nil, nil
	}
	name := string(header[0].Raw)
	others := strings.FieldsFunc(name, func(c rune) bool {
		return unicode.In(c, unicode.L, unicode.N, unicode.M, unicode.Z) || strings.ContainsRune(inWords, c)
	})
	others = append(others, " ", "\u3000")
	others = slices.DeleteFunc(others, func(other string) bool { return !strings.Contains(name, other) })
	slices.Sort(others)
	others = slices.Compact(others)
	splits, err := t.splits(ctx, d, others[:min(len(others), mostTried)])
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(splits, func(s split) bool { return s.isPlain() && s.rows >= fewRows })
	if i < 0 {
		return nil, nil
	}
	likelier := splits[i].delimiter
	doubt := &Doubt{Text: fmt.Sprintf("it is read as one column, but %q parts the header and the rows alike into %d; if that is the delimiter, pass --delimiter '%s'",
		likelier, splits[i].width, SpellDelimiter(likelier))}
	if !strings.Contains(faint, likelier) {
		doubt.Kind = "doubtful delimiters"
	}
	return doubt, nil
}
