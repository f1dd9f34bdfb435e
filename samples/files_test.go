package samples

import (
	"flag"
	"slices"
	"testing"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

var update = flag.Bool("update", false, "write the sample files anew")

// The files were made on one machine, so this also shows that others make the same rows.
func TestFilesHoldTheGeneratorsRows(t *testing.T) {
	generate := func() rows.Reader { return New(1000, 1) }
	want := readAll(t, generate())
	for path, o := range map[string]exporters.Options{
		"registry-big5.csv": {Encoding: "cp950"},
		"registry.xlsx":     {},
		"registry.db":       {},
		"registry.txt":      {Format: "fixed", Encoding: "cp950"},
	} {
		t.Run(path, func(t *testing.T) {
			if o.Force = true; *update {
				write(t, path, generate(), o)
			}
			in, err := importers.Open([]string{path}, importers.Options{Strict: true})
			if err != nil {
				t.Fatal(err)
			}
			defer in.Close()
			if names := in.Schema().Names(); !slices.Equal(names, generate().Schema().Names()) {
				t.Errorf("the columns are %q", names)
			}
			if !slices.EqualFunc(readAll(t, in), want, func(a, b rows.Row) bool { return slices.EqualFunc(a.Values, b.Values, rows.Value.Equal) }) {
				t.Error("the rows differ; if the generator was meant to change, run go test ./samples -update")
			}
		})
	}
}

func write(t *testing.T, path string, table rows.Reader, o exporters.Options) {
	t.Helper()
	out, err := exporters.Create(path, table.Schema(), o)
	if err != nil {
		t.Fatal(err)
	}
	defer out.Discard()
	if _, err := rows.Copy(out, table); err != nil {
		t.Fatal(err)
	}
	if err := out.Close(); err != nil {
		t.Fatal(err)
	}
}
