package flat_test

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// update encodes the file at path, applies changes in CSV by the first column, and
// restores the source. It returns the path of that, in a directory of its own.
func update(t *testing.T, path string, o importers.Options, changes string) (string, error) {
	t.Helper()
	stored := filepath.Join(t.TempDir(), "t.zizu")
	encoded, err := converter.Encode(t.Context(), converter.Source{Paths: []string{path}, Options: o}, stored, record.Options{})
	if err != nil {
		t.Fatal(err)
	}
	csv := converter.Source{Paths: []string{files{"changes.csv": changes}.path(t)}, Options: importers.Options{Encoding: "utf-8"}}
	if _, err := converter.Update(t.Context(), stored, csv, converter.UpdateOptions{Key: []string{"#1"}}); err != nil {
		return "", err
	}
	restored := filepath.Join(t.TempDir(), filepath.Base(path))
	toSource := exporters.Options{Format: encoded.Import.Inputs[0].Format}
	if _, err := mustRead(t, stored, importers.Options{}).export(restored, toSource); err != nil {
		t.Fatal(err)
	}
	return restored, nil
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("got  %q (%v),\nwant %q", got, err, want)
	}
}

func TestUpdateKeepsTheLayoutOfText(t *testing.T) {
	const (
		plain = "id,name\n"
		diff  = "change,id,name\n"
	)
	for _, c := range []struct{ about, layout, source, changes, want string }{
		{about: "line ends and an end mark", source: "1  A       \r\n2  B       \r\n\x1A", changes: plain + "3,王小明\n1,C\n",
			want: "1  C       \r\n2  B       \r\n3  " + person + "  \r\n\x1A"},
		{about: "the usual padding", source: "  1" + wang + wide + wide + wide + "\n 12" + person + wide + "\n", changes: plain + "7,小\n",
			want: "  1" + wang + wide + wide + wide + "\n 12" + person + wide + "\n  7" + xiao + wide + wide + wide + "\n"},
		{about: "no line ends", source: "1  A       2  B       ", changes: plain + "3,C\n", want: "1  A       2  B       3  C       "},
		{about: "no end to the last line", source: "1  A       \r\n2  B       ", changes: plain + "3,C\n",
			want: "1  A       \r\n2  B       \r\n3  C       \r\n"},
		{about: "one line without an end", source: "1  A       ", changes: plain + "2,B\n", want: "1  A       \n2  B       \n"},
		{about: "no lines", changes: plain + "1,A\n2,B\n", want: "1  A       \n2  B       \n"},
		{about: "stripped lines", source: "1  Ann\n2\n3  Cy\n", changes: plain + "2,Bob\n4,Di\n", want: "1  Ann\n2  Bob     \n3  Cy\n4  Di      \n"},
		{about: "twin codes in a cell that stays", layout: "id,1,1 name,2,2 note,4,1", source: "1\xA2\xCCa\n", changes: "id,name,note\n1,十,b\n2,十,c\n",
			want: "1\xA2\xCCb\n2\xA4\x51c\n"},
		{about: "a separator", layout: "id,1,1 name,3,1", source: "1|A\n2|B\n3!C\n", changes: plain + "3,D\n4,E\n", want: "1|A\n2|B\n3!D\n4|E\n"},
		{about: "data in a gap", layout: "id,1,1 name,4,1", source: "1abA\n2cdB\n3efC\n", changes: plain + "2,D\n4,E\n", want: "1abA\n2cdD\n3efC\n4  E\n"},
		{about: "blank lines before a removed row", source: "1  A       \n\n2  B       \n3  C       \n", changes: diff + "removed,2,B\n",
			want: "1  A       \n\n3  C       \n"},
		{about: "all rows removed", source: "1  A       \n\x1A", changes: diff + "removed,1,\n", want: "\x1A"},
	} {
		t.Run(c.about, func(t *testing.T) {
			o := importers.Options{Encoding: "big5", Layout: layoutFile(t, cmp.Or(c.layout, "id,1,3 name,4,8"))}
			restored, err := update(t, files{"in": c.source}.path(t), o, c.changes)
			if err != nil {
				t.Fatal(err)
			}
			wantContent(t, restored, c.want)
		})
	}
}

