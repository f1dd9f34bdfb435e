package record

import (
	"context"
	"crypto/sha256"
	"errors"
	"io/fs"
	"slices"

	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/page"
)

// Problem is damage that [File.Verify] found.
type Problem struct {
	Section string // empty if the damage lies in no one section
	What    string
	Rows    []Range // those that cannot be read because of it
}

// Range is the rows from Start up to, but not including, End.
type Range struct{ Start, End int }

func (p Problem) String() string {
	if p.Section == "" {
		return p.What
	}
	return "section " + p.Section + ": " + p.What
}

// ProblemOf returns the damage that an error of this package reports, if any.
func ProblemOf(err error) (p Problem, ok bool) {
	if damage, ok := errors.AsType[*page.Damage](err); ok {
		return Problem{Section: damage.Section, What: damage.What}, true
	}
	if errors.Is(err, errShrunk) {
		return Problem{What: errShrunk.Error()}, true
	}
	return Problem{}, false
}

// Verify checks every byte against its checksum, every cell against the digest of
// those that were encoded, and every index against its column. It returns a
// problem for each section that fails, and none if the file is sound. The error
// says only that the check could not be made: ctx is done, or f is closed.
func (f *File) Verify(ctx context.Context) ([]Problem, error) {
	if f.closed.Load() {
		return nil, fs.ErrClosed
	}
	defer f.table.Cache.Trim()
	endLift := f.table.Cache.Lift() // checking an index reads every row again
	defer endLift()

	var list problems
	for _, err := range f.pageErrors() {
		list.note(err)
	}
	digest, err := f.digestRows(ctx, &list)
	if err != nil {
		return nil, err
	}
	if len(list) == 0 && digest != f.table.Catalog.Digest {
		list = append(list, &Problem{What: "the cells differ from those that were encoded", Rows: []Range{{0, f.rows}}})
	}
	for _, c := range f.table.Columns {
		if len(list) == 0 {
			list.note(f.guarded(wholeFile, c.CheckIndex))
		}
	}
	var found []Problem
	for _, p := range list {
		found = append(found, *p)
	}
	return found, nil
}

// digestRows reads every row, and notes those that it cannot.
func (f *File) digestRows(ctx context.Context, list *problems) (sum [sha256.Size]byte, err error) {
	const batchBytes = 1 << 15
	digest := sha256.New()
	r := f.Reader()
	var frames []byte
	for i := range f.rows {
		row, err := r.Read()
		if err != nil {
			list.note(err).add(i)
		}
		frames = format.AppendFrames(frames, row)
		if len(frames) < batchBytes && i < f.rows-1 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return sum, err
		}
		digest.Write(frames)
		frames = frames[:0]
	}
	return [sha256.Size]byte(digest.Sum(nil)), nil
}

// CheckPages is the quick part of [File.Verify]: it checks every byte against its
// checksum, decodes nothing, and returns the first damage that it finds.
func (f *File) CheckPages() error {
	if f.closed.Load() {
		return fs.ErrClosed
	}
	if errs := f.pageErrors(); len(errs) > 0 {
		return errs[0]
	}
	return nil
}

func (f *File) pageErrors() []error {
	container := f.table.Container
	errs := []error{f.guarded(wholeFile, container.CheckEnvelope)}
	for _, e := range container.Extents {
		errs = append(errs, f.guarded(wholeFile, func() error {
			_, err := container.Optional(e.Name).Reader()
			return err
		}))
	}
	return slices.DeleteFunc(errs, func(err error) bool { return err == nil })
}

type problems []*Problem

// note returns the problem of the section in which err lies, adding it if need be.
func (list *problems) note(err error) *Problem {
	if err == nil {
		return nil
	}
	p, ok := ProblemOf(err)
	if !ok {
		p.What = err.Error()
	}
	i := slices.IndexFunc(*list, func(known *Problem) bool { return known.Section == p.Section })
	if i < 0 {
		*list = append(*list, &p)
		return &p
	}
	return (*list)[i]
}

func (p *Problem) add(row int) {
	if last := len(p.Rows) - 1; last >= 0 && p.Rows[last].End == row {
		p.Rows[last].End++
	} else {
		p.Rows = append(p.Rows, Range{row, row + 1})
	}
}
