package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// A selection prints some rows of a file, for get and find.
type selection struct {
	numbered bool // with the row's number in a first column
	groups   bool // with each group of a value in brackets
	asJSON   bool
	options  exporters.Options
}

func (s *selection) addFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&s.asJSON, "json", false, "print one JSON object for each row")
	choice(cmd, &s.options.Encoding, "to-encoding", "output `ENCODING` (default utf-8)", encodings...)
	// Someone who looks a row up wants to see it, even with a stray byte in it.
	s.options.Unmappable = "replace"
	choice(cmd, &s.options.Unmappable, "unmappable", "`ACTION` for a character that the output cannot hold: …", "stop", "replace", "ncr")
}

// print prints the rows with the given numbers, counted from 0, and returns how many.
func (s *selection) print(ctx context.Context, t *terminal, f *record.File, numbers iter.Seq2[int, error]) (int64, error) {
	o := s.options
	o.Stdout = t.rowWriter()
	if s.asJSON {
		o.Format = formats.JSONL
	}
	out, err := exporters.CreateContext(ctx, "-", s.schema(f), o)
	if err != nil {
		return 0, err
	}
	defer out.Discard()
	for number, err := range numbers {
		var row rows.Row
		if err == nil {
			row, err = s.read(f, number)
		}
		if err != nil {
			return 0, err
		}
		if err := out.Write(row); err != nil {
			if e, ok := errors.AsType[*rows.Error](err); ok {
				e.Row = int64(number + 1) // the exporter counts only the rows that it has seen
			}
			return 0, err
		}
	}
	if err := out.Close(); err != nil {
		return 0, err
	}
	if n := out.Report().Replaced; n > 0 {
		t.warn("warning: replaced %s that the output cannot hold; --to-encoding with the source's encoding keeps stray bytes", count(n, "character"))
	}
	return out.Report().Rows, nil
}

func (s *selection) schema(f *record.File) *rows.Schema {
	if !s.numbered {
		return &rows.Schema{Columns: f.Schema().Columns}
	}
	name := "row"
	for slices.Contains(f.Schema().Names(), name) {
		name = "_" + name
	}
	return &rows.Schema{Columns: slices.Concat([]rows.Column{{Name: name}}, f.Schema().Columns)}
}

func (s *selection) read(f *record.File, number int) (row rows.Row, err error) {
	if s.numbered {
		row.Values = append(row.Values, rows.Value{Kind: rows.Integer, Data: strconv.AppendInt(nil, int64(number+1), 10)})
	}
	for column := range f.Schema().Columns {
		v, err := f.Cell(number, column)
		if err == nil && s.groups && v.Kind != rows.Null && v.Kind != rows.Blob {
			v, err = bracketed(f, number, column)
		}
		if err != nil {
			return rows.Row{}, err
		}
		row.Values = append(row.Values, v)
	}
	return row, nil
}

func bracketed(f *record.File, row, column int) (v rows.Value, err error) {
	groups, err := f.Groups(row, column)
	for _, g := range groups {
		v.Data = fmt.Appendf(v.Data, "(%s)", g)
	}
	return v, err
}
