package importers_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

func TestHiddenDataIsToldOrDropped(t *testing.T) {
	fixed := saveText(t, "a.txt", "1SECRETab\n2      cd\n3SECRETef\n")
	layout := saveText(t, "layout.csv", "column,start,length\nn,1,1\ns,8,2\n")
	source := importPaths(importers.Options{Layout: layout}, fixed)
	stored := filepath.Join(t.TempDir(), "a.zizu")
	if _, err := record.Create(t.Context(), stored, rows.NewReader(source.schema, source.table...), record.Options{}); err != nil {
		t.Fatal(err)
	}
	for path, o := range map[string]importers.Options{fixed: {Layout: layout}, stored: {}} {
		kept := importPaths(o, path).is(t, "n¦s / 1¦ab / 2¦cd / 3¦ef")
		if len(kept.Hidden) != 1 || !strings.Contains(kept.Hidden[0], "2 records") {
			t.Errorf("%s hides %q", path, kept.Hidden)
		}
		o.CellsOnly = true
		bare := importPaths(o, path).is(t, kept.String())
		if len(bare.Hidden) > 0 || !slices.Equal(bare.LeftOut, kept.Hidden) {
			t.Errorf("%s with only its cells hides %q, and leaves out %q", path, bare.Hidden, bare.LeftOut)
		}
		hasResidue := slices.ContainsFunc(bare.table, func(row rows.Row) bool { return len(row.Residue) > 0 })
		if hasResidue || bare.schema.Source.Head != nil || bare.schema.Source.Tail != nil {
			t.Errorf("%s keeps more than its cells", path)
		}
	}
}
