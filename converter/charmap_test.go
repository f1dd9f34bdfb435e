package converter_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

// Readers look ahead and writers measure, yet each replacement must count once.
func TestCharMapCountsEachReplacementOnce(t *testing.T) {
	dir := t.TempDir()
	charMap := filepath.Join(dir, "map.txt")
	if err := os.WriteFile(charMap, []byte("FA40,堃\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for format, encoding := range map[string]string{"csv": "cp950", "fixed": "cp950", "dbf": "cp950", "sqlite": "cp950", "xlsx": ""} {
		path := filepath.Join(dir, format)
		table := rows.NewReader(rows.NewSchema("姓名", "地址"), rows.Strings("王\uE000\uE000", "臺北市"), rows.Strings("李\uE001", "\uE000山路"))
		if _, err := converter.Export(table, path, exporters.Options{Format: format, Encoding: encoding}); err != nil {
			t.Fatal(err)
		}
		src := converter.Source{Paths: []string{path}, Options: importers.Options{Encoding: encoding, CharMap: charMap}}
		for _, to := range []string{"csv", "fixed", "dbf"} {
			if to == format && to != "csv" {
				continue // a source that is restored keeps its codes
			}
			got, err := converter.Decode(t.Context(), src, filepath.Join(dir, "out"), exporters.Options{Format: to, Encoding: "cp950", Force: true})
			if err != nil {
				t.Fatal(err)
			}
			if got.Import.Mapped != 3 || got.Export.Mapped != 3 || strings.Contains(strings.Join(got.Export.Warnings, ""), "char map") {
				t.Errorf("%s to %s: %d read, %d written, %q", format, to, got.Import.Mapped, got.Export.Mapped, got.Export.Warnings)
			}
		}
	}
}
