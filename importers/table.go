// Package importers reads tables from the files that registries have, and
// detects their format, encoding, delimiter and header.
//
// Cells come out exactly as they went in, as UTF-8. Whatever is left out or
// doubtful is counted in the [Report], or stops the reading with a [rows.Error].
package importers

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record/rows"
)

// progressRows is how often a table tells its progress and looks at its context.
const progressRows = 4096

// Table is the rows of one or more inputs, in order. It is a [rows.Reader].
type Table struct {
	ctx      context.Context
	schema   rows.Schema
	members  []*member
	current  int  // the member being read
	verbatim bool // Residue, Head and Tail still describe the table
	log      tableJournal
	progress func(done, total int64)
	err      error // what Read returns from now on
}

// Open begins to read the files at paths, which must have the same columns.
// The path "-" is standard input. The caller closes the Table.
func Open(paths []string, o Options) (*Table, error) {
	return OpenContext(context.Background(), paths, o)
}

// OpenContext is [Open] with a context, which lasts as long as the Table: once
// it is done, the reading stops with its error. Progress goes to its listener.
func OpenContext(ctx context.Context, paths []string, o Options) (*Table, error) {
	t := &Table{ctx: ctx, progress: o.Progress}
	t.log.strict = o.Strict
	t.log.maxRejects = o.MaxRejects
	t.log.several = len(paths) > 1
	if err := t.open(paths, o); err != nil {
		_ = t.Close() // the first error is the one to tell
		return nil, t.cause(err)
	}
	return t, nil
}

// cause returns the context's error if it has one, since a parser that was
// cut off may have blamed the file. Otherwise it returns err.
func (t *Table) cause(err error) error { return cmp.Or(t.ctx.Err(), err) }

func (t *Table) open(paths []string, o Options) error {
	given, err := o.settings()
	if err != nil {
		return err
	}
	if err := checkPaths(paths, o.Rejects); err != nil {
		return err
	}
	stored, err := storedSettings(o.Stored)
	if err != nil {
		return err
	}
	if err := checkMaxRejects(o.MaxRejects, given.DropBroken || stored.DropBroken); err != nil {
		return err
	}
	stored.Format = o.Stored.Format
	if t.log.rejects, err = newRejects(o); err != nil {
		return err
	}
	for _, path := range paths {
		log := &journal{table: &t.log, report: Input{Path: path}}
		m := &member{input: input{opt: given, log: log}}
		t.members = append(t.members, m)
		if err := m.open(t.ctx, o.Stdin, stored); err != nil {
			return log.locate(err)
		}
	}
	if err := t.checkUse(given); err != nil {
		return err
	}
	return t.join(o.CellsOnly)
}

// Schema describes the table.
func (t *Table) Schema() *rows.Schema { return &t.schema }

// Read returns the next row, which is valid until the next call, or io.EOF.
func (t *Table) Read() (rows.Row, error) {
	for t.err == nil {
		m := t.members[t.current]
		row, err := m.reader.Read()
		if err == nil {
			row.Values = m.cells(row.Values)
			err = t.admit(m, row.Values)
		}
		switch {
		case err == nil && t.verbatim:
			return rows.Row{Values: row.Values, Residue: row.Residue}, nil
		case err == nil:
			return rows.Row{Values: row.Values}, nil
		case err == io.EOF: //nolint:errorlint // a wrapped io.EOF is a failure, not the end of the table
			t.err = m.log.locate(t.advance())
		default:
			t.err = t.cause(m.log.locate(err))
		}
	}
	return rows.Row{}, t.err
}

// admit checks a row and counts it.
func (t *Table) admit(m *member, values []rows.Value) error {
	if t.log.Rows == rows.MaxRows {
		return m.log.errorf("the table has more than 4,294,967,295 rows, which is the limit")
	}
	if err := checkCells(m.log, values, t.schema.Columns); err != nil {
		return err
	}
	m.log.rows++
	t.log.Rows++
	if t.log.Rows%progressRows != 0 {
		return nil
	}
	t.tellProgress()
	return t.ctx.Err()
}

// advance moves to the next input, or completes the table and returns io.EOF.
func (t *Table) advance() error {
	if err := t.ctx.Err(); err != nil {
		return err
	}
	m := t.members[t.current]
	if err := suspectHongKong(&m.input); err != nil {
		return err
	}
	m.content.SetProgress(m.content.Size)
	t.tellProgress()
	if t.verbatim {
		t.schema.Source.Tail = m.reader.Schema().Source.Tail
	}
	if t.current+1 < len(t.members) {
		t.current++
		return m.close()
	}
	t.log.warnIfMostRejected()
	if t.log.rejects != nil {
		return cmp.Or(t.log.rejects.commit(), io.EOF)
	}
	return io.EOF
}

func (t *Table) tellProgress() {
	now := progress.Report{Stage: progress.Reading}
	for _, m := range t.members {
		now.Done += m.content.Progress()
		now.Total += m.content.Size
	}
	progress.FromContext(t.ctx)(now)
	if t.progress != nil {
		t.progress(now.Done, now.Total)
	}
}

// Report describes the reading so far. It is complete once Read has returned io.EOF.
func (t *Table) Report() Report {
	report := t.log.Report
	report.Warnings = t.log.warnings.Lines()
	for _, m := range t.members {
		report.Inputs = append(report.Inputs, m.log.report)
		report.Mapped += m.log.mapped.Load()
		report.LeftOut = slices.Concat(report.LeftOut, m.log.leftOutRows())
	}
	// What the table does not carry on is not hidden, but gone.
	if !t.verbatim {
		report.LeftOut = slices.Concat(report.LeftOut, report.Hidden)
		report.Hidden = nil
	}
	return report
}

// Close releases the inputs and removes temporary files. It may be called twice.
func (t *Table) Close() error {
	t.err = cmp.Or(t.err, os.ErrClosed)
	if t.log.rejects != nil {
		t.log.rejects.discard()
	}
	var err error
	for _, m := range t.members {
		err = errors.Join(err, m.close())
	}
	return err
}
