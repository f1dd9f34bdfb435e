package converter_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/lengthstats"
	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

func TestLengthsOfALongCellAreBounded(t *testing.T) {
	for _, cell := range []string{strings.Repeat("台北市", 400), strings.Repeat("x", 5000)} {
		stats, err := converter.Stats(t.Context(), piped("a\n"+cell+"\n"))
		if err != nil {
			t.Fatal(err)
		}
		var column lengthstats.Column
		column.Add([]byte(cell))
		c := stats.Columns[0]
		best := c.At(c.BestLength)
		for length := 1; length <= c.Max; length++ {
			if space := column.Measure(length).Space; space < *best.Measured {
				t.Fatalf("L = %d measures %v, which is less than the best, %+v", length, space, best)
			}
		}
		ascending := slices.IsSortedFunc(c.Lengths, func(a, b converter.LengthStats) int { return a.Length - b.Length })
		if len(c.Lengths) > 600 || !ascending || c.MinWorstLength != c.Max || c.At(c.MinWorstLength).Measured == nil {
			t.Errorf("%d lengths are listed, and the min-worst point is %d", len(c.Lengths), c.MinWorstLength)
		}
		a, _ := audit(t, piped("a\n"+cell+"\n"))
		if tests := a.Columns[0].Tests; tests[0].Length != c.BestLength || tests[1].Length != c.MinWorstLength {
			t.Errorf("the audit tests %+v", tests)
		}
	}
}

// jobs returns each job that reads path and may write into dir.
func jobs(path, dir string) map[string]func(context.Context) error {
	src := converter.Source{Paths: []string{path}}
	src.Options.Rejects = filepath.Join(dir, "rejects.csv")
	out := filepath.Join(dir, "out")
	failure := func(_ any, err error) error { return err }
	all := map[string]func(context.Context) error{
		"encode": func(ctx context.Context) error { return failure(converter.Encode(ctx, src, out, record.Options{})) },
		"stats":  func(ctx context.Context) error { return failure(converter.Stats(ctx, src)) },
		"audit":  func(ctx context.Context) error { return failure(converter.Audit(ctx, src, converter.AuditOptions{})) },
		"pack": func(ctx context.Context) error {
			return failure(converter.Pack(ctx, path, out, converter.PackOptions{}))
		},
	}
	for _, format := range exporters.Formats() {
		all[format] = func(ctx context.Context) error {
			return failure(converter.Decode(ctx, src, out, exporters.Options{Format: format}))
		}
	}
	return all
}

func TestEveryJobReportsProgressAndCanBeStopped(t *testing.T) {
	dir := t.TempDir()
	for name, run := range jobs(auditSample, dir) {
		ctx, cancel := context.WithCancel(t.Context())
		err := run(progress.NewContext(ctx, func(progress.Report) { cancel() }))
		cancel()
		if left, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || len(left) > 0 {
			t.Fatalf("%s: got %v, and it left %v", name, err, left)
		}
	}
}

func TestFailedJobKeepsTheOldRejects(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("rejects.csv", []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	table := "a,b\n1,2,3\n"
	for i := range 5000 {
		table += fmt.Sprintf("%d,x\n", i)
	}
	src := piped(table)
	src.Options.Rejects = "rejects.csv"
	src.Options.Force = true
	// That 12 bits are too few is known only after the last row.
	_, err := converter.Encode(t.Context(), src, "out.zizu", record.Options{Method: record.Even, Length: 1, CodeBits: 12})
	if _, ok := errors.AsType[*rows.Error](err); !ok {
		t.Fatalf("got %v", err)
	}
	if content, _ := os.ReadFile("rejects.csv"); string(content) != "old" {
		t.Errorf("the rejects file holds %.40q", content)
	}
}
