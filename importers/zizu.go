package importers

import (
	"context"
	"errors"
	"io"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

func sniffZizu(c *content.Content) bool { return record.Sniff(c.Head) }

type zizuReader struct {
	rows.Reader
	in   *input
	file *record.File
	next int

	hidden *flat.HiddenCounter
	plain  int64 // rows without a residue, which are counted at once
}

func openZizu(_ context.Context, in *input) (reader, error) {
	path, err := in.content.File()
	if err != nil {
		return nil, err
	}
	f, err := record.Open(path)
	if err != nil {
		return nil, relocate(in.log, err)
	}
	// Damage anywhere stops the job before it has printed a row.
	if err := f.CheckPages(); err != nil {
		if !in.opt.salvage {
			return nil, errors.Join(relocate(in.log, err), f.Close())
		}
		in.log.table.Damaged = true
	}
	hidden, err := flat.NewHiddenCounter(f.Schema())
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return &zizuReader{Reader: f.Reader(), in: in, file: f, hidden: hidden}, nil
}

// relocate names the input in err, in place of a temporary copy.
func relocate(log *journal, err error) error {
	if e, ok := errors.AsType[*rows.Error](err); ok {
		e.File = log.name()
	}
	return err
}

func (r *zizuReader) Read() (rows.Row, error) {
	for {
		row, err := r.Reader.Read()
		r.next++
		if r.next%progressRows == 0 {
			share := float64(r.next) / float64(r.file.Len())
			r.in.content.SetProgress(int64(share * float64(r.in.content.Size)))
		}
		switch {
		case err == nil:
			r.countHidden(row.Residue)
			return rows.Row{Values: row.Values, Residue: row.Residue}, nil // measurably faster than copying row whole
		case err == io.EOF: //nolint:errorlint // a wrapped io.EOF is a failure
			r.tellHidden()
			return rows.Row{}, err
		case !r.in.opt.salvage || !errors.Is(err, rows.ErrDamaged):
			return row, relocate(r.in.log, err)
		}
		r.lose(r.next - 1)
	}
}

func (r *zizuReader) countHidden(residue []byte) {
	if len(residue) == 0 {
		r.plain++
		return
	}
	r.hidden.Add(residue)
}

// tellHidden reports what the file keeps of its source outside the cells.
func (r *zizuReader) tellHidden() {
	r.hidden.AddPlain(r.plain)
	for _, phrase := range r.hidden.Total(r.Schema().Source.Tail).Phrases() {
		r.in.log.hide("%s", phrase)
	}
}

func (r *zizuReader) lose(row int) {
	r.in.log.table.Damaged = true
	lost := &r.in.log.report.Lost
	last := len(*lost) - 1
	if last >= 0 && (*lost)[last].End == row {
		(*lost)[last].End++
	} else {
		*lost = append(*lost, record.Range{Start: row, End: row + 1})
	}
}

func (r *zizuReader) Close() error { return r.file.Close() }
