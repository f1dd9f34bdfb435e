package dialect

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/grid"
)

// This file doubts a delimiter that may be only a part of the real one, or more than it.

// doubtLongerDelimiter speaks up if each delimiter of the sample has the same spaces or signs around it.
func (w *Watch) doubtLongerDelimiter() *Doubt {
	sample := slices.Concat(w.table.Header, w.table.Body)
	if len(sample) < 2 || sample[0].Reach() < 2 || w.dialect.Padded {
		return nil
	}
	delimiter := w.dialect.Delimiter
	longer := shortestRunWith(string(sample[0].Raw), delimiter)
	if longer == "" || longer == delimiter || !canDelimit(w.dialect, longer) {
		return nil
	}
	for _, row := range sample {
		within := bytes.Count(row.Raw, []byte(longer)) * strings.Count(longer, delimiter)
		if within == 0 || within != len(row.Cells)-1 {
			return nil
		}
	}
	return &Doubt{Text: fmt.Sprintf("every %q comes as a part of %q; if that is the delimiter, pass --delimiter '%s'",
		delimiter, longer, SpellDelimiter(longer))}
}

// shortestRunWith returns the shortest run of signs and spaces in line that holds delimiter, if any does.
func shortestRunWith(line, delimiter string) (shortest string) {
	for run := range strings.FieldsFuncSeq(line, func(c rune) bool { return !strings.ContainsRune(signs+" ", c) }) {
		if strings.Contains(run, delimiter) && (shortest == "" || len(run) < len(shortest)) {
			shortest = run
		}
	}
	return shortest
}

// doubtWrapping speaks up if the delimiter is a shorter one between two quotes, as in ~a~^~b~.
func (w *Watch) doubtWrapping() *Doubt {
	delimiter := w.dialect.Delimiter
	if len(delimiter) != 3 || delimiter[0] != delimiter[2] || delimiter[0] == delimiter[1] || !isSign(delimiter[:1]) {
		return nil
	}
	quote := []byte(delimiter[:1])
	isBare := func(row grid.Row) bool { return !bytes.HasPrefix(row.Raw, quote) || !bytes.HasSuffix(row.Raw, quote) }
	if slices.ContainsFunc(slices.Concat(w.table.Header, w.table.Body), isBare) {
		return nil
	}
	return &Doubt{Kind: "doubtful delimiters", Text: fmt.Sprintf("every line begins and ends with %q, which is kept as text; if it is a quote, pass --delimiter '%s' --quote '%s'",
		quote, SpellDelimiter(delimiter[1:2]), quote)}
}
