package converter

import (
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/rowdiff"
	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record/rows"
)

// A pair is the two tables of a diff, which are read at the same time.
type pair struct {
	old, new *side
	mu       sync.Mutex // for the progress of both, whose listener takes one call at a time
}

type side struct {
	*table
	word     string // "old" or "new", as in the flags
	nulls    int64
	progress progress.Report
	stopped  atomic.Bool
}

func openPair(ctx context.Context, j *job.Job, older, newer Source) (_ *pair, err error) {
	p := &pair{old: &side{word: "old"}, new: &side{word: "new"}}
	p.old.table, err = older.open(p.listen(ctx, p.old), j)
	if err != nil {
		return nil, p.old.advise(err)
	}
	p.new.table, err = newer.open(p.listen(ctx, p.new), j)
	if err != nil {
		_ = p.old.Close() // nothing has been read
		return nil, p.new.advise(err)
	}
	return p, nil
}

// listen returns a context in which the progress of s is told as a part of the pair's.
func (p *pair) listen(ctx context.Context, s *side) context.Context {
	tell := progress.FromContext(ctx)
	return progress.NewContext(ctx, func(r progress.Report) {
		p.mu.Lock()
		defer p.mu.Unlock()
		s.progress = r
		r.Done = p.old.progress.Done + p.new.progress.Done
		r.Total = p.old.progress.Total + p.new.progress.Total
		tell(r)
	})
}

// readInto reads both tables to their ends, and closes them. If both are faulty the
// error is the old one's, whichever came to light first.
func (p *pair) readInto(d *rowdiff.Diff) error {
	defer p.close()
	newDone := make(chan error)
	go func() { newDone <- p.new.readInto(d.New) }()
	oldErr := p.old.readInto(d.Old)
	p.new.stopped.Store(oldErr != nil)
	newErr := <-newDone
	if oldErr != nil {
		return p.old.advise(oldErr)
	}
	return p.new.advise(newErr)
}

func (p *pair) close() {
	_ = p.old.Close() // they were only read
	_ = p.new.Close()
}

func (s *side) readInto(sorted *rowdiff.Side) error {
	var number, nulls int64
	// The bare Table, since the wrapper ends by calling on the job, which is for one goroutine.
	for row, err := range rows.All(s.Table) {
		if err != nil || s.stopped.Load() {
			return err
		}
		number++
		for i := range row.Values {
			if row.Values[i].Kind == rows.Null {
				nulls++
			}
		}
		if err := sorted.Add(number, row.Values); err != nil {
			return rows.InFile(s.name(), err)
		}
	}
	s.nulls = nulls
	return nil
}

func (s *side) name() string {
	var paths []string
	for _, in := range s.Report().Inputs {
		paths = append(paths, in.Path)
	}
	return strings.Join(paths, ", ")
}

// advise amends a hint that names a flag, which as it stands would apply to both tables.
func (s *side) advise(err error) error {
	if e, ok := errors.AsType[*rows.Error](err); ok && strings.Contains(e.Hint, "--") && !strings.Contains(e.Hint, "--force") {
		e.Hint += "\nFor this table alone, begin the flag with --" + s.word + "-."
	}
	return err
}
