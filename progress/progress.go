// Package progress carries word of how far a job has come.
//
// A function that takes a context reports to the listener in that context, so
// one listener hears every stage of any job.
package progress

import "context"

// Stage is a part of a job. Its text suits the label of a progress bar.
type Stage string

// The stages, and what each counts.
const (
	Reading   Stage = "reading"           // bytes of input
	Coding    Stage = "coding columns"    // columns
	Checking  Stage = "reading back"      // rows of a table in a database
	Measuring Stage = "measuring layouts" // an audit's measurements
)

// Report says how much of a stage is done.
type Report struct {
	Stage Stage
	Done  int64
	Total int64 // 0 if it is not known
}

type key struct{}

// NewContext returns a context whose jobs call listen now and then. A job makes
// one call at a time, but not always from the same goroutine. A nil listen
// hides the listener that ctx has.
func NewContext(ctx context.Context, listen func(Report)) context.Context {
	return context.WithValue(ctx, key{}, listen)
}

// FromContext returns the listener in ctx, or one that does nothing.
func FromContext(ctx context.Context) func(Report) {
	listen, _ := ctx.Value(key{}).(func(Report))
	if listen == nil {
		return func(Report) {}
	}
	return listen
}
