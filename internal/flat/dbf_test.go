package flat_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

// dbfFile makes a table whose fields are given as "NAME:C:6", or "NAME:C:6:2" with flags.
func dbfFile(version, language byte, fields string, records ...string) string {
	head, size := make([]byte, 32), 1
	for spec := range strings.FieldsSeq(fields) {
		field, parts := make([]byte, 32), strings.Split(spec+":0", ":")
		copy(field, parts[0])
		field[11] = parts[1][0]
		var width int
		_, _ = fmt.Sscan(parts[2]+" "+parts[3], &width, &field[18])
		field[16], field[17] = byte(width), byte(width>>8)
		head, size = append(head, field...), size+width
	}
	head = append(head, '\r')
	copy(head, []byte{version, 70, 1, 1, byte(len(records)), 0, 0, 0, byte(len(head)), byte(len(head) >> 8), byte(size), byte(size >> 8)})
	head[29] = language
	return string(head) + strings.Join(records, "")
}

func owners(language byte) string {
	return dbfFile(3, language, header+":C:8 AGE:N:3", " "+person+"   42", "  Al     7  ")
}

func memoFile(start string, blockSize int, blocks ...string) string {
	file := start + strings.Repeat("\x00", 512-len(start))
	for _, block := range blocks {
		file += block + strings.Repeat("\x00", blockSize-len(block))
	}
	return file
}

var foxPro = dbfFile(0x32, 0x78, "N:I:4:2 R:B:8 Y:Y:8 T:T:8 V:V:4:2 _NullFlags:0:1",
	" \xFE\xFF\xFF\xFF"+"\x00\x00\x00\x00\x00\x00\xF8\x3F"+"\x68\xC5\xFF\xFF\xFF\xFF\xFF\xFF"+"\x97\x8A\x25\x00\xDC\x05\x00\x00"+"a  \x02"+"\x02",
	" \x00\x00\x00\x00"+"\x01\x00\x00\x00\x00\x00\xF8\x7F"+"\x01\x00\x00\x00\x00\x00\x00\x00"+"        "+"    "+"\x05")

