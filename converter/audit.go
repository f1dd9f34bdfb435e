package converter

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"github.com/zizu-records/zizu/internal/compressor"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// AuditOptions is for [Audit].
type AuditOptions struct {
	Price    float64 // of 10⁹ bytes for a month
	Currency string  // of the price, such as "NT$"; it may be empty

	// Progress is called before each step, with its name. The listener in the
	// context hears of the same steps, as [progress.Measuring].
	Progress func(step string, done, total int)
}

func (o AuditOptions) check() error {
	if !(o.Price >= 0) || math.IsInf(o.Price, 0) {
		return rows.Errorf(rows.ErrOption, "--price cannot be %v", o.Price).WithHint("Give the price of one GB for a month.")
	}
	return nil
}

// An auditor reads the source once, into the default layout, and writes the other
// layouts from that.
type auditor struct {
	*Audited
	ctx   context.Context
	job   *job.Job
	dir   temp.Dir
	src   Source
	table *record.File

	// sources is the files that the layouts are compared with: src's own, or a copy of standard
	// input, or a selection by itself. contents is those once any .gz or the like is undone,
	// and texts is the same table in a form that a compressor suits.
	sources, contents, texts []string
	sourceFormat             string
}

// Audit writes a table in every layout, in a temporary directory, and reports
// what each costs. It runs gzip, bzip2, xz and zstd if they are on the PATH.
func Audit(ctx context.Context, src Source, o AuditOptions) (*Audited, error) {
	if err := cmp.Or(o.check(), src.checkRereadable()); err != nil {
		return nil, err
	}
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Audited, error) {
		if err := src.list(j); err != nil {
			return nil, err
		}
		dir, err := temp.NewDir()
		if err != nil {
			return nil, err
		}
		defer dir.Remove()
		paths := slices.Clone(src.Paths)
		if i := slices.Index(paths, "-"); i >= 0 {
			var kept temp.Dir
			if kept, paths[i], err = temp.Copy(src.stdin(), "standard input"); err != nil {
				return nil, err
			}
			defer kept.Remove()
		}
		result := newAudited(o)
		result.Selection = src.selects()
		a := &auditor{Audited: result, job: j, dir: dir, src: src, sources: paths}
		return result, a.run(ctx, o)
	})
}

func (a *auditor) path(name string) string { return filepath.Join(a.dir.Path, name) }

// A step is a part of the audit, with the name that its progress shows.
type step struct {
	name string
	run  func() error
}

func (a *auditor) run(ctx context.Context, o AuditOptions) error {
	// The steps write scratch files, which are no outputs of the job, and their
	// own progress would make the audit's jump to and fro.
	var stop context.CancelFunc
	a.ctx, stop = context.WithCancel(progress.NewContext(job.Outside(ctx), nil))
	var background sync.WaitGroup
	defer func() {
		stop()
		background.Wait()
		if a.table != nil {
			_ = a.table.Close() // nothing was written
		}
	}()
	steps := a.steps(&background)
	for i, s := range steps {
		progress.FromContext(ctx)(progress.Report{Stage: progress.Measuring, Done: int64(i), Total: int64(len(steps))})
		if o.Progress != nil {
			o.Progress(s.name, i, len(steps))
		}
		if err := cmp.Or(s.run(), ctx.Err()); err != nil {
			return err
		}
	}
	a.conclude()
	return nil
}

// steps returns the audit's work in order. The .zizu files are written one at a time, since
// each needs much memory. The rivals need little and mostly use one core, so they run beside those.
func (a *auditor) steps(background *sync.WaitGroup) []step {
	rivals := a.rivals()
	steps := []step{
		{"learned", a.encodeSource},
		{"source", a.identifySource},
		{"lengths", func() error {
			startAll(background, rivals)
			return a.surveyColumns()
		}},
	}
	for _, t := range slices.Concat(a.variants(), rivals) {
		steps = append(steps, step{t.name, func() error { return a.add(t) }})
	}
	return append(steps, step{"times", a.timeReads})
}

// A trial writes the table in one layout, and measures it.
type trial struct {
	name    string
	measure func() (Layout, error)
}

// startAll begins trials in the background. Their measure then waits for the result.
func startAll(background *sync.WaitGroup, trials []*trial) {
	const most = 4 // xz -9 alone takes 700 MB
	queue := make(chan func() (Layout, error), len(trials))
	for _, t := range trials {
		t.measure = sync.OnceValues(t.measure)
		queue <- t.measure
	}
	close(queue)
	for range min(runtime.GOMAXPROCS(0), most) {
		background.Go(func() {
			for measure := range queue {
				_, _ = measure() // its step takes the result
			}
		})
	}
}

// errMissing is the result of a trial whose program is not installed.
var errMissing = errors.New("missing")

// add takes a trial's layout, or leaves it out if it cannot hold the table or cannot be made here.
func (a *auditor) add(t *trial) error {
	l, err := t.measure()
	unfit, isUnfit := errors.AsType[*rows.Error](err)
	_, programFailed := errors.AsType[*compressor.Failure](err)
	switch {
	case err == nil:
		l.Name = t.name
		a.Layouts = append(a.Layouts, l)
	case errors.Is(err, errMissing):
		a.Missing = append(a.Missing, t.name)
	case programFailed:
		a.Missing = append(a.Missing, t.name)
		a.Import.Warnings = append(a.Import.Warnings, err.Error())
	case isUnfit && !errors.Is(err, rows.ErrDamaged):
		a.LeftOut = append(a.LeftOut, t.name)
		a.Import.Warnings = append(a.Import.Warnings, fmt.Sprintf("the %s layout is left out: %v", t.name, unfit.Err))
	default:
		return err
	}
	return nil
}

func totalSize(paths ...string) (size int64, _ error) {
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return 0, err
		}
		size += info.Size()
	}
	return size, nil
}

// conclude compares the layouts.
func (a *Audited) conclude() {
	const terabyte = 1000 // in GB
	best := a.Layout("learned")
	smallest := best
	for i := range a.Layouts {
		l := &a.Layouts[i]
		share := float64(l.Bytes) / float64(max(a.SourceBytes, 1))
		l.BytesPerRow = float64(l.Bytes) / float64(max(a.Rows, 1))
		l.Saving = 1 - share
		l.CostPerYear = float64(l.Bytes) / 1e9 * a.Price * 12
		l.CostPerTerabyteYear = share * terabyte * a.Price * 12
		if l.RandomAccess && l.Bytes < best.Bytes {
			best = *l
		}
		if l.Bytes < smallest.Bytes {
			smallest = *l
		}
	}
	a.Recommended = best.Name
	a.Smallest = smallest.Name
}
