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
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

const progressRows = 4096

// Table is the rows of one or more inputs, in order. It is a [rows.Reader].
type Table struct {
	ctx       context.Context
	cellsOnly bool
	schema    rows.Schema
	members   []*member
	current   int  // the member being read
	verbatim  bool // Residue, Head and Tail still describe the table
	picked    []rows.Value
	log       journal
	progress  func(done, total int64)
	err       error // what Read returns from now on
}

// member is one input of a table.
type member struct {
	*input
	format format
	reader reader
	pick   []int // the reader's columns to keep; nil for all

	charMap *charset.Encoding // for a format that decodes no text, and so has not applied it
	mapped  []rows.Value
}

// Open begins to read the files at paths, which must have the same columns.
// The path "-" is standard input. The caller closes the Table.
func Open(paths []string, o Options) (*Table, error) {
	return OpenContext(context.Background(), paths, o)
}

// OpenContext is [Open] with a context, which lasts as long as the Table: once
// it is done, the reading stops with its error. Progress goes to its listener.
func OpenContext(ctx context.Context, paths []string, o Options) (*Table, error) {
	t := &Table{ctx: ctx, cellsOnly: o.CellsOnly, progress: o.Progress, log: journal{strict: o.Strict, salvage: o.Salvage, several: len(paths) > 1}}
	if err := t.open(paths, o); err != nil {
		_ = t.Close() // the first error is the one to tell
		return nil, err
	}
	return t, nil
}

func (t *Table) open(paths []string, o Options) error {
	given, err := o.settings()
	if err = cmp.Or(err, checkPaths(paths, o.Rejects)); err != nil {
		return err
	}
	stored, err := storedSettings(o.Stored)
	if err != nil {
		return err
	}
	stored.Format = o.Stored.Format
	if t.log.rejects, err = newRejects(o); err != nil {
		return err
	}
	for _, path := range paths {
		m := &member{input: &input{path: path, opt: given, log: &t.log}}
		t.members = append(t.members, m)
		if err := m.open(cmp.Or[io.Reader](o.Stdin, os.Stdin), stored); err != nil {
			return m.locate(err)
		}
	}
	if err := t.checkUse(given); err != nil {
		return err
	}
	return t.join()
}

func checkPaths(paths []string, rejects string) error {
	if len(paths) == 0 {
		return rows.Errorf(rows.ErrOption, "no input is named")
	}
	if i := slices.Index(paths, "-"); i >= 0 && slices.Contains(paths[i+1:], "-") {
		return rows.Errorf(rows.ErrOption, "standard input is named twice, and can be read only once")
	}
	if rejects == "-" {
		return rows.Errorf(rows.ErrOption, "--rejects needs the name of a file")
	}
	if target, err := os.Stat(rejects); err == nil {
		for _, path := range paths {
			if source, err := os.Stat(path); err == nil && os.SameFile(source, target) {
				return rows.Errorf(rows.ErrOption, "--rejects names the input %s", path)
			}
		}
	}
	return nil
}

func (m *member) open(stdin io.Reader, stored settings) error {
	err := m.load(stdin)
	if err != nil {
		return err
	}
	if m.format, err = chooseFormat(m.input, stored); err != nil {
		return err
	}
	if family(m.format.name) == family(stored.Format) {
		m.opt = m.opt.or(stored)
	}
	m.report.Format = m.format.name
	m.flag("--from", m.format.name)
	r, err := m.format.open(m.input)
	if err != nil {
		return err
	}
	m.reader = r
	if m.opt.CharMap != nil && m.report.Encoding == "" {
		if m.charMap, err = m.withCharMap(charset.UTF8); err != nil {
			return err
		}
	}
	return m.pickColumns()
}

// Schema describes the table.
func (t *Table) Schema() *rows.Schema { return &t.schema }

// Read returns the next row, which is valid until the next call, or io.EOF.
func (t *Table) Read() (rows.Row, error) {
	for t.err == nil {
		m := t.members[t.current]
		row, err := m.reader.Read()
		if err == nil {
			var values []rows.Value
			if values, err = t.admit(m, row.Values); err == nil && t.verbatim {
				return rows.Row{Values: values, Residue: row.Residue}, nil
			} else if err == nil {
				return rows.Row{Values: values}, nil
			}
		}
		if err == io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end of the table
			err = t.advance()
		}
		t.err = m.locate(err)
	}
	return rows.Row{}, t.err
}

// admit cuts a row down to the table's columns, checks it and counts it.
func (t *Table) admit(m *member, values []rows.Value) ([]rows.Value, error) {
	if m.pick != nil {
		t.picked = t.picked[:0]
		for _, i := range m.pick {
			t.picked = append(t.picked, values[i])
		}
		values = t.picked
	}
	if m.charMap != nil {
		values = m.translate(values)
	}
	if t.log.Rows == rows.MaxRows {
		return nil, m.errorf("the table has more than 4,294,967,295 rows, which is the limit")
	}
	if err := m.checkCells(values, t.schema.Columns); err != nil {
		return nil, err
	}
	m.rows++
	if t.log.Rows++; t.log.Rows%progressRows == 0 {
		t.tellProgress()
		return values, t.ctx.Err()
	}
	return values, nil
}

// advance moves to the next input, or completes the table and returns io.EOF.
func (t *Table) advance() error {
	m := t.members[t.current]
	m.done = m.size
	t.tellProgress()
	if t.verbatim {
		t.schema.Source.Tail = m.reader.Schema().Source.Tail
	}
	if t.current+1 < len(t.members) {
		t.current++
		return m.release()
	}
	if t.log.rejects != nil {
		return cmp.Or(t.log.rejects.commit(), io.EOF)
	}
	return io.EOF
}

func (t *Table) tellProgress() {
	var done, total int64
	for _, m := range t.members {
		done, total = done+m.done, total+m.size
	}
	progress.FromContext(t.ctx)(progress.Report{Stage: progress.Reading, Done: done, Total: total})
	if t.progress != nil {
		t.progress(done, total)
	}
}

// Report describes the reading so far. It is complete once Read has returned io.EOF.
func (t *Table) Report() Report {
	report := t.log.Report
	report.Warnings = t.log.warnings.Lines()
	for _, m := range t.members {
		report.Inputs = append(report.Inputs, m.report)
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
		err = errors.Join(err, m.release())
	}
	return err
}

func (m *member) release() error {
	var err error
	if m.reader != nil {
		err, m.reader = m.reader.Close(), nil
	}
	return errors.Join(err, m.close())
}
