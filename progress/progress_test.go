package progress_test

import (
	"context"
	"slices"
	"testing"

	"github.com/zizu-records/zizu/progress"
)

func TestTheInnermostListenerHears(t *testing.T) {
	var heard []progress.Report
	outer := progress.NewContext(t.Context(), func(r progress.Report) { heard = append(heard, r) })
	derived, cancel := context.WithCancel(outer)
	defer cancel()
	silenced := progress.NewContext(outer, nil)

	want := progress.Report{Stage: progress.Reading, Done: 1, Total: 2}
	for _, ctx := range []context.Context{t.Context(), derived, silenced} {
		progress.FromContext(ctx)(want)
	}
	if !slices.Equal(heard, []progress.Report{want}) {
		t.Errorf("heard %v, want only %v", heard, want)
	}
}
