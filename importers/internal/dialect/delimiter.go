package dialect

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/record/rows"
)

// ParseDelimiter returns the character that --delimiter or --from stands for, if any.
func ParseDelimiter(value, format string) (string, error) {
	named := map[string]string{"tab": "\t", `\t`: "\t", "comma": ",", "semicolon": ";", "pipe": "|", "space": " "}
	value = cmp.Or(named[strings.ToLower(value)], value)
	switch {
	case value == "" && format == "tsv":
		return "\t", nil
	case value == "" || isDelimiter(value):
		return value, nil
	}
	return "", rows.Errorf(rows.ErrOption, "%q cannot be a delimiter", value).
		WithHint("--delimiter takes the word tab, or one character that is not a quote or a line end.")
}

func isDelimiter(s string) bool {
	return utf8.ValidString(s) && utf8.RuneCountInString(s) == 1 && !strings.ContainsAny(s, "\"\r\n")
}

// DeclaredDelimiter returns the delimiter that a first line such as "sep=;" names.
func DeclaredDelimiter(head []byte) string {
	end := bytes.IndexAny(head, "\r\n")
	if end < len("sep=") || !bytes.EqualFold(head[:4], []byte("sep=")) {
		return ""
	}
	_, size := utf8.DecodeRune(head[4:end])
	// A spreadsheet that saves the line again pads it like any other.
	if delimiter := string(head[4 : 4+size]); isDelimiter(delimiter) && len(bytes.Trim(head[4:end], delimiter)) == 0 {
		return delimiter
	}
	return ""
}

// A reading is how the top of the text looks when split by one delimiter.
type reading struct {
	delimiter string
	fit       float64 // the share of rows that agree with the header
	titles    int     // rows above the header
	quotes    int     // left in the header's names
	width     int
}

// compare puts the better reading first.
func (a reading) compare(b reading) int {
	isTab := func(r reading) int { return strings.Count(r.delimiter, "\t") } // tabs are seldom part of a name
	return cmp.Or(cmp.Compare(b.fit, a.fit), a.titles-b.titles, a.quotes-b.quotes, isTab(b)-isTab(a), b.width-a.width)
}

// DetectDelimiter returns the delimiter under which the rows agree best with the header.
func (t Text) DetectDelimiter(ctx context.Context, o grid.Options) (string, error) {
	usual := ","
	if t.Ext == ".tsv" || t.Ext == ".tab" {
		usual = "\t"
	}
	var readings []reading
	for delimiter := range strings.SplitSeq(delimited.Common, "") {
		// A limit that is hit under the right delimiter will be hit again, and reported then.
		sample, err := t.Grid(delimiter).Sample(ctx, o)
		if err != nil && !errors.Is(err, rows.ErrData) {
			return "", err
		}
		if r, ok := weigh(sample, o, delimiter, delimiter == usual); ok {
			readings = append(readings, r)
		}
	}
	if len(readings) == 0 {
		return usual, nil
	}
	slices.SortStableFunc(readings, reading.compare)
	best := readings[0]
	if len(readings) == 1 || best.compare(readings[1]) != 0 || best.delimiter == usual && t.Ext == ".csv" {
		return best.delimiter, nil
	}
	a, b := best.delimiter, readings[1].delimiter
	return "", rows.Errorf(rows.ErrData, "the delimiter is in doubt: %q and %q both give %d columns", a, b, best.width).
		WithHint("Pass --delimiter '%s' or --delimiter '%s'.", a, b)
}

// weigh judges a sample that was split by delimiter. One that is not the usual
// delimiter may be a mere character in a single column, and has more to prove.
func weigh(sample []grid.Row, o grid.Options, delimiter string, usual bool) (r reading, ok bool) {
	r.delimiter = delimiter
	if o.SkipRows == nil {
		r.titles = grid.TitleRows(sample, o.HeaderHeight(), usual || delimiter == "\t")
	}
	table := sample[r.titles:]
	if len(table) == 0 || len(table[0].Cells) < 2 {
		return r, false
	}
	r.width = len(table[0].Cells)
	for _, cell := range table[0].Cells {
		r.quotes += bytes.Count(cell.Data, []byte(`"`))
	}
	split := 0
	for _, row := range table {
		if len(row.Cells) < 2 || row.Broken != nil {
			continue
		}
		if split++; len(row.Cells) == r.width && !row.Mended {
			r.fit++
		} else if row.Reach() <= r.width {
			r.fit += 0.5
		}
	}
	r.fit /= float64(len(table))
	return r, usual || 2*split > len(table)
}
