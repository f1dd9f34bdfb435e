package importers

import (
	"errors"

	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

func sniffZizu(in *input) bool { return record.Sniff(in.head) }

type zizuReader struct {
	rows.Reader
	in   *input
	file *record.File
	next int
}

func openZizu(in *input) (reader, error) {
	path, err := in.file()
	if err != nil {
		return nil, err
	}
	f, err := record.Open(path)
	if err != nil {
		return nil, in.relocate(err)
	}
	// Damage anywhere stops the job before it has printed a row.
	if err := f.CheckPages(); err != nil {
		if !in.log.salvage {
			return nil, errors.Join(in.relocate(err), f.Close())
		}
		in.log.Damaged = true
	}
	return &zizuReader{Reader: f.Reader(), in: in, file: f}, nil
}

// relocate names the input in err, in place of a temporary copy.
func (in *input) relocate(err error) error {
	if e, ok := errors.AsType[*rows.Error](err); ok {
		e.File = in.name()
	}
	return err
}

func (r *zizuReader) Read() (rows.Row, error) {
	for {
		row, err := r.Reader.Read()
		if r.next++; r.next%progressRows == 0 {
			r.in.done = int64(float64(r.in.size) * float64(r.next) / float64(r.file.Len()))
		}
		switch {
		case err == nil:
			return rows.Row{Values: row.Values, Residue: row.Residue}, nil // measurably faster than copying row whole
		case !r.in.log.salvage || !errors.Is(err, rows.ErrDamaged):
			return row, r.in.relocate(err)
		}
		r.lose(r.next - 1)
	}
}

func (r *zizuReader) lose(row int) {
	r.in.log.Damaged = true
	lost := &r.in.report.Lost
	if last := len(*lost) - 1; last >= 0 && (*lost)[last].End == row {
		(*lost)[last].End++
	} else {
		*lost = append(*lost, record.Range{Start: row, End: row + 1})
	}
}

func (r *zizuReader) Close() error { return r.file.Close() }