func TestUpdateWritesAMappedCharacterWithItsCode(t *testing.T) {
	o := importers.Options{Encoding: "big5", Layout: layoutFile(t, "id,1,1 name,2,4"), CharMap: files{"map": "FA40,堃"}.path(t)}
	restored, err := update(t, files{"in": "1" + wang + "\xFA\x40\n"}.path(t), o, "id,name\n2,堃\n")
	if err != nil {
		t.Fatal(err)
	}
	wantContent(t, restored, "1"+wang+"\xFA\x40\n2\xFA\x40  \n")
}

func TestUpdateRefusesWhatALineCannotHold(t *testing.T) {
	o := importers.Options{Encoding: "big5", Layout: layoutFile(t, "id,1,3 name,4,8")}
	for name, says := range map[string]string{
		"王小明王小":    "it takes 10 bytes in cp950, and its field has 8",
		"堃":        "U+5803",
		"\"a\nb\"": "would end the line",
		"A ":       `would give it back as "A"`, //nolint:gocritic // the space is the point
	} {
		_, err := update(t, files{"in": "1  A       \n"}.path(t), o, "id,name\n2,"+name+"\n")
		wantError(t, err, rows.ErrData, "row 1, column name", says)
	}
}

func TestUpdateKeepsTheLayoutOfDBF(t *testing.T) {
	const fields = "ID:N:3 NAME:C:6 BORN:D:8 OK:L:1"
	source := dbfFile(3, 0x4F, fields, "   1Al    19700101T", "*  2Bo    19700102F", "   3Cy    19700103T", "   4Di             ") + "\x1A"
	restored, err := update(t, files{"t.dbf": source}.path(t), importers.Options{},
		"change,ID,NAME,BORN,OK\nremoved,3,,,\nchanged,1,王小明,19700101,F\nadded,10,Ed,20000229,T\nadded,11,,,\n")
	if err != nil {
		t.Fatal(err)
	}
	wantContent(t, restored, dbfFile(3, 0x4F, fields,
		"   1"+person+"19700101F", "*  2Bo    19700102F", "   4Di             ", "  10Ed    20000229T", "  11               ")+"\x1A")

	for row, says := range map[string]string{"x,,,": "holds numbers", "1000,,,": "its field has 3", "5,,20010229,": "holds dates", "5,,,maybe": "T or F"} {
		_, err := update(t, files{"t.dbf": source}.path(t), importers.Options{}, "ID,NAME,BORN,OK\n"+row+"\n")
		wantError(t, err, rows.ErrData, says)
	}
}

func TestUpdateWritesMemosAndFoxProFields(t *testing.T) {
	long := strings.Repeat("王", 300) // more than a block
	memoChanges := "K,M\n1," + long + "\n2,\n3,new\n"
	memoRows := "1|" + long + " / 2| / 3|new"
	for _, c := range []struct {
		about         string
		files         files
		changes, want string
	}{
		{"dBASE III", files{"t.dbf": dbfFile(0x83, 0x4F, "K:C:1 M:M:10", " 1         1"), "t.dbt": memoFile("", 512, "old\x1A\x1A")}, memoChanges, memoRows},
		{"dBASE IV", files{"t.dbf": dbfFile(0x8B, 0x4F, "K:C:1 M:M:10", " 10000000001"),
			"t.dbt": memoFile("", 512, "\xFF\xFF\x08\x00\x0B\x00\x00\x00old")}, memoChanges, memoRows},
		{"FoxPro", files{"t.dbf": dbfFile(0x30, 0x78, "K:C:1 M:M:4", " 1\x08\x00\x00\x00"),
			"t.fpt": memoFile("\x00\x00\x00\x09\x00\x00\x00\x40", 64, "\x00\x00\x00\x01\x00\x00\x00\x03old")}, memoChanges, memoRows},
		{"binary fields", files{"t.dbf": foxPro}, "N,R,Y,T,V\n-2,2.5,-1.5000,,\n7,0.25,3.1000,2000-02-29 12:00:00,王a\n8,1,0.0000,,full\n",
			"integer(-2)|real(2.5)|-1.5000||null() / null()|null()|0.0001||null() / " +
				"integer(7)|real(0.25)|3.1000|2000-02-29 12:00:00|王a / integer(8)|real(1)|0.0000||full"},
	} {
		t.Run(c.about, func(t *testing.T) {
			restored, err := update(t, filepath.Join(c.files.write(t), "t.dbf"), importers.Options{}, c.changes)
			if err != nil {
				t.Fatal(err)
			}
			if got := mustRead(t, restored, importers.Options{}).String(); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}
