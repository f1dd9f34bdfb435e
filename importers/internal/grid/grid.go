// Package grid finds the table in a grid: rows of cells, as delimited text or a
// sheet has them, which may have titles above and empty columns at the sides.
// It returns what it finds, and tells the user nothing itself.
package grid

import (
	"bytes"
	"context"
	"io"
	"slices"

	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/record/rows"
)

// Grid is rows of cells that can be read several times.
type Grid struct {
	// Sheet is set where rows end at their last cell and empty rows may be absent.
	Sheet bool

	// Width is how many columns a sheet says it uses, or 0. If the header is
	// narrower, the whole sheet is searched for columns without a name.
	Width int

	// HasMargin is set if empty columns at the left may be there only for looks.
	HasMargin bool

	// Scan starts a pass from the top. One pass ends before the next starts.
	Scan func(Pass) (Scanner, error)
}

// Pass says what the rows are read for.
type Pass int

// The passes. What a look ahead meets will come up again, so only the final pass reports it.
const (
	LookAhead Pass = iota
	Final
)

// A Scanner is one pass over a grid.
type Scanner interface {
	// Next fills in row, whose memory is valid until the next call, or returns io.EOF.
	Next(row *Row) error
	io.Closer
}

// Options are --skip-rows and --header-rows. Each is nil unless it was given.
type Options struct {
	SkipRows   *int
	HeaderRows *int
}

// MaxHeaderRows is the limit of [Options.HeaderRows].
const MaxHeaderRows = 10

// HeaderHeight returns the number of rows that name the columns.
func (o Options) HeaderHeight() int {
	if o.HeaderRows == nil {
		return 1
	}
	return *o.HeaderRows
}

func (o Options) skips(line int64) bool { return o.SkipRows != nil && line <= int64(*o.SkipRows) }

// look shows visit the grid's rows until it returns false.
func (g Grid) look(ctx context.Context, visit func(*Row) bool) error {
	scanner, err := g.Scan(LookAhead)
	if err != nil {
		return err
	}
	defer scanner.Close()
	var row Row
	for ctx.Err() == nil {
		err := scanner.Next(&row)
		if err == io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure
			return nil
		}
		if err != nil || !visit(&row) {
			return err
		}
	}
	return ctx.Err()
}

// The delimiter and the header are judged by a sample of this many rows, or of
// fewer if they are huge.
const (
	sampleRows  = 100
	sampleBytes = 4 << 20
)

// Sample returns copies of the first rows that have cells, after those that
// --skip-rows names. With an error, it returns the rows before the fault.
func (g Grid) Sample(ctx context.Context, o Options) ([]Row, error) {
	const cellOverhead = 32
	var (
		sample    []Row
		size      int
		lastLine  int64
		lastBlank bool
	)
	err := g.look(ctx, func(row *Row) bool {
		afterBlank := lastBlank || g.Sheet && row.Line > lastLine+1
		lastBlank = row.Reach() == 0 && row.Written == 0
		lastLine = row.Line
		if len(row.Cells) == 0 || o.skips(row.Line) {
			return true
		}
		kept := row.clone()
		kept.afterBlank = afterBlank
		sample = append(sample, kept)
		for _, cell := range kept.Cells {
			size += len(cell.Data) + cellOverhead
		}
		return len(sample) < sampleRows && (size < sampleBytes || len(sample) <= MaxHeaderRows)
	})
	// Where every field is quoted, quotes say nothing about an empty one.
	if slices.ContainsFunc(sample, quotesNeedlessly) {
		for i := range sample {
			sample[i].Written = 0
		}
	}
	return sample, err
}

// quotesNeedlessly reports whether the row's first field is quoted for no reason.
func quotesNeedlessly(r Row) bool {
	if r.Broken != nil || r.Mended || !bytes.HasPrefix(r.Raw, []byte(`"`)) {
		return false
	}
	return delimited.AppendName(nil, r.Cells[0].Data)[0] != '"'
}

// LongCell returns the error for a cell beyond the limit.
func LongCell() *rows.Error {
	return rows.Errorf(rows.ErrData, "a cell is larger than 1 MiB, which is the limit")
}

// ManyColumns returns the error for columns beyond the limit.
func ManyColumns() *rows.Error {
	return rows.Errorf(rows.ErrData, "the table has more than 4,096 columns, which is the limit")
}
