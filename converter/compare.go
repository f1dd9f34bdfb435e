package converter

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/earlier"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Comparison says how a file differs from a source.
type Comparison struct {
	Import     importers.Report `json:"-"`
	SourceRows int              `json:"source_rows"`

	// KindsCompared is false if the source's format cannot tell NULL from empty
	// or 7 from "7", and is not the format that the file was made from.
	KindsCompared bool `json:"kinds_compared"`

	Mismatches     []string     `json:"mismatches"` // in anything but cells
	DifferentCells int          `json:"different_cells"`
	Differences    []Difference `json:"differences"` // the first few

	// The source is compared as it was read, and these are the limits of that
	// reading: what it took into no cell, and the doubts that it raised.
	LeftOut  []string `json:"left_out"`
	Hidden   []string `json:"hidden"`
	Warnings []string `json:"warnings"`
	Notes    []string `json:"notes"` // also on cells that are the same, though they look different
}

// Difference is a cell that differs. The values are quoted and safe to print.
type Difference struct {
	Row    int    `json:"row"`
	Column string `json:"column"`
	File   string `json:"file"`
	Source string `json:"source"`
}

const differencesShown = 10

// compareEitherWay tries the stored options first. They describe the file's own
// source, so an export in the same format gets a second reading without them.
func compareEitherWay(ctx context.Context, j *job.Job, f *record.File, against Source) (*Comparison, error) {
	asStored := against
	asStored.Options.Stored = f.Schema().Source
	if len(asStored.Options.Stored.Options) == 0 || !against.repeatable() {
		return compare(ctx, j, f, asStored)
	}
	if slices.Contains(against.Paths, "-") {
		kept, err := temp.NewFile()
		if err != nil {
			return nil, err
		}
		defer kept.Close()
		size, err := io.Copy(kept, against.stdin())
		if err != nil {
			return nil, err
		}
		asStored.Options.Stdin = io.NewSectionReader(kept, 0, size)
		against.Options.Stdin = io.NewSectionReader(kept, 0, size)
	}
	c, err := compare(ctx, j, f, asStored)
	if err == nil && c.equal() {
		return c, nil
	}
	if plain, err := compare(ctx, j, f, against); err == nil && plain.equal() {
		return plain, nil
	}
	return c, err
}

// repeatable reports whether a second reading would write nothing twice, and see
// the same, given a copy of standard input.
func (s Source) repeatable() bool {
	return !slices.ContainsFunc(s.Paths, isNamedStream) && s.Options.Rejects == "" && s.Options.RejectsTo == nil
}

func (c *Comparison) equal() bool { return c.DifferentCells == 0 && len(c.Mismatches) == 0 }

func compare(ctx context.Context, j *job.Job, f *record.File, against Source) (*Comparison, error) {
	t, err := against.open(ctx, j)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	c := &Comparison{Mismatches: []string{}, Differences: []Difference{}, Notes: []string{}}
	c.KindsCompared = !slices.ContainsFunc(t.Report().Inputs, func(in importers.Input) bool {
		return in.Format != f.Schema().Source.Format && !formats.Named(in.Format).Has(formats.Typed)
	})
	ours, theirs := f.Schema().Names(), t.Schema().Names()
	if !slices.Equal(ours, theirs) {
		c.mismatch("the file has the columns %q, and the source %q", ours, theirs)
	}
	switch {
	case len(ours) == len(theirs):
		err = c.compareRows(f, t)
	case against.writesRejects(): // the rejects are whole only at the end of the source
		err = skipRows(t)
	}
	if err != nil {
		return nil, err
	}
	c.Import = t.Report()
	c.LeftOut = append([]string{}, c.Import.LeftOut...)
	c.Hidden = append([]string{}, c.Import.Hidden...)
	c.Notes = append(c.Notes, c.Import.Notes...)
	c.Warnings = append([]string{}, c.Import.Warnings...)
	return c, nil
}

func skipRows(r rows.Reader) error {
	for _, err := range rows.All(r) {
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *Comparison) compareRows(f *record.File, source rows.Reader) error {
	stored := f.Schema().Source
	// Padding and the like are comparable only under the very same layout.
	verbatim := len(stored.Head) > 0 && bytes.Equal(stored.Head, source.Schema().Source.Head)
	file := f.Reader()
	for theirs, err := range rows.All(source) {
		if err != nil {
			return err
		}
		c.SourceRows++
		ours, err := file.Read()
		if err == io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end of the table
			continue
		} else if err != nil {
			return err
		}
		identical := c.compareCells(f.Schema(), ours.Values, theirs.Values)
		if verbatim && identical && !bytes.Equal(ours.Residue, theirs.Residue) {
			c.mismatch("row %d has the same cells, but not the same padding or other bytes around them", c.SourceRows)
		}
	}
	if c.SourceRows != f.Len() {
		c.Mismatches = append(c.Mismatches, fmt.Sprintf("the file has %d rows, and the source %d", f.Len(), c.SourceRows))
	}
	if verbatim && !bytes.Equal(stored.Tail, source.Schema().Source.Tail) {
		c.mismatch("the bytes after the last row differ")
	}
	return nil
}

func (c *Comparison) mismatch(format string, args ...any) {
	if len(c.Mismatches) < differencesShown {
		c.Mismatches = append(c.Mismatches, fmt.Sprintf(format, args...))
	}
}

// compareCells counts the differences in a row. Cells that an earlier release read
// in another form are no difference, but they are not identical either.
func (c *Comparison) compareCells(schema *rows.Schema, ours, theirs []rows.Value) (identical bool) {
	identical = true
	for i, a := range ours {
		b := theirs[i]
		if bytes.Equal(a.Data, b.Data) && (a.Kind == b.Kind || !c.KindsCompared) {
			continue
		}
		identical = false
		if form, ok := earlier.Form(schema.Source, a, b); ok {
			c.note("an earlier zizu stored " + form + "; those cells hold the same bytes of the source")
			continue
		}
		c.DifferentCells++
		if len(c.Differences) < differencesShown {
			c.Differences = append(c.Differences, Difference{c.SourceRows, schema.Columns[i].Name, describe(a), describe(b)})
		}
	}
	return identical
}

func (c *Comparison) note(text string) {
	if !slices.Contains(c.Notes, text) {
		c.Notes = append(c.Notes, text)
	}
}

func describe(v rows.Value) string {
	const most = 200
	text := []rune(charset.Printable(v.Data))
	if len(text) > most {
		text = append(text[:most], '…')
	}
	switch v.Kind {
	case rows.Null:
		return "NULL"
	case rows.Text:
		return `"` + string(text) + `"`
	}
	return v.Kind.String() + ` "` + string(text) + `"`
}
