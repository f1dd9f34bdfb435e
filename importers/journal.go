package importers

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/encodings"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/figures"
	"github.com/zizu-records/zizu/internal/tally"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// tableJournal gathers the report for all of a table's inputs.
type tableJournal struct {
	Report
	warnings   tally.Tally
	rejects    *rejects // nil if broken rows go nowhere
	maxRejects *int64
	strict     bool
	several    bool // there is more than one input
}

const strictHint = "Without --strict this is only a warning."

// warn counts e under a kind such as "short rows". Under --strict it returns e, to stop the reading.
func (t *tableJournal) warn(kind string, e *rows.Error) error {
	if t.strict {
		e.Hint = cmp.Or(e.Hint, strictHint)
		return e
	}
	t.warnings.Add(kind, e.Error)
	return nil
}

// warnIfMostRejected does not heed --strict, under which scripts count on --rejects to go on.
func (t *tableJournal) warnIfMostRejected() {
	if t.Rejected <= t.Rows {
		return
	}
	t.warnings.Add("rejected rows", func() string {
		return fmt.Sprintf("most rows were rejected: %s of %s\n"+
			"The delimiter, the header or the layout may be wrong. --max-rejects N stops such a run.",
			figures.Grouped(t.Rejected), figures.Grouped(t.Rejected+t.Rows))
	})
}

// journal takes the findings about one input. Text from the file must be made
// printable before it goes into a message.
type journal struct {
	table  *tableJournal
	report Input
	member string // that is read, if the input is an archive

	// The reader keeps these up to date, so that a message can name its place.
	part string // such as `sheet "2024"`, where the file has several
	line int64  // of the row being read; 0 if the format has no lines

	rows       int64 // delivered so far
	rejected   int64
	titles     int64 // rows above the header, and not blank
	firstTitle string
	rowNotes   int
	grids      int  // whose reading has begun
	dropBroken bool // a broken row does not stop the reading

	userDefined encodings.UserDefined
	mapped      atomic.Int64 // characters that the char map has replaced
}

// name is what messages call the input.
func (j *journal) name() string {
	name := displayName(j.report.Path)
	if j.member != "" {
		name += fmt.Sprintf(", member %q", j.member)
	}
	if j.part != "" {
		name += ", " + j.part
	}
	return name
}

func displayName(path string) string {
	if path == content.Stdin {
		return "standard input"
	}
	return charset.Printable([]byte(dburl.Safe(path)))
}

// locate names the input as the place of err.
func (j *journal) locate(err error) error { return rows.InFile(j.name(), err) }

// errorf returns an error in the data, at the current line.
func (j *journal) errorf(format string, args ...any) *rows.Error {
	return j.place(rows.Errorf(rows.ErrData, format, args...))
}

// place puts e at the current line.
func (j *journal) place(e *rows.Error) *rows.Error {
	e.File = j.name()
	e.Line = j.line
	return e
}

// flag records how the input is read, as in flag("--sheet", name).
func (j *journal) flag(name, value string) {
	i := j.flagIndex(name)
	if i < 0 {
		j.report.Flags = append(j.report.Flags, name, value)
		return
	}
	j.report.Flags[i+1] = value
}

func (j *journal) flagIndex(name string) int {
	for i := 0; i < len(j.report.Flags); i += 2 {
		if j.report.Flags[i] == name {
			return i
		}
	}
	return -1
}

// flagSkipRows records the height of a grid's title. Sheets with titles of
// different heights have no one flag in common.
func (j *journal) flagSkipRows(n int64) {
	const name = "--skip-rows"
	value := strconv.FormatInt(n, 10)
	j.grids++
	i := j.flagIndex(name)
	switch {
	case j.grids == 1 && n > 0:
		j.flag(name, value)
	case i >= 0 && j.report.Flags[i+1] != value:
		j.report.Flags = slices.Delete(j.report.Flags, i, i+2)
	}
}

// sentence formats a finding, and names the input where that is not obvious.
func (j *journal) sentence(format string, args ...any) string {
	text := fmt.Sprintf(format, args...)
	if j.table.several || j.part != "" {
		return j.name() + ": " + text
	}
	return text
}

// note tells the user of something that is no fault.
func (j *journal) note(format string, args ...any) {
	j.table.Notes = append(j.table.Notes, j.sentence(format, args...))
}

// noteRow is note for what any number of rows may give. It keeps the first few.
func (j *journal) noteRow(text string) {
	const shown = 5
	j.rowNotes++
	if j.rowNotes <= shown {
		j.note("%s", text)
	}
}

// leaveOut tells of something in the input that is not in the table.
func (j *journal) leaveOut(format string, args ...any) {
	j.table.LeftOut = append(j.table.LeftOut, j.sentence(format, args...))
}

// hide tells of something that is in no cell, but is kept in a head, a tail or a residue.
func (j *journal) hide(format string, args ...any) {
	j.table.Hidden = append(j.table.Hidden, j.sentence(format, args...))
}

// warn is [tableJournal.warn] for a finding about this input.
func (j *journal) warn(kind string, e *rows.Error) error {
	e.File = cmp.Or(e.File, j.name())
	return j.table.warn(kind, e)
}

// skipBlank counts n blank lines that are left out.
func (j *journal) skipBlank(n int64) { j.table.BlankLines += n }

// skipTitle counts the current line, which lies above the header and says title.
func (j *journal) skipTitle(title string) {
	const shown = 10
	if title == "" {
		j.skipBlank(1)
		return
	}
	j.titles++
	j.firstTitle = cmp.Or(j.firstTitle, title)
	j.table.TitleRows++
	if j.table.TitleRows <= shown {
		j.note("skipped line %d, above the header: %s", j.line, title)
	}
}

// leftOutRows returns a sentence on the title rows, and one on the broken rows, if there were any.
func (j *journal) leftOutRows() []string {
	var sentences []string
	if j.titles > 0 {
		sentences = append(sentences, fmt.Sprintf("%s above the header, beginning %s",
			wording.Count(j.titles, "title row"), wording.Excerpt([]byte(j.firstTitle))))
	}
	if j.rejected > 0 {
		sentences = append(sentences, wording.Count(j.rejected, "broken row"))
	}
	if j.table.several {
		for i := range sentences {
			sentences[i] = displayName(j.report.Path) + ": " + sentences[i]
		}
	}
	return sentences
}

// reject sets aside the broken row at the current line, whose text is in UTF-8.
// Unless it returns an error, the reader goes on to the next row.
func (j *journal) reject(why *rows.Error, text []byte) error {
	if !j.dropBroken {
		const hint = "Pass --rejects FILE to set such rows aside and go on."
		if why.Hint != "" {
			return why.WithHint("%s\n%s", why.Hint, hint)
		}
		return why.WithHint(hint)
	}
	if limit := j.table.maxRejects; limit != nil && j.table.Rejected >= *limit {
		return why.WithHint("That is broken row %s, and --max-rejects is %d. Mend the input, or raise the limit.",
			figures.Grouped(j.table.Rejected+1), *limit)
	}
	j.rejected++
	j.table.Rejected++
	if j.table.rejects == nil {
		return nil
	}
	return j.table.rejects.add(j.name(), cmp.Or(why.Line, why.Row), why.Err.Error(), text)
}
