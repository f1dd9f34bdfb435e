package importers

import (
	"io"
	"slices"

	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

const (
	sampleRecords = 1000      // from which the usual padding is learned
	sampleBytes   = 1 << 20   // likewise, whichever is less
	maxKept       = 256 << 20 // bytes in one piece that are in no row, and are kept for export
)

// flatReader is what the readers of fixed-width text and DBF have in common.
// The first part of their shapes is a gap that holds what was skipped.
type flatReader struct {
	in       *input
	schema   *rows.Schema
	shape    flat.Shape
	trims    []flat.Trim // for each part
	cuts     [][]byte    // the current record, by part
	splitter *flat.Splitter
	skipped  []byte // since the last row
	hidden   *flat.HiddenCounter
}

func (r *flatReader) Schema() *rows.Schema { return r.schema }
func (r *flatReader) Close() error         { return nil }

func (r *flatReader) addPart(p flat.Part, trim flat.Trim) {
	r.shape.Parts = append(r.shape.Parts, p)
	r.trims = append(r.trims, trim)
	r.cuts = append(r.cuts, nil)
}

// wants reports whether --columns leaves a column in the table.
func (r *flatReader) wants(column int) bool {
	names := r.in.opt.Columns
	return len(names) == 0 || slices.ContainsFunc(names, func(name string) bool {
		found, err := r.schema.Lookup(name)
		return err == nil && found == column
	})
}

// learn completes the shape from the first records, which cut divides into r.cuts.
func (r *flatReader) learn(enc *charset.Encoding, records [][]byte, cut func(record []byte)) (err error) {
	samples := make([][][]byte, len(r.cuts))
	for _, record := range records[:min(len(records), 1+sampleBytes/len(r.cuts))] {
		cut(record)
		for i, raw := range r.cuts {
			samples[i] = append(samples[i], raw)
		}
	}
	r.splitter = flat.NewSplitter(&r.shape, enc)
	for i := 1; i < len(samples); i++ {
		r.splitter.Learn(i, samples[i], r.trims[i])
	}
	r.schema.Source = rows.Source{Format: r.in.log.report.Format, Encoding: enc.Name(), Head: r.shape.Marshal()}
	r.hidden, err = flat.NewHiddenCounter(r.schema)
	return err
}

// skip keeps bytes that make no row.
func (r *flatReader) skip(raw []byte) error {
	r.skipped = append(r.skipped, raw...)
	return r.checkKept(0)
}

func (r *flatReader) checkKept(more int64) error {
	if int64(len(r.skipped))+more > maxKept {
		e := r.in.log.errorf("more than 256 MiB in one piece belong to no row, which is the limit")
		if len(r.in.opt.Only) > 0 {
			e.Hint = "Pass --cells-only to drop the records that --only skips."
		}
		return e
	}
	return nil
}

// beginRow hands the skipped bytes to the splitter.
func (r *flatReader) beginRow() {
	r.splitter.Add(0, r.skipped, r.trims[0])
	r.skipped = r.skipped[:0]
}

// endRow returns the row of the parts that the splitter was handed.
func (r *flatReader) endRow() rows.Row {
	row := r.splitter.Row()
	r.hidden.Add(row.Residue)
	return row
}

// finish keeps what follows the last row: the skipped bytes, and the content from
// offset on. It tells of the hidden data, and returns io.EOF.
func (r *flatReader) finish(offset int64) error {
	if err := r.checkKept(r.in.content.Size - offset); err != nil {
		return err
	}
	rest, err := r.in.content.Slice(offset, r.in.content.Size-offset)
	if err != nil {
		return err
	}
	r.schema.Source.Tail = slices.Concat(r.skipped, rest)
	for _, phrase := range r.hidden.Total(r.schema.Source.Tail).Phrases() {
		r.in.log.hide("%s", phrase)
	}
	return io.EOF
}
