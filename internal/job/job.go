// Package job keeps the one list of the files that a job reads and writes, so
// that the job destroys none of them.
//
// A job names its files before it starts on the rows. The list refuses a file
// that is written and has any other part in the job, by whatever path, link or
// descriptor. Outputs come only from [Job.Create], and [Job.Commit] puts them all
// in place together, with any [Transaction].
//
// A job travels in a context. One that begins inside another shares its list,
// and leaves its outputs to the outer one. So a report, the audit within it and
// that audit's rejects are checked against each other, and appear at once.
package job

import (
	"context"
	"io"
	"os"
	"slices"

	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

// Job is a piece of work with files. It is for one goroutine.
type Job struct {
	list         *list
	outer        *Job
	outputs      []output
	transactions []Transaction
	locks        []io.Closer
	losses       []Loss
	warnings     []string
}

// Target is a file to write.
type Target struct {
	Role Role
	Path string

	Force     bool // it may replace a file
	MayUpdate bool // it may replace an Input, as its new version
	Database  bool // it is to be a SQLite database
}

type output struct {
	Target
	file     *temp.Output
	realPath string // empty for a stream
	updates  bool   // it replaces an Input
}

type contextKey struct{}

// Begin starts a job, inside the one in ctx if there is one. The caller should
// defer Discard, and pass the new context to all that works for the job.
func Begin(ctx context.Context) (context.Context, *Job) {
	j := &Job{list: new(list)}
	if outer, _ := ctx.Value(contextKey{}).(*Job); outer != nil {
		j = &Job{list: outer.list, outer: outer}
	}
	return context.WithValue(ctx, contextKey{}, j), j
}

// Run does work as a job, which it commits unless work fails.
func Run[T any](ctx context.Context, work func(context.Context, *Job) (T, error)) (T, error) {
	ctx, j := Begin(ctx)
	defer j.Discard()
	result, err := work(ctx, j)
	if err == nil {
		err = j.Commit()
	}
	if err != nil {
		var none T
		return none, err
	}
	return result, nil
}

// Outside returns a context without a job, for scratch files that must exist at once.
func Outside(ctx context.Context) context.Context {
	return context.WithValue(ctx, contextKey{}, (*Job)(nil))
}

// Reads lists files that the job reads. It passes over empty paths, and over
// those that lead nowhere, of which their reader will tell.
func (j *Job) Reads(role Role, paths ...string) error {
	for _, path := range paths {
		if place, err := temp.Locate(path); err == nil && path != "" {
			if err := j.list.add(entry{role: role, name: path, place: place}); err != nil {
				return err
			}
		}
	}
	return nil
}

// ReadsInput lists an input. For the path "-" that is the file behind stdin, if it is one.
func (j *Job) ReadsInput(path string, stdin io.Reader) error {
	if path != "-" {
		return j.Reads(Input, path)
	}
	f, _ := stdin.(*os.File)
	return j.addStream(entry{role: Input}, f)
}

// WritesStdout lists the file behind the job's standard output, if it is one.
func (j *Job) WritesStdout(w io.Writer) error {
	f, _ := w.(*os.File)
	return j.addStream(entry{role: Output, written: true}, f)
}

func (j *Job) addStream(e entry, f *os.File) error {
	if place, err := temp.PlaceOf(f); err == nil {
		e.place = place
		return j.list.add(e)
	}
	return nil
}

// Writes lists a file that the job is going to create, so that a clash is found before any work.
func (j *Job) Writes(t Target) error {
	if t.Role == Output && dburl.Is(t.Path) {
		return nil // no file, unless Create is asked for one
	}
	_, err := j.listTarget(t, false)
	return err
}

func (j *Job) listTarget(t Target, begun bool) (temp.Place, error) {
	if dburl.Is(t.Path) {
		return temp.Place{}, rows.InFile(dburl.Safe(t.Path), rows.Errorf(rows.ErrOption, "the %s must be a file, and this is a database", t.Role).
			WithHint("Name a file. It is zizu decode that loads a table into PostgreSQL."))
	}
	if err := dburl.CheckMeant(t.Path); err != nil {
		return temp.Place{}, err
	}
	place, err := temp.Locate(t.Path)
	if err != nil {
		return place, temp.CannotCreate(t.Path, err)
	}
	err = j.list.add(entry{role: t.Role, name: t.Path, place: place, written: true, begun: begun, mayUpdate: t.MayUpdate && !place.IsStream()})
	if err == nil && t.Database {
		err = j.UsesDatabase(t.Path)
	}
	return place, err
}

// UsesDatabase keeps outputs off the names of a SQLite database's logs, whether
// or not those exist: SQLite would take such an output for its own, and delete it.
func (j *Job) UsesDatabase(path string) error {
	if place, err := temp.Locate(path); err == nil && !place.IsStream() {
		return j.Reads(DatabaseLog, sqlitedb.LogPaths(place.Path)...)
	}
	return nil
}

// Create lists a file and begins it. It stays out of its place until Commit.
func (j *Job) Create(t Target) (*temp.Output, error) {
	place, err := j.listTarget(t, true)
	if err != nil {
		return nil, err
	}
	o := output{Target: t, updates: j.list.hasInput(place)}
	if !place.IsStream() {
		o.realPath = place.Path
	}
	if err := o.checkPlace(); err != nil {
		return nil, err
	}
	if o.file, err = temp.NewOutput(t.Path, t.Force); err != nil {
		return nil, err
	}
	j.outputs = append(j.outputs, o)
	return o.file, nil
}

// checkPlace refuses what Force cannot make safe, and without Force says what it would lose.
func (o output) checkPlace() error {
	if o.realPath == "" {
		return nil
	}
	if o.Database || sqlitedb.IsDatabase(o.realPath) {
		if err := sqlitedb.CheckReplaceable(o.realPath); err != nil {
			return rows.InFile(o.Path, err)
		}
	}
	if o.Force {
		return nil
	}
	if old := contentsOf(o.realPath); old != nil && !o.updates {
		return rows.InFile(o.Path, rows.Errorf(rows.ErrOption, "the file exists, and is %s", old).
			WithHint("Pass --force to replace it and lose all of that, or choose another name."))
	}
	return nil
}

// Commit puts every output in place, or none. Inside another job, it hands them to that one.
func (j *Job) Commit() error {
	if j.outer != nil {
		j.outer.outputs = append(j.outer.outputs, j.outputs...)
		j.outer.transactions = append(j.outer.transactions, j.transactions...)
		j.outputs = nil
		j.transactions = nil
		return nil
	}
	defer j.Discard()
	var files []*temp.Output
	var losses []Loss
	for _, o := range j.outputs {
		if err := o.checkPlace(); err != nil { // again, for the work may have taken long
			return err
		}
		files = append(files, o.file)
		losses = append(losses, o.losses()...)
	}
	var last func() error // without one, the last file needs no backup
	if len(j.transactions) > 0 {
		last = j.commitTransactions
	}
	if err := temp.CommitWith(last, files...); err != nil {
		return err
	}
	for _, t := range j.transactions {
		losses = append(losses, t.Losses()...)
	}
	for _, o := range j.outputs {
		if o.file.AccessChanged {
			losses = append(losses, Loss{Path: o.Path, What: "its owner, group or ACL, which you may not set; nobody else has gained access"})
		}
	}
	j.losses = losses
	return nil
}

// Warn keeps warnings for a job that fails before it can return a report. They often explain the failure.
func (j *Job) Warn(warnings ...string) {
	if j.outer != nil {
		j.outer.Warn(warnings...)
		return
	}
	for _, w := range warnings {
		if !slices.Contains(j.warnings, w) {
			j.warnings = append(j.warnings, w)
		}
	}
}

// Warnings returns what Warn was given, in this job and those inside it.
func (j *Job) Warnings() []string { return j.warnings }

// Losses says, after Commit, what went with the files that were replaced.
func (j *Job) Losses() []Loss { return j.losses }

// Discard drops the outputs, unless they have been committed.
func (j *Job) Discard() {
	for _, o := range j.outputs {
		o.file.Discard()
	}
	for _, t := range j.transactions {
		t.Rollback()
	}
	j.outputs = nil
	j.transactions = nil
	j.unlock()
}
