package main

import (
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
)

// tellImport says how the inputs were read, and what was left out or doubtful.
func (t *terminal) tellImport(r importers.Report) {
	for _, in := range r.Inputs {
		t.say("Read %s as %s", printable(streamName(in.Path, "input")), shellWords(in.Flags))
	}
	for _, note := range r.Notes {
		t.say("  %s", note)
	}
	line := "Rows: " + number(r.Rows+r.Rejected) + " read = " + number(r.Rows) + " written + " + number(r.Rejected) + " rejected"
	var skipped []string
	if r.TitleRows > 0 {
		skipped = append(skipped, count(r.TitleRows, "title row"))
	}
	if r.BlankLines > 0 {
		skipped = append(skipped, count(r.BlankLines, "blank line"))
	}
	if len(skipped) > 0 {
		line += "; skipped " + strings.Join(skipped, " and ")
	}
	if r.Rejected > 0 {
		t.warn("%s", line)
	} else {
		t.say("%s", line)
	}
	if r.Mapped > 0 {
		t.say("The char map replaced %s in reading", count(r.Mapped, "character"))
	}
	if r.PrivateUse > 0 {
		t.say("Kept %s (造字); zizu chars lists them, for a --char-map", count(r.PrivateUse, "private-use character"))
	}
	for _, sentence := range r.LeftOut {
		t.warn("left out: %s", sentence)
	}
	for _, sentence := range r.Hidden {
		t.warn("hidden: %s", sentence)
	}
	if len(r.Hidden) > 0 {
		t.warn("  That is in no cell, but travels on in a .zizu file and in a restored source. --cells-only drops it.")
	}
	t.tellWarnings(r.Warnings)
}

func (t *terminal) tellExport(path string, r exporters.Report) {
	format := r.Format
	if r.Encoding != "" {
		format += " in " + r.Encoding
	}
	if r.Table != "" {
		format += ", in the table " + strconv.Quote(r.Table)
	}
	if r.Format == formats.Postgres {
		format += "; read back and found equal"
	}
	t.say("Wrote %s: %s as %s", printable(streamName(path, "output")), count(r.Rows, "row"), format)
	for _, note := range r.Notes {
		t.say("  %s", note)
	}
	for _, file := range r.Files {
		t.say("Wrote %s beside it", printable(file))
	}
	if r.Mapped > 0 {
		t.say("The char map replaced %s in writing", count(r.Mapped, "character"))
	}
	t.tellWarnings(exportWarnings(r))
}

func exportWarnings(r exporters.Report) []string {
	if r.Replaced == 0 {
		return r.Warnings
	}
	return append([]string{"replaced " + count(r.Replaced, "character") + " that the output cannot hold"}, r.Warnings...)
}

func (t *terminal) tellWarnings(warnings []string) {
	for _, w := range warnings {
		t.warn("warning: %s", strings.ReplaceAll(w, "\n", "\n  "))
	}
}

// tellLosses says what went with the files that a command has replaced.
func (t *terminal) tellLosses(losses []job.Loss) {
	for _, loss := range losses {
		if loss.Expected {
			t.say("Replaced %s, and lost %s", printable(loss.Path), loss.What)
			continue
		}
		t.tellWarnings([]string{lossWarning(loss)})
	}
}

func lossWarning(loss job.Loss) string {
	return strings.TrimSpace("replaced " + printable(loss.Path) + ", and lost " + loss.What + "\n" + loss.Hint)
}

// describeHidden tells of the data that a .zizu file keeps in no cell.
func describeHidden(hidden []string) string {
	if len(hidden) == 0 {
		return ""
	}
	return "Hidden in the file, in no cell (zizu encode --cells-only drops it):\n" + indented(hidden)
}

// indented lists items under a heading. An item's further lines go deeper.
func indented(items []string) string {
	var b strings.Builder
	for _, item := range items {
		b.WriteString("  " + strings.ReplaceAll(item, "\n", "\n    ") + "\n")
	}
	return b.String()
}

func isStandardStream(path string) bool { return path == "" || path == "-" }

func streamName(path, direction string) string {
	if isStandardStream(path) {
		return "standard " + direction
	}
	return dburl.Safe(path)
}