func TestDBFIsReadAndReturns(t *testing.T) {
	const both = "[姓名 AGE] 王小明|42 /  Al|7"
	for _, c := range []struct {
		about string
		files files
		want  string
		says  []string
	}{
		{"language byte 4F", files{"t.dbf": owners(0x4F) + "\x1A"}, both, nil},
		{"language byte 00, and no end mark", files{"t.dbf": owners(0)}, both, nil},
		{"language byte 57, and another last byte", files{"t.dbf": owners(0x57) + "\x00"}, both, nil},
		{"a .cpg", files{"t.dbf": dbfFile(3, 0x4F, "A:C:2", " \xC2\xB2"), "t.cpg": "UTF-8\r\n"}, "[A] ²", nil},
		{"a .cpg with a code page", files{"t.dbf": dbfFile(3, 0, "A:C:2", " \xC2\xB2"), "t.cpg": "ANSI 950"}, "[A] 簡", nil},
		{"too little text to be sure of", files{"t.dbf": dbfFile(3, 0, "A:C:2", " \xC2\xB2")}, "[A] ²", []string{"--encoding cp950"}},
		{"a wrong language byte", files{"t.dbf": dbfFile(3, 0x4F, "A:C:12", " 中山北路")}, "", []string{"--encoding utf-8"}},
		{"records that are not counted", files{"t.dbf": owners(0x4F) + " Bo        1\x1A"}, both, []string{"13 bytes follow"}},
		{"deleted records", files{"t.dbf": dbfFile(3, 0, "A:C:1", "*a", " b", "*c", "*d", "\x00e", "*f") + "\x1A"}, "[A] b / e", []string{"4 deleted records"}},
		{"twins, zeros, full-width spaces and dates", files{"t.dbf": dbfFile(3, 0x4F, "A:C:6 D:D:8 L:L:1", " \xA2\xCC\xA4\x51\x00\x0020240101T", " "+wang+wide+"           ")},
			"[A D L] 十十|20240101|T / 王||", nil},
		{"a wide Clipper field", files{"t.dbf": dbfFile(3, 0, "A:C:300 B:C:1", " a"+strings.Repeat(" ", 299)+"b")}, "[A B] a|b", nil},
		{"doubles", files{"t.dbf": dbfFile(0x30, 0, "B:B:8", " \x00\x00\x00\x00\x60\xE3\x36\x41", " \x00\x00\x00\x00\x00\x00\xE0\x7F")},
			"[B] real(1500000) / real(8.98846567431158e+307)", nil},
		{"a wrong .cpg", files{"t.dbf": owners(0x4F), "t.cpg": "UTF-8"}, "", []string{".cpg file says utf-8", "--encoding cp950"}},
		{"a Western .cpg", files{"t.dbf": owners(0), "t.cpg": "ISO-8859-1"}, "", []string{".cpg file says windows-1252", "--encoding cp950"}},
		{"a Korean language byte", files{"t.dbf": dbfFile(3, 0x79, "A:C:16", " \xB1\xE8\xB9\xCE\xC1\xD8\xBC\xAD\xBF\xEF\xC6\xAF\xBA\xB0\xBD\xC3")}, "", []string{"79 names code page 949"}},
		{"the same, over ASCII", files{"t.dbf": dbfFile(3, 0x79, "A:C:1", " a")}, "[A] a", nil},
		{"the same, over UTF-8", files{"t.dbf": dbfFile(3, 0x79, "A:C:12", " 中山北路")}, "[A] 中山北路", nil},
		{"the language byte of DOS, over Big5", files{"t.dbf": owners(0x01)}, both, nil},
		{"binary fields", files{"t.dbf": dbfFile(0x32, 0x78, "C:C:4:4 V:V:4:4 M:M:4:4 _NullFlags:0:1", " \xA4\x40 \x00"+"\xFF\xFEx\x02"+"\x08\x00\x00\x00"+"\x01"),
			"t.fpt": memoFile("\x00\x00\x00\x09\x00\x00\x00\x40", 64, "\x00\x00\x00\x01\x00\x00\x00\x02a\x02")},
			`[C V M] blob(\xA4@ \x00)|blob(\xFF\xFE)|blob(a\x02)`, []string{"leftover data in 1 field"}},
		{"text that is marked binary", files{"t.dbf": dbfFile(0x30, 0x78, "C:C:8:4", " "+person+"  ", " "+strings.Repeat("\x00", 8))}, "[C] 王小明 / ", nil},
		{"a picture among memos", files{"t.dbf": dbfFile(0xF5, 0x78, "M:M:2", "  8", "  9"),
			"t.fpt": memoFile("\x00\x00\x00\x0A\x00\x00\x00\x40", 64, "\x00\x00\x00\x01\x00\x00\x00\x02hi", "\x00\x00\x00\x00\x00\x00\x00\x02hi")},
			"[M] hi / blob(hi)", nil},
		{"no records", files{"t.dbf": dbfFile(3, 0, "A:C:1") + "\x1A"}, "[A] ", nil},
		{"Visual FoxPro", files{"t.dbf": foxPro},
			"[N R Y T V] integer(-2)|real(1.5)|-1.5000|2024-01-01 00:00:01.5|a  / null()|null()|0.0001||null()", nil},
		{"dBASE III memos", files{"t.dbf": dbfFile(0x83, 0, "M:M:10", "          1", "           "), "t.dbt": memoFile("", 512, person+"\r\n\x1A\x1A")},
			`[M] 王小明\r\n / `, nil},
		{"dBASE IV memos", files{"t.dbf": dbfFile(0x8B, 0, "M:M:10", " 0000000001"), "t.dbt": memoFile("", 512, "\xFF\xFF\x08\x00\x0A\x00\x00\x00a\x1Ab")},
			`[M] a\x1a`, []string{"1 byte of the memo file"}},
		{"FoxPro memos", files{"t.dbf": dbfFile(0x30, 0, "M:M:4 G:G:4", " \x08\x00\x00\x00\x09\x00\x00\x00"),
			"t.fpt": memoFile("\x00\x00\x00\x0A\x00\x00\x00\x40", 64, "\x00\x00\x00\x01\x00\x00\x00\x02hi", "\x00\x00\x00\x02\x00\x00\x00\x01\xFF")},
			`[M G] hi|blob(\xFF)`, nil},
	} {
		t.Run(c.about, func(t *testing.T) {
			tab := mustRead(t, filepath.Join(c.files.write(t), "t.dbf"), importers.Options{})
			if got := fmt.Sprint(tab.schema.Names(), tab); got != c.want && c.want != "" {
				t.Errorf("got %s, want %s", got, c.want)
			}
			wantWords(t, tab.messages(), c.says...)
			dir := t.TempDir()
			if _, err := tab.export(filepath.Join(dir, "t.dbf"), exporters.Options{}); err != nil {
				t.Fatal(err)
			}
			wantFiles(t, dir, c.files)
		})
	}
}

