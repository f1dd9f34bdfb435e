package main

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

// result is what encode and decode print for a table with --json. No list is null.
type result struct {
	OK       bool     `json:"ok"`
	ExitCode int      `json:"exit_code"`
	Error    *failure `json:"error,omitempty"`

	Inputs  []string `json:"inputs"`
	Part    string   `json:"part,omitempty"`
	Outputs []string `json:"outputs"`
	Table   string   `json:"table,omitempty"`

	RowsRead     int64 `json:"rows_read"`
	RowsWritten  int64 `json:"rows_written"`
	RowsRejected int64 `json:"rows_rejected"`
	PrivateUse   int64 `json:"private_use"`
	Mapped       int64 `json:"mapped"`

	Warnings []string  `json:"warnings"`
	LeftOut  []string  `json:"left_out"`
	Hidden   []string  `json:"hidden"`
	Notes    []string  `json:"notes"`
	ReadAs   []reading `json:"read_as"`
}

type failure struct {
	Message string `json:"message"`
	Hint    string `json:"hint,omitempty"`
	File    string `json:"file,omitempty"`
	Line    int64  `json:"line,omitempty"`
	Row     int64  `json:"row,omitempty"`
	Column  string `json:"column,omitempty"`
}

type reading struct {
	Format   string   `json:"format"`
	Encoding string   `json:"encoding,omitempty"`
	Flags    []string `json:"flags"`
}

// newResult describes a table that was read from inputs. It hides the passwords of the command line.
func (t *terminal) newResult(inputs []string, o converter.Outcome) result {
	in := o.Import
	r := result{
		ExitCode:     outcomeCode(o),
		Inputs:       t.hidden(inputs),
		Part:         o.Part,
		Outputs:      []string{},
		RowsRead:     in.Rows + in.Rejected,
		RowsWritten:  in.Rows,
		RowsRejected: in.Rejected,
		PrivateUse:   in.PrivateUse,
		Mapped:       in.Mapped + o.Export.Mapped,
		Warnings:     t.hidden(allWarnings(o)),
		LeftOut:      t.hidden(in.LeftOut),
		Hidden:       t.hidden(in.Hidden),
		Notes:        t.hidden(slices.Concat(in.Notes, o.Export.Notes)),
		ReadAs:       []reading{},
	}
	r.OK = r.ExitCode == exitOK
	for _, input := range in.Inputs {
		r.ReadAs = append(r.ReadAs, reading{Format: input.Format, Encoding: input.Encoding, Flags: t.hidden(input.Flags)})
	}
	if o.Err != nil {
		r.Error = t.newFailure(o.Err)
		return r
	}
	r.Outputs = t.hidden(append([]string{o.Output}, o.Export.Files...))
	r.Table = o.Table
	return r
}

func (t *terminal) newFailure(err error) *failure {
	hide := func(text string) string { return dburl.Hide(text, t.args) }
	e, ok := errors.AsType[*rows.Error](err)
	if !ok {
		return &failure{Message: hide(err.Error())}
	}
	withoutHint := *e
	withoutHint.Hint = ""
	return &failure{Message: hide(withoutHint.Error()), Hint: hide(e.Hint), File: hide(e.File), Line: e.Line, Row: e.Row, Column: e.Column}
}

// hidden returns texts without the passwords of the command line, and never nil.
func (t *terminal) hidden(texts []string) []string {
	safe := make([]string, len(texts))
	for i, text := range texts {
		safe[i] = dburl.Hide(text, t.args)
	}
	return safe
}

func outcomeCode(o converter.Outcome) int {
	switch {
	case o.Err != nil:
		return exitCode(o.Err)
	case o.Import.Damaged:
		return exitCheckFailed
	}
	return exitOK
}

func allWarnings(o converter.Outcome) []string {
	return slices.Concat(o.Import.Warnings, salvageWarnings(o.Import), exportWarnings(o.Export), o.Warnings)
}

// printResult writes r on one line.
func (t *terminal) printResult(w io.Writer, r result) error {
	t.endProgress()
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	return e.Encode(r)
}

// isStdout reports whether output is standard output, by any of its names as a stream.
func (t *terminal) isStdout(output string) bool {
	if isStandardStream(output) {
		return true
	}
	place, err := temp.Locate(output)
	stdout, isFile := t.out.(*os.File)
	if err != nil || !isFile || !place.IsStream() || output == os.DevNull {
		return false
	}
	info, err := stdout.Stat()
	return err == nil && os.SameFile(info, place.Info)
}
