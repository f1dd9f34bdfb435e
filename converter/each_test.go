package converter_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
)

// workbookWith writes a sheet for each name, whose one cell is that name. The workbook's first sheet stays empty.
func workbookWith(t *testing.T, sheets ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "lots.xlsx")
	book := excelize.NewFile()
	for _, name := range sheets {
		_, err := book.NewSheet(name)
		if err := errors.Join(err, book.SetSheetCol(name, "A1", &[]string{"name", name})); err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(book.SaveAs(path), book.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEachSheetBecomesItsOwnFile(t *testing.T) {
	src := converter.Source{Paths: []string{workbookWith(t, "北區", "a>b", "a<b")}}
	dir := filepath.Join(t.TempDir(), "new", "out")
	batch, err := converter.DecodeEach(t.Context(), src, dir, exporters.Options{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, o := range batch.Outcomes {
		names = append(names, filepath.Base(o.Output))
		if text, err := os.ReadFile(o.Output); string(text) != "name\n"+o.Part+"\n" {
			t.Errorf("sheet %q: %q, %v, %v", o.Part, text, o.Err, err)
		}
	}
	if want := []string{"lots_北區.csv", "lots_a_b.csv", "lots_a_b_2.csv"}; !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
}

func TestCancelledBatchKeepsWhatIsDone(t *testing.T) {
	src := converter.Source{Paths: []string{workbookWith(t, "a", "b", "c")}}
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := converter.DecodeEach(ctx, src, dir, exporters.Options{}, func(converter.Outcome) { cancel() })
	left, _ := os.ReadDir(dir)
	if !errors.Is(err, context.Canceled) || len(left) != 1 || left[0].Name() != "lots_a.csv" {
		t.Errorf("it returned %v, and left %v", err, left)
	}
}
