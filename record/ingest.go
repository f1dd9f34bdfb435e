package record

import (
	"context"
	"encoding/binary"

	"github.com/zizu-records/zizu/record/rows"
)

// ingest reads the table once, and spools each column.
func (e *encoder) ingest(ctx context.Context, r rows.Reader) error {
	columns, residue := e.columns[:len(e.columns)-1], e.columns[len(e.columns)-1]
	digest := newDigester()
	var scratch []byte
	n := 0
	for row, err := range rows.All(r) {
		if err == nil && n%1024 == 0 {
			err = ctx.Err()
		}
		if err == nil {
			err = checkRow(row, n+1, columns)
		}
		for i := 0; i < len(columns) && err == nil; i++ {
			err = columns[i].add(row.Values[i], &scratch)
		}
		// A column for the residue exists only from the first row that has some.
		for len(row.Residue) > 0 && residue.rows < n && err == nil {
			err = residue.add(rows.Value{}, &scratch)
		}
		if err == nil && (len(row.Residue) > 0 || residue.rows > 0) {
			err = residue.add(rows.Value{Data: row.Residue}, &scratch)
		}
		if err != nil {
			return err
		}
		digest.add(row)
		n++
	}
	if residue.rows == 0 {
		e.columns = columns
	}
	e.catalog.rows, e.catalog.digest = n, digest.sum()
	return nil
}

func checkRow(row rows.Row, number int, columns []*job) error {
	fail := func(column, format string, args ...any) error {
		return rows.Errorf(rows.ErrData, format, args...).At(int64(number), column)
	}
	switch {
	case number > rows.MaxRows:
		return fail("", "a table is limited to %d rows", rows.MaxRows)
	case len(row.Values) != len(columns):
		return fail("", "the row has %d values for %d columns", len(row.Values), len(columns))
	case len(row.Residue) > maxResidue:
		return fail("", "the source has %d bytes to keep beside this row, and the limit is 1 GiB", len(row.Residue))
	}
	for i, v := range row.Values {
		switch {
		case len(v.Data) > rows.MaxCellBytes:
			return fail(columns[i].name, "the value has %d bytes, and the limit is 1 MiB", len(v.Data))
		case v.Kind > rows.Blob || v.Kind == rows.Null && len(v.Data) > 0:
			return fail(columns[i].name, "a value of %v cannot have %d bytes", v.Kind, len(v.Data))
		}
	}
	return nil
}

// add spools a value. The column's usual kind is that of its first value that is not NULL.
func (j *job) add(v rows.Value, scratch *[]byte) error {
	if !j.usualSeen && v.Kind != rows.Null {
		j.usual, j.usualSeen = v.Kind, true
	}
	entry := (*scratch)[:0]
	if needsTag(v, j.usual) {
		entry = append(binary.AppendUvarint(entry, uint64(1+len(v.Data))), tagBase+byte(v.Kind))
	} else {
		entry = binary.AppendUvarint(entry, uint64(len(v.Data)))
	}
	*scratch = append(entry, v.Data...)
	j.rows++
	_, err := j.values.Write(*scratch)
	return err
}

// splitSpooled appends the values in a chunk that add wrote.
func splitSpooled(values [][]byte, chunk []byte) [][]byte {
	for len(chunk) > 0 {
		size, n := binary.Uvarint(chunk)
		values, chunk = append(values, chunk[n:n+int(size)]), chunk[n+int(size):]
	}
	return values
}
