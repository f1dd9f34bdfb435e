package converter

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Verification is the result of [Verify].
type Verification struct {
	OK       bool      `json:"ok"`
	Rows     int       `json:"rows"`
	Digest   string    `json:"digest,omitempty"`
	Problems []Problem `json:"problems"`

	// Against is nil unless the file was sound and a source was given.
	Against *Comparison `json:"against,omitempty"`
}

// Problem is damage in a file.
type Problem struct {
	Section string     `json:"section"`
	What    string     `json:"what"`
	Rows    []RowRange `json:"rows"` // those that cannot be read because of it
	AllRows bool       `json:"all_rows"`
}

// RowRange is the rows from First to Last, counted from 1.
type RowRange struct {
	First int `json:"first"`
	Last  int `json:"last"`
}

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
}

// Difference is a cell that differs. The values are quoted and safe to print.
type Difference struct {
	Row    int    `json:"row"`
	Column string `json:"column"`
	File   string `json:"file"`
	Source string `json:"source"`
}

const differencesShown = 10

// Verify checks a .zizu file by itself, and then cell for cell against a source,
// if that has any paths. The source is read with the options stored in the file,
// except those that it sets. Damage and differences are results, not errors.
func Verify(ctx context.Context, path string, against Source) (*Verification, error) {
	v := &Verification{Problems: []Problem{}}
	dir, path, err := temp.Input(path)
	if err != nil {
		return nil, err
	}
	defer dir.Remove()
	f, err := record.Open(path)
	if p, ok := record.ProblemOf(err); ok {
		v.Problems = append(v.Problems, Problem{Section: p.Section, What: p.What, Rows: []RowRange{}, AllRows: true})
		return v, nil
	} else if err != nil {
		return nil, err
	}
	defer f.Close()
	problems, err := f.Verify(ctx)
	if err != nil {
		return nil, err
	}
	v.Rows, v.Digest = f.Len(), f.Info().Digest
	for _, p := range problems {
		problem := Problem{Section: p.Section, What: p.What, Rows: []RowRange{}, AllRows: slices.Contains(p.Rows, record.Range{End: f.Len()})}
		for _, r := range p.Rows {
			problem.Rows = append(problem.Rows, RowRange{r.Start + 1, r.End})
		}
		v.Problems = append(v.Problems, problem)
	}
	if v.OK = len(v.Problems) == 0; !v.OK || len(against.Paths) == 0 {
		return v, nil
	}
	if v.Against, err = compareEitherWay(ctx, f, against); err != nil {
		return nil, err
	}
	v.OK = v.Against.equal()
	return v, nil
}

// compareEitherWay tries the stored options first. They describe the file's own
// source, so an export in the same format gets a second reading without them.
func compareEitherWay(ctx context.Context, f *record.File, against Source) (*Comparison, error) {
	asStored := against
	asStored.Options.Stored = f.Schema().Source
	c, err := compare(ctx, f, asStored)
	repeatable := !slices.Contains(against.Paths, "-") && against.Options.Rejects == ""
	if (err != nil || !c.equal()) && repeatable && len(asStored.Options.Stored.Options) > 0 {
		if plain, err := compare(ctx, f, against); err == nil && plain.equal() {
			return plain, nil
		}
	}
	return c, err
}

func (c *Comparison) equal() bool { return c.DifferentCells == 0 && len(c.Mismatches) == 0 }

func compare(ctx context.Context, f *record.File, against Source) (*Comparison, error) {
	t, err := against.open(ctx)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	stored, names := f.Schema().Source, f.Schema().Names()
	c := &Comparison{Mismatches: []string{}, Differences: []Difference{}}
	c.KindsCompared = !slices.ContainsFunc(t.Report().Inputs, func(in importers.Input) bool {
		return !slices.Contains([]string{stored.Format, "sqlite", "zizu"}, in.Format)
	})
	if theirs := t.Schema().Names(); !slices.Equal(names, theirs) {
		c.mismatch("the file has the columns %q, and the source %q", names, theirs)
		if len(names) != len(theirs) {
			c.Import = t.Report()
			return c, nil
		}
	}
	// Padding and the like are comparable only under the very same layout.
	verbatim := len(stored.Head) > 0 && bytes.Equal(stored.Head, t.Schema().Source.Head)
	ours := f.Reader()
	for theirs, err := range rows.All(t) {
		if err != nil {
			return nil, err
		}
		c.SourceRows++
		row, err := ours.Read()
		if err == io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end of the table
			continue
		} else if err != nil {
			return nil, err
		}
		before := c.DifferentCells
		c.compareCells(names, row.Values, theirs.Values)
		if verbatim && c.DifferentCells == before && !bytes.Equal(row.Residue, theirs.Residue) {
			c.mismatch("row %d has the same cells, but not the same padding or other bytes around them", c.SourceRows)
		}
	}
	if c.SourceRows != f.Len() {
		c.Mismatches = append(c.Mismatches, fmt.Sprintf("the file has %d rows, and the source %d", f.Len(), c.SourceRows))
	}
	if verbatim && !bytes.Equal(stored.Tail, t.Schema().Source.Tail) {
		c.mismatch("the bytes after the last row differ")
	}
	c.Import = t.Report()
	return c, nil
}

func (c *Comparison) mismatch(format string, args ...any) {
	if len(c.Mismatches) < differencesShown {
		c.Mismatches = append(c.Mismatches, fmt.Sprintf(format, args...))
	}
}

func (c *Comparison) compareCells(names []string, ours, theirs []rows.Value) {
	for i, a := range ours {
		b := theirs[i]
		if bytes.Equal(a.Data, b.Data) && (a.Kind == b.Kind || !c.KindsCompared) {
			continue
		}
		if c.DifferentCells++; len(c.Differences) < differencesShown {
			c.Differences = append(c.Differences, Difference{c.SourceRows, names[i], describe(a), describe(b)})
		}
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
