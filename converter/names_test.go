package converter

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/internal/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m) }

func TestNames(t *testing.T) {
	for _, c := range []struct {
		naming naming
		parts  string // path:sheet
		want   string
	}{
		{fileNaming, "in/owners.csv.gz lots.xlsx:北區 2024.01.csv", "owners lots_北區 2024.01"},
		{fileNaming, "a.csv A.XLSX a.csv.gz a", "a_csv A_xlsx a_csv_gz a"},
		{fileNaming, "2023/b.csv 2024/B.csv b_2.csv", "b B_3 b_2"},
		{fileNaming, "caf\u00e9.csv cafe\u0301.csv", "caf\u00e9 cafe\u0301_2"},
		{fileNaming, `x.ods:../../etc x.ods:..\..\etc`, "x_.._.._etc x_.._.._etc_2"},
		{fileNaming, "NUL.csv com1.x.csv .profile.csv \xA4\xFD.csv", "_NUL _com1.x _.profile %A4%FD"},
		{sqliteNaming, "SQLite_stat1.csv 2024.01.csv", "_SQLite_stat1 2024_01"},
		{postgresNaming, "pg_class.csv postgres://h/db:owners", "_pg_class owners"},
		{postgresNaming, "a.csv postgres://h/db:a postgres://h/db:a_csv", "a_csv_2 a a_csv"},
	} {
		var parts []part
		for word := range strings.FieldsSeq(c.parts) {
			p := part{path: word}
			if i := strings.LastIndexByte(word, ':'); i >= 0 {
				p = part{path: word[:i], name: word[i+1:]}
			}
			parts = append(parts, p)
		}
		if got := c.naming.names(parts); !slices.Equal(got, strings.Fields(c.want)) {
			t.Errorf("%s: got %q, want %q", c.parts, got, c.want)
		}
	}
}

func TestNamesAreDistinctAndStayInTheirPlace(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pieces := []string{"a", "A", "_", "2", ".", "..", "/", `\`, "\x00", "\xA4", " ", "csv", strings.Repeat("戶", 20), strings.Repeat("籍", 70)}
		text := rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 4), func(s []string) string { return strings.Join(s, "") })
		parts := rapid.SliceOf(rapid.Custom(func(t *rapid.T) part {
			return part{path: text.Draw(t, "path"), name: text.Draw(t, "sheet")}
		})).Draw(t, "parts")
		for _, n := range []naming{fileNaming, sqliteNaming, postgresNaming} {
			seen := map[string]bool{}
			for _, name := range n.names(parts) {
				if seen[strings.ToLower(name)] || name == "" || len(name) > n.maxBytes || !utf8.ValidString(name) || strings.Contains(name, "\x00") {
					t.Fatalf("the name %q is repeated or not allowed", name)
				}
				seen[strings.ToLower(name)] = true
			}
		}
		for _, name := range fileNaming.names(parts) {
			if filepath.Dir(filepath.Join("out", name)) != "out" || strings.Contains(name, `\`) {
				t.Fatalf("the name %q leads elsewhere", name)
			}
		}
	})
}
