package earlier_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// The .zizu files in testdata were written by the first release, each from the source
// beside it. Those in GB18030 have both codes of some twins. Never write them anew.

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// contentOf returns the bytes of a file, or those of a database's values.
func contentOf(t *testing.T, path string) []byte {
	if filepath.Ext(path) != ".db" {
		content, err := os.ReadFile(path)
		check(t, err)
		return content
	}
	db, err := sqlitedb.Open(t.Context(), path)
	check(t, err)
	defer db.Close()
	c, err := db.Query("SELECT group_concat(name) FROM t")
	check(t, err)
	defer c.Close()
	table, err := rows.ReadAll(c)
	check(t, err)
	return table[0].Values[0].Data
}

func TestFilesOfBothReleasesRestoreAndEqualTheirSources(t *testing.T) {
	for _, c := range []struct{ name, format, encoding string }{
		{"double.dbf", "dbf", ""}, {"binmemo.dbf", "dbf", ""}, {"gb.txt", "fixed", "gb18030"}, {"gb.db", "sqlite", "gb18030"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := filepath.Join("testdata", c.name)
			source := converter.Source{Paths: []string{path}, Options: importers.Options{Encoding: c.encoding}}
			fresh := filepath.Join(t.TempDir(), "fresh.zizu")
			_, err := converter.Encode(t.Context(), source, fresh, record.Options{})
			check(t, err)

			for _, stored := range []string{path + ".zizu", fresh} {
				back := filepath.Join(t.TempDir(), c.name)
				_, err := converter.Decode(t.Context(), converter.Source{Paths: []string{stored}}, back, exporters.Options{Format: c.format})
				check(t, err)
				if got, want := contentOf(t, back), contentOf(t, path); !bytes.Equal(got, want) {
					t.Errorf("%s gives\n%X, want\n%X", stored, got, want)
				}
				verdict, err := converter.Verify(t.Context(), stored, source)
				check(t, err)
				if !verdict.OK {
					t.Errorf("%s differs from its source: %+v", stored, verdict.Against)
				}
			}
		})
	}
}
