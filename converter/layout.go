package converter

import (
	"context"
	"encoding/csv"
	"io"
	"strconv"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/job"
)

// InferOptions says what [InferLayout] knows of its input, and what it writes.
type InferOptions struct {
	Input  importers.InferOptions
	Output string // path of a layout to write, for the user to edit; none if empty
	Force  bool   // may replace Output
}

// InferLayout works out the layout of the fixed-width text at path.
func InferLayout(ctx context.Context, path string, o InferOptions) (*importers.InferredLayout, error) {
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (_ *importers.InferredLayout, err error) {
		src := Source{Paths: []string{path}, Options: importers.Options{Stdin: o.Input.Stdin}}
		if err := src.list(j); err != nil {
			return nil, err
		}
		file := io.Discard
		if o.Output != "" {
			file, err = createOutput(j, job.Target{Role: job.Output, Path: o.Output, Force: o.Force})
			if err != nil {
				return nil, err
			}
		}
		layout, err := importers.InferLayout(ctx, path, o.Input)
		if err != nil {
			return nil, err
		}
		return layout, writeLayout(file, layout.Fields)
	})
}

// writeLayout adds a column of doubts, which is for the user: a reader of layouts passes over it.
func writeLayout(w io.Writer, fields []importers.InferredField) error {
	lines := [][]string{{"column", "start", "length", "type", "doubt"}}
	for _, f := range fields {
		lines = append(lines, []string{f.Name, strconv.Itoa(f.Start), strconv.Itoa(f.Length), f.Type, f.Doubt})
	}
	return csv.NewWriter(w).WriteAll(lines)
}
