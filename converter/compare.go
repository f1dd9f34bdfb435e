package converter

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/earlier"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/rowdiff"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// Comparison says how a file differs from a source.
type Comparison struct {
	Import     importers.Report `json:"-"`
	SourceRows int              `json:"source_rows"`

	// KindsCompared is false if the source's format cannot tell NULL from empty
	// or 7 from "7", and is not the format that the file was made from.
	KindsCompared bool `json:"kinds_compared"`

	// Order is [OrderSame] if each row was compared with the one at its place.
	// Otherwise rows were matched by their cells, and their order is no difference.
	Order string `json:"order"`

	Mismatches []string `json:"mismatches"` // in anything but cells

	// A row of the file is changed if the source's row at its place differs, or, when rows have
	// moved, if the source has no equal row but one that looks like it. The cells are in those rows.
	ChangedRows    int          `json:"changed_rows"`
	DifferentCells int          `json:"different_cells"`
	Differences    []Difference `json:"differences"` // the first few

	// These rows are neither equal nor changed. If there are any, so is a mismatch.
	OnlyInFile        int       `json:"only_in_file"`
	OnlyInSource      int       `json:"only_in_source"`
	FirstOnlyInFile   []LoneRow `json:"first_only_in_file"`
	FirstOnlyInSource []LoneRow `json:"first_only_in_source"`

	// The source is compared as it was read, and these are the limits of that
	// reading: what it took into no cell, and the doubts that it raised.
	LeftOut  []string `json:"left_out"`
	Hidden   []string `json:"hidden"`
	Warnings []string `json:"warnings"`
	Notes    []string `json:"notes"` // also on cells that are the same, though they look different
}

// The values of [Comparison.Order].
const (
	OrderSame      = "same"
	OrderDifferent = "different" // rows are at other places in the source
	OrderNone      = "none"      // the source has no order, as a PostgreSQL table has none
)

// Difference is a cell that differs. The values are quoted and safe to print.
type Difference struct {
	Row    int    `json:"row"` // of the file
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
	c := newComparer(f, t.Report().Inputs)
	ours, theirs := f.Schema().Names(), t.Schema().Names()
	if !slices.Equal(ours, theirs) {
		c.mismatch("the file has the columns %q, and the source %q", ours, theirs)
	}
	switch {
	case len(ours) == len(theirs):
		err = c.compareRows(ctx, t)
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
	stored := f.Schema().Source
	if !c.equal() && c.mayBeEarlier && t.hasInputIn(stored.Format) {
		if why := earlier.Misreading(stored, slices.Equal(ours, theirs)); why != "" {
			c.note(why)
		}
	}
	return c.Comparison, nil
}

func newComparer(f *record.File, inputs []importers.Input) *comparer {
	c := &comparer{file: f, exactness: rowdiff.Kinds, mayBeEarlier: f.Info().FormatVersion == 1}
	order := OrderSame
	for _, in := range inputs {
		format := formats.Named(in.Format)
		if format.Has(formats.Unordered) {
			order = OrderNone
		}
		if in.Format != f.Schema().Source.Format && !format.Has(formats.Typed) {
			c.exactness = rowdiff.TextOnly
		}
	}
	c.Comparison = &Comparison{
		KindsCompared:     c.exactness == rowdiff.Kinds,
		Order:             order,
		Mismatches:        []string{},
		Differences:       []Difference{},
		FirstOnlyInFile:   []LoneRow{},
		FirstOnlyInSource: []LoneRow{},
		Notes:             []string{},
	}
	return c
}

func skipRows(r rows.Reader) error {
	for _, err := range rows.All(r) {
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *Comparison) mismatch(format string, args ...any) {
	c.Mismatches = append(c.Mismatches, fmt.Sprintf(format, args...))
}

func (c *Comparison) note(text string) {
	if !slices.Contains(c.Notes, text) {
		c.Notes = append(c.Notes, text)
	}
}