func TestDBFIsKnownByContentAndItsCPGInAnyCase(t *testing.T) {
	dir := files{"Owners.dat": dbfFile(3, 0, "A:C:2", " \xC2\xB2"), "OWNERS.CPG": "big5"}.write(t)
	if tab := mustRead(t, filepath.Join(dir, "Owners.dat"), importers.Options{}); tab.String() != "簡" {
		t.Errorf("got %s", tab)
	}
}

func TestRestoringDBFCorrectsAStaleCPG(t *testing.T) {
	tab, dir := mustRead(t, files{"t.dbf": owners(0x4F)}.path(t), importers.Options{}), files{"t.cpg": "UTF-8"}.write(t)
	if _, err := tab.export(filepath.Join(dir, "t.dbf"), exporters.Options{Force: true}); err != nil {
		t.Fatal(err)
	}
	wantFiles(t, dir, files{"t.dbf": owners(0x4F), "t.cpg": "950"})
}

func TestBadDBFsAreRefused(t *testing.T) {
	whole, memo := owners(0x4F), dbfFile(0x83, 0, "ID:C:1 NOTES:M:10", " 1         9")
	for says, f := range map[string]files{
		"counts 2 records, and it holds 1": {"t.dbf": whole[:len(whole)-1]},
		"ends within its header":           {"t.dbf": whole[:50]},
		"not a whole DBF file":             {"t.dbf": strings.Repeat("a,b\n", 10_000)},
		"a record has 3":                   {"t.dbf": whole[:10] + "\x03" + whole[11:]},
		"dBASE II":                         {"t.dbf": "\x02\x01\x00\x01\x01\x54\x04\x00" + "NAME\x00\x00\x00\x00\x00\x00\x00C\x03\x00\x00\x00\r" + strings.Repeat("\x00", 496) + " Ann"},
		"dBASE 7":                          {"t.dbf": "\x04" + whole[1:32] + strings.Repeat("\x00", 100)},
		`"SJIS"`:                           {"t.dbf": whole, "t.cpg": "SJIS"},
		"memo field NOTES":                 {"t.dbf": memo},
		"row 1, column NOTES":              {"t.dbf": memo, "t.dbt": memoFile("", 512)},
	} {
		_, err := read(filepath.Join(f.write(t), "t.dbf"), importers.Options{})
		wantError(t, err, rows.ErrData, says)
	}
	if tab := mustRead(t, files{"t.dbf": memo}.path(t), importers.Options{Columns: []string{"ID"}}); tab.String() != "1" {
		t.Errorf("without the memo field got %s", tab)
	}
}

