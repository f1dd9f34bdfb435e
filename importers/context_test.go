package importers_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record/rows"
)

// endless yields lines for ever, and calls seen on each read.
type endless struct{ seen func() }

func (e endless) Read(p []byte) (int, error) {
	e.seen()
	return copy(p, "1,2\n"), nil
}

func TestContextStopsAnEndlessPipe(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := importers.OpenContext(ctx, []string{"-"}, importers.Options{Stdin: endless{cancel}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestContextStopsEveryFormat(t *testing.T) {
	text := addresses(20000)
	for name, content := range map[string]string{
		"rows":          text,
		"only rejects":  "a\n" + strings.Repeat("1,2\n", 100_000),
		"workbook rows": xlsxOf(t, "s", text),
	} {
		ctx, cancel := context.WithCancel(t.Context())
		o := importers.Options{Stdin: strings.NewReader(content), RejectsTo: io.Discard, SkipRows: new(0)}
		table, err := importers.OpenContext(ctx, []string{"-"}, o)
		cancel()
		if err != nil {
			t.Fatal(err)
		}
		_, err = rows.ReadAll(table)
		report := table.Report()
		if !errors.Is(err, context.Canceled) || errors.Is(err, rows.ErrData) || report.Rows+report.Rejected > 5000 {
			t.Errorf("%s: got %v after %d rows and %d rejects", name, err, report.Rows, report.Rejected)
		}
		if err := table.Close(); err != nil {
			t.Error(err)
		}
	}
}

// Neither query ever ends, so a context that is not heeded hangs the test.
func TestContextStopsAQuery(t *testing.T) {
	const forever = "SELECT count(*) FROM (WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i+1 FROM n) SELECT i FROM n)"
	path := saveText(t, "a.db", databaseOf(t, "CREATE TABLE t (x)"))
	for _, query := range []string{forever, "SELECT 1 UNION ALL " + forever} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		_, err := importers.OpenContext(ctx, []string{path}, importers.Options{Query: query})
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", query, err)
		}
	}
}

func TestProgressGoesToTheContext(t *testing.T) {
	path := saveText(t, "a.csv", "id\n1\n")
	var last progress.Report
	ctx := progress.NewContext(t.Context(), func(r progress.Report) { last = r })
	table, err := importers.OpenContext(ctx, []string{path, path}, importers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer table.Close()
	if _, err := rows.ReadAll(table); err != nil || last != (progress.Report{Stage: progress.Reading, Done: 10, Total: 10}) {
		t.Errorf("got %v, and last heard %+v", err, last)
	}
}
