package flat_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/flat"
)

func (tab table) countHidden() (flat.Hidden, error) {
	c, err := flat.NewHiddenCounter(tab.schema)
	if err != nil {
		return flat.Hidden{}, err
	}
	for _, row := range tab.rows {
		c.Add(row.Residue)
	}
	return c.Total(tab.schema.Source.Tail), nil
}

func (tab table) hidden(t *testing.T) flat.Hidden {
	t.Helper()
	h, err := tab.countHidden()
	if err != nil {
		t.Fatal(err)
	}
	c, _ := flat.NewHiddenCounter(tab.schema)
	var plain int64
	for _, row := range tab.rows {
		if len(row.Residue) == 0 {
			plain++
		} else {
			c.Add(row.Residue)
		}
	}
	c.AddPlain(plain)
	if got := c.Total(tab.schema.Source.Tail); got != h {
		t.Errorf("with the plain rows added at once: %+v, and one by one: %+v", got, h)
	}
	return h
}

func TestHiddenDataOfDBF(t *testing.T) {
	const varying = "V:V:6:2 Q:Q:4 N:N:3:2 _NullFlags:0:1" // bits: V short, V null, Q short, N null
	memos := memoFile("", 512, "old\x1A\x1A", "new\x1A\x1A")
	for about, c := range map[string]struct {
		files files
		want  flat.Hidden
	}{
		"a plain table":       {files{"t.dbf": owners(0x4F) + "\x1A"}, flat.Hidden{}},
		"another end mark":    {files{"t.dbf": owners(0x4F) + "\xFF"}, flat.Hidden{}},
		"a padded last block": {files{"t.dbf": owners(0x4F) + "\x1A\x00\x00\x00"}, flat.Hidden{}},
		"binary fields":       {files{"t.dbf": foxPro}, flat.Hidden{}},
		"odd padding":         {files{"t.dbf": dbfFile(3, 0x4F, "A:C:6", " a \x00"+wide+" ")}, flat.Hidden{}},
		"empty NULLs":         {files{"t.dbf": dbfFile(0x32, 0, varying, "      \x00ab\x00\x02  0\x0F")}, flat.Hidden{}},
		"deleted records":     {files{"t.dbf": dbfFile(3, 0, "A:C:1", "*a", " b", "*c", "*d") + "\x1A"}, flat.Hidden{DeletedRecords: 3}},
		"uncounted records":   {files{"t.dbf": dbfFile(3, 0, "A:C:1", " a", "*b") + "*c d"}, flat.Hidden{DeletedRecords: 1, TrailingBytes: 4}},
		"past the values":     {files{"t.dbf": dbfFile(0x32, 0, varying, " Alice\x02abc\x02  1\x05")}, flat.Hidden{Leftovers: 2}},
		"past an empty value": {files{"t.dbf": dbfFile(0x32, 0, varying, " Alice\x00abcd  1\x01")}, flat.Hidden{Leftovers: 1}},
		"under NULLs":         {files{"t.dbf": dbfFile(0x32, 0, varying, " Alice\x05abcd 42\x0B")}, flat.Hidden{Leftovers: 2}},
		"memos in use":        {files{"t.dbf": dbfFile(0x83, 0, "M:M:2", "  2", "  1"), "t.dbt": memos}, flat.Hidden{}},
		"an edited memo":      {files{"t.dbf": dbfFile(0x83, 0, "M:M:2", "  2"), "t.dbt": memos}, flat.Hidden{MemoBytes: 3}},
	} {
		tab := mustRead(t, filepath.Join(c.files.write(t), "t.dbf"), importers.Options{})
		if got := tab.hidden(t); got != c.want {
			t.Errorf("%s: got %+v, want %+v", about, got, c.want)
		}
	}
}

func TestHiddenDataOfFixedWidthText(t *testing.T) {
	for _, c := range []struct {
		source  string
		options importers.Options
		want    string
	}{
		{source: "1 " + wide + "A \x00 \r\n\r\n2   B\n\x1A"},
		{source: "\uFEFF\n1   A \n", options: importers.Options{SkipRows: new(1)}},
		{source: "Owners\n\nof land\n1   A \n", options: importers.Options{SkipRows: new(3)}, want: "2 skipped lines"},
		{source: "1 x A \n2   B \n3 x C \n", want: "text that is in no column (bytes 3 to 4) in 2 records"},
		{source: "1 x A z\n", want: "text that is in no column (bytes 3 to 4, from byte 7 on) in 1 record"},
		{source: "1   A 2   B 3", options: importers.Options{Rejects: filepath.Join(t.TempDir(), "r.csv")}, want: "1 byte after the last record"},
	} {
		c.options.Layout = layoutFile(t, "a,1,2 b,5,2")
		if strings.Contains(c.source, wide) {
			c.options.Encoding = "cp950"
		}
		tab := mustRead(t, files{"in": c.source}.path(t), c.options)
		if got := strings.Join(tab.hidden(t).Phrases(), "; "); got != c.want {
			t.Errorf("%q: got %q, want %q", c.source, got, c.want)
		}
	}
}

func TestOtherSourcesHideNothing(t *testing.T) {
	tab := newTable("a", "1")
	tab.schema.Source.Format = "sqlite"
	tab.rows[0].Residue = []byte("\x00\x00\x03abc")
	if got := tab.hidden(t); got != (flat.Hidden{}) {
		t.Errorf("got %+v", got)
	}
}

func TestHiddenDataIsReportedAsKeptOnlyIfItIs(t *testing.T) {
	dir := files{"t.dbf": dbfFile(3, 0, "A:C:6", "*secret", " Ann   "), "t.txt": "1secret\n2secret\n", "t.layout.csv": layout("a,1,1")}.write(t)
	for name, says := range map[string]string{"t.dbf": "1 deleted record", "t.txt": "no column"} {
		kept := mustRead(t, filepath.Join(dir, name), importers.Options{})
		wantWords(t, strings.Join(kept.report.Hidden, "\n"), says)

		dropped := mustRead(t, filepath.Join(dir, name), importers.Options{CellsOnly: true})
		wantWords(t, strings.Join(dropped.report.LeftOut, "\n"), says)
		wantWords(t, strings.Join(dropped.report.Hidden, "\n"))
		if stored := fmt.Sprintf("%q %q", dropped.schema.Source, dropped.rows); strings.Contains(stored, "secret") {
			t.Errorf("%s keeps %s", name, stored)
		}
	}
}
