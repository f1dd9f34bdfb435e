package converter

import (
	"context"
	"os"
	"slices"

	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record"
)

// Verification is the result of [Verify].
type Verification struct {
	OK       bool      `json:"ok"`
	Rows     int       `json:"rows"`
	Digest   string    `json:"digest,omitempty"`
	Problems []Problem `json:"problems"`

	// Hidden names the data that a sound file keeps in no cell, as in "2 deleted records".
	Hidden []string `json:"hidden"`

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

// Verify checks a .zizu file by itself, and then cell for cell against a source,
// if that has any paths. The source is read with the options stored in the file,
// except those that it sets. Its rows may be in any order: see [Comparison.Order].
// Damage and differences are results, not errors.
func Verify(ctx context.Context, path string, against Source) (*Verification, error) {
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Verification, error) {
		if err := j.ReadsInput(path, os.Stdin); err != nil {
			return nil, err
		}
		if len(against.Paths) > 0 {
			if err := against.list(j); err != nil {
				return nil, err
			}
		}
		dir, readable, err := temp.Input(path)
		if err != nil {
			return nil, err
		}
		defer dir.Remove()
		return verify(ctx, j, readable, against)
	})
}

func verify(ctx context.Context, j *job.Job, path string, against Source) (*Verification, error) {
	v := &Verification{Problems: []Problem{}, Hidden: []string{}}
	f, err := record.Open(path)
	if p, ok := record.ProblemOf(err); ok {
		v.Problems = append(v.Problems, Problem{Section: p.Section, What: p.What, Rows: []RowRange{}, AllRows: true})
		return v, nil
	} else if err != nil {
		return nil, err
	}
	defer f.Close()
	v.Rows = f.Len()
	v.Digest = f.Info().Digest
	problems, err := f.Verify(ctx)
	if err != nil {
		return nil, err
	}
	for _, p := range problems {
		v.Problems = append(v.Problems, newProblem(p, f.Len()))
	}
	if len(problems) > 0 {
		return v, nil
	}
	if v.Hidden, err = HiddenData(ctx, f); err != nil {
		return nil, err
	}
	if len(against.Paths) > 0 {
		if v.Against, err = compareEitherWay(ctx, j, f, against); err != nil {
			return nil, err
		}
	}
	v.OK = v.Against == nil || v.Against.equal()
	return v, nil
}

func newProblem(p record.Problem, tableRows int) Problem {
	problem := Problem{Section: p.Section, What: p.What, Rows: []RowRange{}, AllRows: slices.Contains(p.Rows, record.Range{End: tableRows})}
	for _, r := range p.Rows {
		problem.Rows = append(problem.Rows, RowRange{r.Start + 1, r.End})
	}
	return problem
}