func TestDBFFromAnotherSource(t *testing.T) {
	tab, dir := newTable("姓名|AGE", "王小明|42", "Al|007"), t.TempDir()
	tab.rows = append(tab.rows, rows.Row{Values: []rows.Value{{Kind: rows.Null}, {}}})
	if _, err := tab.export(filepath.Join(dir, "t.dbf"), exporters.Options{Encoding: "big5"}); err != nil {
		t.Fatal(err)
	}
	wantFiles(t, dir, files{"t.dbf": dbfFile(3, 0x4F, header+":C:6 AGE:C:3", " "+person+"42 ", " Al    007", "          ") + "\x1A", "t.cpg": "950"})

	numbers := newTable("N|MIXED", "-12|1", "7|x")
	numbers.rows[0].Values[0].Kind, numbers.rows[0].Values[1].Kind, numbers.rows[1].Values[0].Kind = rows.Integer, rows.Integer, rows.Integer
	if got, want := numbers.bytes(t, exporters.Options{Format: "dbf"}), dbfFile(3, 0, "N:N:3 MIXED:C:1", " -121", "   7x")+"\x1A"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDBFInAnotherEncodingKeepsTypesAndWidens(t *testing.T) {
	tab := mustRead(t, files{"t.dbf": owners(0x4F)}.path(t), importers.Options{})
	want := dbfFile(3, 0, "姓名:C:9 AGE:N:3", " 王小明 42", "  Al        7") + "\x1A"
	if got := tab.bytes(t, exporters.Options{Format: "dbf", Encoding: "utf-8"}); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDBFLimits(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "t.dbf")
	_, err := newTable("a", strings.Repeat("王", 85)).export(path, exporters.Options{})
	wantError(t, err, rows.ErrData, "row 1, column a", "255 bytes")
	_, err = newTable(strings.Repeat("|", 2046)).export(path, exporters.Options{})
	wantError(t, err, rows.ErrData, "2047 columns")
	_, err = newTable(strings.Repeat("|", 300), strings.Repeat(strings.Repeat("x", 254)+"|", 300)).export(path, exporters.Options{})
	wantError(t, err, rows.ErrData, "65535")
	wantFiles(t, dir, nil)

	report, err := newTable("登記日期|登記日數|id|ID|", "a |b|c|d|e").export(path, exporters.Options{})
	if err != nil {
		t.Fatal(err)
	}
	wantWords(t, strings.Join(report.Warnings, "\n"), `"登記日"`, "row 1, column 登記日期: the blanks")
	if got := fmt.Sprint(mustRead(t, path, importers.Options{}).schema.Names()); got != "[登記日 登記_2 id ID_2 column5]" {
		t.Errorf("the fields are %s", got)
	}
}

// dbfSeeds are tables, each with its memo file.
var dbfSeeds = [][2]string{
	{owners(0x4F), ""},
	{foxPro, ""},
	{dbfFile(0x83, 0, "A:C:1 M:M:2", "*a 1", " b 1"), memoFile("", 4, "hi\x1A")},
	{dbfFile(0xF5, 0, "M:M:2", " 11"), "\x00\x00\x00\x00\x00\x00\x00\x01" + strings.Repeat("\x00", 10) + "\x03abc" + "\x00\x00\x00\x00"},
}

func TestDamagedDBFsAreRefusedOrReturn(t *testing.T) {
	const telling = "\x00\x01\x02\x04\x08\r\x1A *0CNIBYTVQMG\x30\x83\xA2\xCC\xFF"
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 100 {
		seed := dbfSeeds[i%len(dbfSeeds)]
		source := []byte(seed[0])
		for range 1 + random.IntN(8) {
			source[random.IntN(len(source))] = telling[random.IntN(len(telling))]
		}
		checkDBF(t, source, []byte(seed[1]))
	}
}

// checkDBF checks that source is refused, or else goes back byte for byte.
func checkDBF(t *testing.T, source, memos []byte) {
	dir := files{"t.dbf": string(source), "t.dbt": string(memos), "t.fpt": string(memos)}.write(t)
	tab, err := read(filepath.Join(dir, "t.dbf"), importers.Options{Format: "dbf"})
	if errors.Is(err, rows.ErrData) {
		return
	} else if err != nil {
		t.Fatal(err)
	}
	back := filepath.Join(dir, "back.dbf")
	if _, err := tab.export(back, exporters.Options{}); err != nil {
		t.Fatalf("%q: %v", source, err)
	}
	if got, err := os.ReadFile(back); !bytes.Equal(got, source) {
		t.Fatalf("%q came back as\n%q (%v)", source, got, err)
	}
}

func FuzzDBF(f *testing.F) {
	for _, seed := range dbfSeeds {
		f.Add([]byte(seed[0]), []byte(seed[1]))
	}
	f.Fuzz(checkDBF)
}
