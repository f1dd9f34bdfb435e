package record

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"hash"

	"golang.org/x/sync/errgroup"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/record/rows"
)

// ingest reads the table once. This goroutine frames the rows in batches, while
// another digests the batches and deals their values out to the columns.
func (e *encoder) ingest(ctx context.Context, r rows.Reader) error {
	const buffers = 4
	full, empty := make(chan []byte, buffers), make(chan []byte, buffers) // so that no send can block
	for range buffers - 1 {                                               // frameRows holds one
		empty <- nil
	}
	d := dealer{encoder: e, digest: sha256.New(), texts: make([][][]byte, len(e.columns))}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		for batch := range full {
			if err := d.deal(batch); err != nil {
				return err
			}
			empty <- batch[:0]
		}
		return nil
	})
	readErr := e.frameRows(r, func(batch []byte) ([]byte, error) {
		full <- batch
		select {
		case next := <-empty:
			return next, ctx.Err()
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	})
	close(full)
	if err := group.Wait(); err != nil {
		return err
	}
	if residue := len(e.columns) - 1; !d.sawResidue {
		e.columns = e.columns[:residue]
	}
	d.digest.Sum(e.catalog.digest[:0])
	return readErr
}

// frameRows hands batches of whole rows to swap, which returns an empty buffer.
func (e *encoder) frameRows(r rows.Reader, swap func(batch []byte) ([]byte, error)) error {
	const full = 1 << 18
	columns := r.Schema().Columns
	var batch []byte
	for row, err := range rows.All(r) {
		if e.catalog.rows++; err == nil {
			err = checkRow(row, e.catalog.rows, columns)
		}
		if err != nil {
			return err
		}
		if batch = appendFrames(batch, row); len(batch) >= full {
			if batch, err = swap(batch); err != nil {
				return err
			}
		}
	}
	_, err := swap(batch)
	return err
}

func checkRow(row rows.Row, number int, columns []rows.Column) error {
	fail := func(column, format string, args ...any) error {
		return rows.Errorf(rows.ErrData, format, args...).At(int64(number), column)
	}
	switch {
	case number > rows.MaxRows:
		return fail("", "a table is limited to %d rows", rows.MaxRows)
	case len(row.Values) != len(columns):
		return fail("", "the row has %d values for %d columns", len(row.Values), len(columns))
	case len(row.Residue) > maxResidue:
		return fail("", "the source has %d bytes to keep beside this row, and the limit is 64 MiB", len(row.Residue))
	}
	for i, v := range row.Values {
		switch {
		case len(v.Data) > rows.MaxCellBytes:
			return fail(columns[i].Name, "the value has %d bytes, and the limit is 1 MiB", len(v.Data))
		case v.Kind > rows.Blob || v.Kind == rows.Null && len(v.Data) > 0:
			return fail(columns[i].Name, "a value of kind %v cannot have %d bytes", v.Kind, len(v.Data))
		}
	}
	return nil
}

// A dealer numbers each column's values as they come, for as long as the distinct
// ones fit the budget. After that it spools them, to be numbered a column at a time.
type dealer struct {
	*encoder
	digest     hash.Hash
	texts      [][][]byte // of a batch, by column
	rows       int
	sawResidue bool
	spooling   bool
}

func (d *dealer) deal(batch []byte) error {
	d.digest.Write(batch)
	before := d.rows
	residue := len(d.columns) - 1
	for ; len(batch) > 0; d.rows++ {
		for i, j := range d.columns[:residue] {
			var stored []byte
			stored, batch = j.take(batch, false)
			d.texts[i] = append(d.texts[i], stored)
		}
		var stored []byte
		if len(batch) > 0 && batch[0]&7 == residueKind {
			stored, batch = d.columns[residue].take(batch, true)
			d.sawResidue = true
		}
		d.texts[residue] = append(d.texts[residue], stored)
	}
	held := 0
	for i, j := range d.columns {
		texts := d.texts[i]
		if d.texts[i] = texts[:0]; i == residue && !d.sawResidue {
			continue
		}
		for j.rows < before { // the rows before the first that had residue
			if err := j.add(make([][]byte, min(before-j.rows, 1<<12)), d.spooling); err != nil {
				return err
			}
		}
		if err := j.add(texts, d.spooling); err != nil {
			return err
		}
		held += j.distinct.Size()
	}
	d.spooling = held > liveBudget
	return nil
}

// take returns the first frame's value as the column stores it, and the other frames.
// The column's usual kind is that of its first value that is not NULL.
func (j *job) take(frames []byte, isResidue bool) (stored, rest []byte) {
	header, start := binary.Uvarint(frames)
	end := start + int(header>>3)
	v := rows.Value{Kind: rows.Kind(header & 7), Data: frames[start:end]}
	if isResidue {
		v.Kind = rows.Text
	}
	if !j.usualSeen && v.Kind != rows.Null {
		j.usual, j.usualSeen = v.Kind, true
	}
	if needsTag(v, j.usual) { // it takes the place of the frame's header
		start--
		frames[start] = tagBase + byte(v.Kind)
	}
	return frames[start:end], frames[end:]
}

func (j *job) add(texts [][]byte, spool bool) error {
	if j.rows += len(texts); !spool {
		return j.number(texts)
	}
	j.scratch = j.scratch[:0]
	for _, text := range texts {
		j.scratch = append(binary.AppendUvarint(j.scratch, uint64(len(text))), text...)
	}
	_, err := j.spooled.Write(j.scratch)
	return err
}

// number gives values their numbers, and notes which one each row has.
func (j *job) number(texts [][]byte) error {
	j.batchIDs, j.scratch = j.distinct.AddAll(j.batchIDs[:0], texts), j.scratch[:0]
	n := j.distinct.List().Len()
	j.counts = bulk.Grow(j.counts, n-len(j.counts))[:n]
	for _, id := range j.batchIDs {
		j.counts[id]++
		j.scratch = binary.LittleEndian.AppendUint32(j.scratch, id)
	}
	_, err := j.ids.Write(j.scratch)
	return err
}

// numberSpooled catches up on the values that add spooled.
func (j *job) numberSpooled(ctx context.Context) error {
	defer j.spooled.Free()
	var texts [][]byte
	for chunk, err := range j.spooled.Chunks() {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		for texts = texts[:0]; len(chunk) > 0; {
			size, n := binary.Uvarint(chunk)
			texts, chunk = append(texts, chunk[n:n+int(size)]), chunk[n+int(size):]
		}
		if err := j.number(texts); err != nil {
			return err
		}
	}
	return nil
}
