package dialect

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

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
	usual     int // of those, that columns often have
	quotes    int // left in those names
}

// compare puts the better split first.
func (a split) compare(b split) int {
	tabs := func(s split) int { return strings.Count(s.delimiter, "\t") } // tabs are seldom part of a name
	return cmp.Or(cmp.Compare(b.fit, a.fit), a.titles-b.titles, a.quotes-b.quotes, tabs(b)-tabs(a), b.width-a.width)
}

// isPlain reports whether the split is too regular to be chance.
func (a split) isPlain() bool { return a.rows > 1 && a.names > 1 && a.fit >= 0.9 }

// mayBeChance reports whether the delimiter may be a common one and a sign of the
// value beside it, as in "item|$price". It takes a third column to rule that out.
func (a split) mayBeChance() bool {
	return a.width == 2 && len(a.delimiter) == 2 && a.delimiter != "||" && strings.ContainsAny(a.delimiter, delimited.Common)
}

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
		if s.isPlain() && !s.mayBeChance() && (len(common) == 0 || outdoes(s, common[0])) {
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
		for _, run := range slices.Concat(delimited.UnusualDelimiters(line), compounds(line)) {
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

// signs are those of which a delimiter of several characters is made.
const signs = delimited.Common + "@!~^#$*:&%+=<>"

// compounds returns the runs of signs in line that are built around a common delimiter.
// They are either symmetric, as ",|," and "<|>" are, or two common ones, such as ";;".
// Doubled commas and tabs are left out, since they nearly always mean an empty field.
func compounds(line []byte) [][]byte {
	isCommon := func(b byte) bool { return strings.IndexByte(delimited.Common, b) >= 0 }
	var found [][]byte
	for run := range bytes.FieldsFuncSeq(line, func(c rune) bool { return !strings.ContainsRune(signs, c) }) {
		var ok bool
		switch len(run) {
		case 2:
			ok = isCommon(run[0]) && isCommon(run[1]) && string(run) != ",," && string(run) != "\t\t"
		case 3:
			ok = isCommon(run[1]) && run[0] != run[1] && (run[0] == run[2] || run[0] == '<' && run[2] == '>')
		}
		if ok {
			found = append(found, run)
		}
	}
	return found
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
	s.usual = table[0].UsualNames()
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
