package flat_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// These tests are about typed fields, the length of a record, and records of several types.

func typedLayout(fields string) string {
	return strings.Replace(layout(fields), "length", "length,type,scale,sign", 1)
}

func typedFile(t testing.TB, fields string) string {
	return files{"l.csv": typedLayout(fields)}.path(t)
}

func encoded(t testing.TB, e *charset.Encoding, text string) string {
	t.Helper()
	codes, err := e.Encode(nil, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return string(codes)
}

func TestSampleRecords(t *testing.T) {
	const first = "0001|陳測一|臺北市中正區範例路1號"
	packed := typedFile(t, "id,1,4 name,5,12 addr,17,40 amt,57,4,packed")
	for _, c := range []struct {
		file    string
		options importers.Options
		rows    int
		has     []string
		warns   string
		hides   string
	}{
		{file: "comp3-neg.dat", rows: 30, warns: "type packed"},
		{file: "comp3-neg.dat", options: importers.Options{Layout: packed}, rows: 30, has: []string{first + "|5 / ", "|1239 / 0003", "|-100 / 0009"}},
		{file: "filler.dat", rows: 30, warns: "--record-length 60"},
		{file: "filler.dat", options: importers.Options{RecordLength: 60}, rows: 28, has: []string{first + " / 0002|林試二|"}},
		{file: "trailer.txt", rows: 32, warns: "--only type=D"},
		{file: "trailer.txt", options: importers.Options{Only: []string{"type=D"}}, rows: 30, has: []string{"D|" + first}, hides: "2 skipped records"},
		{file: "multitype.txt", options: importers.Options{Only: []string{"type=1"}}, rows: 30, has: []string{"1|" + first}, hides: "30 skipped records"},
		{file: "cp937-fixed.dat", rows: 30, has: []string{first + " / 0002|林試二|"}},
		{file: "gap.txt", rows: 2, has: []string{"01|Alice / 02|Bob"}, hides: "in no column"},
	} {
		t.Run(c.file, func(t *testing.T) {
			path := filepath.Join("testdata", "records", c.file)
			tab := mustRead(t, path, c.options)
			if len(tab.rows) != c.rows {
				t.Errorf("got %d rows, want %d", len(tab.rows), c.rows)
			}
			if c.has != nil {
				wantWords(t, tab.String(), c.has...)
			}
			wantWords(t, tab.warnings(), strings.Fields(c.warns)...)
			wantWords(t, strings.Join(tab.report.Hidden, "\n"), strings.Fields(c.hides)...)
			source, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			tab.mustReturn(t, string(source))
		})
	}
}

func TestTypedAndHostRecordsAreReadAndReturn(t *testing.T) {
	const (
		hostOne, hostTwo = "\x4C\x41", "\x4C\x48" // 一 and 二
		so, si, blank    = "\x0E", "\x0F", "\x40"
	)
	blanks := func(n int) string { return strings.Repeat(blank, n) }
	for _, c := range []readCase{
		{about: "unusual signs", layout: "a,1,1 n,2,2,packed,1", source: "a\x12\x3Cb\x12\x3Cc\x12\x3Fd\x12\x3Ae\x00\x0Df\x12\x3Dg\x12\x3Dh\x12\x3B",
			want: "a|12.3 / b|12.3 / c|12.3 / d|12.3 / e|0.0 / f|-12.3 / g|-12.3 / h|-12.3", odd: 4},
		{about: "translated signs", layout: "n,1,3,zoned", source: "01A\n02}\n00{\n", want: "11 / -20 / 0"},
		{about: "blank numbers", layout: "a,1,1 n,2,2,packed", source: "a  b  c\x00\x00", want: "a|null() / b|null() / c|null()",
			says: []string{"3 numbers"}, odd: 1},
		{about: "line ends in numbers", layout: "a,1,1 n,2,2,binary", source: "a\r\nb\r\nc\n\x1A", want: "a|3338 / b|3338 / c|2586"},
		{about: "line ends in numbers and after them", layout: "a,1,1 n,2,2,binary", source: "a\n\r\r\nb\x00\r\r\n\x1A", want: "a|2573 / b|13"},
		{about: "an end mark in the last number", layout: "a,1,1 n,2,2,binary", source: "a\x00\x01\nb\n\x1A\n", want: "a|1 / b|2586"},
		{about: "a number that looks like a byte order mark", layout: "n,1,2,binary a,3,1", source: "\xFF\xFEa\xFF\xFFb", want: "-2|a / -1|b"},
		{about: "a line that ends before its number", layout: "a,1,1 n,2,2,zoned", source: "a12\nb\nc34\n", want: "a|12 / b|null() / c|34",
			says: []string{"line 2"}, odd: 1},
		{about: "a filler with text", layout: "a,1,1", source: "a  b xc  ", options: importers.Options{RecordLength: 3}, want: "a / b / c",
			says: []string{"bytes 2 to 3"}, odd: 1},
		{about: "a header that has no number", layout: "t,1,1 n,2,2,packed", source: "H24D\x00\x1CE\x00\x2DT  ", want: "D|1 / E|-2",
			options: importers.Options{Only: []string{"t=D", "t=E"}}, says: []string{"1 with t=H", "2 skipped records"}, odd: 1},
		{about: "two conditions", layout: "t,1,1 n,2,1,packed", source: "D\x1CD\x2CE\x1C", want: "D|1",
			options: importers.Options{Only: []string{"t=D", "n=1"}}, says: []string{"1 with n=2", "1 with t=E"}},
		{about: "no record of the type", layout: "t,1,1", source: "A\nA\n", options: importers.Options{Only: []string{"t=a"}},
			says: []string{"no record at all", "t=A"}},
		{about: "a host's shifts", layout: "id,1,2 name,3,8", want: "01|一 / 02|一 / 03|一二 / 04|一 / 05|A一二 / 06|一二二", odd: 3,
			source: "\xF0\xF1" + so + hostOne + si + blanks(4) +
				"\xF0\xF2" + so + hostOne + blanks(4) + si +
				"\xF0\xF3" + so + hostOne + si + so + hostTwo + si +
				"\xF0\xF4" + so + hostOne + si + blanks(4) +
				"\xF0\xF5" + "\xC1" + so + hostOne + hostTwo + si + blank +
				"\xF0\xF6" + so + hostOne + hostTwo + hostTwo + blank},
		{about: "a host's lines", layout: "id,1,2 name,3,4,graphic n,7,2,zoned,1", want: "01|一|-1.2 / 02|一二|3.4",
			source: "\xF0\xF1" + hostOne + blanks(2) + "\xF1\xD2\x15" + "\xF0\xF2" + hostOne + hostTwo + "\xF3\xC4\x15"},
		{about: "a host's user-defined character", layout: "name,1,8", source: so + hostOne + "\xC2\x41" + si + blanks(2), want: "一𠀀", odd: 1,
			options: importers.Options{CharMap: files{"map": "0EC2410F,𠀀"}.path(t)}},
		{about: "both forms of plane 1", layout: "name,1,8", source: "\xC4\xA1\xA1\xA1\xA1\xA1\xA1\xA1\n\x8E\xA1\xC4\xA1\x8E\xA1\xA1\xA1\n",
			options: importers.Options{Encoding: "euc-tw"}, want: "一 / 一", odd: 1},
	} {
		t.Run(c.about, func(t *testing.T) {
			c.options.Layout = typedFile(t, c.layout)
			c.check(t)
		})
	}
}

func TestABadNumberIsABrokenRow(t *testing.T) {
	const source = "a\x12\x3Cb\x1A\x3Cc\x12\x34d\x45\x6D"
	path := files{"in": source}.path(t)
	o := importers.Options{Layout: typedFile(t, "a,1,1 n,2,2,packed")}
	_, err := read(path, o)
	wantError(t, err, rows.ErrData, "row 2", "column n has 1A 3C at offset 4", "A is no digit", "--rejects")

	var rejects strings.Builder
	o.RejectsTo = &rejects
	tab := mustRead(t, path, o)
	if tab.String() != "a|123 / d|-456" {
		t.Errorf("got %s", tab)
	}
	wantWords(t, rejects.String(), `\x621a3c`, "4 is no sign")
	tab.mustReturn(t, source)
}

func TestCellsOnlyLeavesOutOtherRecords(t *testing.T) {
	o := importers.Options{Layout: layoutFile(t, "t,1,1 v,2,6"), Only: []string{"t=D"}, CellsOnly: true}
	tab := mustRead(t, files{"in": "Hsecret\nDpublic\nTsecret\n"}.path(t), o)
	if stored := fmt.Sprintf("%q %q", tab.schema.Source, tab.rows); tab.String() != "D|public" || strings.Contains(stored, "secret") {
		t.Errorf("got %s", stored)
	}
	wantWords(t, strings.Join(tab.report.LeftOut, "\n"), "2 records")
}

func TestTypedLayoutOfAnotherLengthIsNoticed(t *testing.T) {
	source := register(7, 50, func(_ int, owner string) string { return owner + "\x01\x20\x0D  " })
	for _, filler := range []string{"", " filler,38,5"} {
		_, err := read(files{"in": source}.path(t), importers.Options{Layout: typedFile(t, ownerLayout+" n,35,3,packed"+filler)})
		wantError(t, err, rows.ErrData, "repeats every 39 bytes")
	}
}

// Files hold these bytes, so they must be understood for ever.
func TestStoredFormOfTypedRecordsIsFrozen(t *testing.T) {
	const (
		source = "\x4C\x41\x01\x2C\x0E\x4C\x41\x0F\x15" + "\x4C\x48\x01\x2F\x0E\x4C\x41\x40\x15"
		head   = "\x02\x00\x08\x01\x15" + "\x00" + "\x06" + // version, bytes, length, line end; no preamble; six parts:
			"\x00\x00\x00" + "\x07\x02\x00\x00" + "\x08\x02\x01\x02\x00\x01\x00\x0C\x0D\x40" + "\x01\x04\x02\x00" +
			"\x00\x00\x00" + "\x00\x00\x01\x15" + "\x00"
		residue = "\x02\x04\x0F" + // the number has the sign F
			"\x03\x05\x03\x01\x01\x40" // and the text has a blank for its shift-in
	)
	tab := mustRead(t, files{"in": source}.path(t), importers.Options{Layout: typedFile(t, "g,1,2,graphic n,3,2,packed,1 t,5,4"), Encoding: "cp937"})
	if got, want := fmt.Sprintf("%s %q %q", tab, tab.schema.Source.Head, tab.rows[1].Residue), fmt.Sprintf("一|1.2|一 / 二|1.2|一 %q %q", head, residue); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	tab.mustReturn(t, source)
}

func TestWrongRecordOptionsAreRefused(t *testing.T) {
	path := files{"in": "ab\n"}.path(t)
	for says, o := range map[string]importers.Options{
		"fields reach to byte 2": {Layout: typedFile(t, "a,1,2"), RecordLength: 1},
		"COLUMN=VALUE":           {Layout: typedFile(t, "a,1,2"), Only: []string{"a"}},
		`"b"`:                    {Layout: typedFile(t, "a,1,2"), Only: []string{"b=1"}},
		"needs a fixed-width":    {Format: "csv", Only: []string{"a=1"}},
		"counts bytes":           {Layout: typedFile(t, "a,1,2,zoned"), LayoutUnit: "chars"},
		"utf-16le":               {Layout: typedFile(t, "a,1,2,zoned"), Encoding: "utf-16le"},
		"8 bytes at most":        {Layout: typedFile(t, "a,1,9,binary")},
		"a scale must":           {Layout: typedFile(t, "a,1,2,packed,-1")},
		"only a zoned":           {Layout: typedFile(t, "a,1,2,packed,0,leading")},
		"must be even":           {Layout: typedFile(t, "a,1,3,graphic")},
		"line 2: COMP-2":         {Layout: files{"l": "01 R. 05 A PIC X.\n05 B COMP-2."}.path(t)},
	} {
		_, err := read(path, o)
		wantError(t, err, rows.ErrOption, says)
	}
}

func TestNumbersAreWrittenWholeOrNotAtAll(t *testing.T) {
	o := exporters.Options{Format: "fixed", Encoding: "cp937", Layout: files{"l": "01 R. 05 G PIC G(2). 05 P PIC S9V9 COMP-3. 05 B PIC 9(4) COMP. 05 PIC X."}.path(t)}
	want := "\x4C\x41\x40\x40" + "\x01\x5D" + "\x01\x02" + "\x40" + "\x40\x40\x40\x40" + "\x40\x40" + "\x00\x00" + "\x40"
	if got := newTable("G|P|B", "一|-1.5|258", "||0").bytes(t, o); got != want {
		t.Errorf("got %X, want %X", got, want)
	}
	for line, says := range map[string]string{
		"|1.55|0":   "decimal places",
		"|10|0":     "2 digits of the picture",
		"|1|":       "cannot be left blank",
		"|1|-1":     "unsigned",
		"A|1|0":     "single-byte",
		"一一一|1|0":   "6 bytes",
		"\u0085|1|": "end the line",
	} {
		_, err := newTable("G|P|B", line).export(filepath.Join(t.TempDir(), "out"), o)
		wantError(t, err, rows.ErrData, "row 1", says)
	}
}

func TestUpdateKeepsTypedAndHostRecords(t *testing.T) {
	const (
		fields  = "id,1,2 name,3,4,graphic n,7,2,packed,1"
		header  = "\xC8\xC8\x40\x40\x40\x40\x40\x40\x40"
		first   = "\xF0\xF1\x4C\x41\x40\x40\x01\x2A\x40"
		second  = "\xF0\xF2\x4C\x41\x40\x40\x03\x4F\x40"
		trailer = "\xE3\xE3\x40\x40\x40\x40\x40\x40\x40"
	)
	path := files{"in": header + first + second + second + trailer}.path(t)
	o := importers.Options{Layout: typedFile(t, fields), RecordLength: 9, Only: []string{"id=01", "id=02"}}
	restored, err := update(t, path, o, "id,name,n\n01,一二,1.2\n03,二,5.6\n04,,\n")
	if err != nil {
		t.Fatal(err)
	}
	changed := "\xF0\xF1\x4C\x41\x4C\x48\x01\x2A\x40"
	added := "\xF0\xF3\x4C\x48\x40\x40\x05\x6F\x40" + "\xF0\xF4\x40\x40\x40\x40\x40\x40\x40"
	wantContent(t, restored, header+changed+second+second+added+trailer)

	for cells, says := range map[string]string{"一,100.0": "too large", "一,1": `back as "1.0"`, "A,1.0": "single-byte"} {
		_, err := update(t, path, o, "id,name,n\n01,"+cells+"\n")
		wantError(t, err, rows.ErrData, says)
	}

	restored, err = update(t, files{"in": first[:8]}.path(t), importers.Options{Layout: o.Layout}, "id,name,n\n02,一,-3.4\n")
	if err != nil {
		t.Fatal(err)
	}
	wantContent(t, restored, first[:8]+second[:7]+"\x4D") // one record has no line end, so neither have two
}

// Records are made here by hand, so that the reader is not checked against its own writer.
func TestRandomRecordsGiveTheirValues(t *testing.T) {
	const fields = "type,1,1 name,2,12 packed,14,3,packed,2 zoned,17,4,zoned,0,leading-separate city,21,10 binary,31,2,binary"
	names := []string{"王小明", "陳美玲", "林志偉", "李四", "Ann", "張A三"}
	cities := []string{"臺北市", "高雄市", "新竹縣", "中正區"}
	random := rand.New(rand.NewPCG(5, 6))
	for range 120 {
		e := []*charset.Encoding{charset.CP937, charset.CP950, charset.EUCTW, charset.UTF8}[random.IntN(4)]
		end := encoded(t, e, []string{"", "", "\n", "\r\n"}[random.IntN(4)])
		field := func(text string, width int) string {
			codes := encoded(t, e, text)
			return codes + strings.Repeat(encoded(t, e, " "), width-len(codes))
		}
		filler := random.IntN(3)
		var source string
		var want []string
		for range 10 + random.IntN(30) {
			if random.IntN(8) == 0 {
				source += field("H20240101", 32+filler) + end
			}
			name := names[random.IntN(len(names))]
			city := cities[random.IntN(len(cities))]
			cents := 1 + random.IntN(99999)
			sign := 0xA + random.IntN(6)
			zoned := random.IntN(1999) - 999
			binary := []int16{0x0A0D, 0x0D0A, 0x1A, 0x2515, int16(random.Uint32())}[random.IntN(5)]
			var packed []byte
			if _, err := fmt.Sscanf(fmt.Sprintf("%05d%X", cents, sign), "%X", &packed); err != nil {
				t.Fatal(err)
			}
			source += field("D", 1) + field(name, 12) + string(packed) + field(fmt.Sprintf("%+04d", zoned), 4) + field(city, 10)
			source += string([]byte{byte(binary >> 8), byte(binary)}) + field("", filler) + end
			minus := map[int]string{0xB: "-", 0xD: "-"}[sign]
			want = append(want, fmt.Sprintf("D|%s|%s%d.%02d|%d|%s|%d", name, minus, cents/100, cents%100, zoned, city, binary))
		}
		o := importers.Options{Layout: typedFile(t, fields), Only: []string{"type=D"}}
		if filler > 0 {
			o.RecordLength = 32 + filler
		}
		tab := mustRead(t, files{"in": source}.path(t), o)
		if got := tab.String(); got != strings.Join(want, " / ") || tab.warnings() != "" {
			t.Fatalf("%s, ending in %q: got\n%s\nwant\n%s\n%s", e.Name(), end, got, strings.Join(want, " / "), tab.warnings())
		}
		tab.mustReturn(t, source)
	}
}

var oddLayouts = []string{
	layout("b,8,5 a,1,4"),
	typedLayout("a,1,2 g,3,4,graphic b,7,7"),
	typedLayout("a,1,1 n,2,1,packed b,3,8 i,11,2,binary"),
	"01 R. 05 A PIC X(9). 05 Z PIC S9. 05 FILLER PIC XX.",
}

func TestRandomBytesOfRecordsReturn(t *testing.T) {
	pieces := []string{
		"\x40", "\x40\x40", "\x0E", "\x0F", "\x0E\x4C\x41", "\x4C\x48", "\xC2\x41", "\xFE\xFE", "\xF1", "\xD1", "\x1C", "\x00", " ", "1",
		"\xA1\xA1", "\x8E\xA1\xA1\xA1", "\x8E\xA1\xC4\xA1", "\x8E\xAC\xA1\xA1", "\x8E", "\x15", "\x25", "\r", "\n", "\x1A",
	}
	const lineEnds = 5
	random := rand.New(rand.NewPCG(3, 4))
	for options := range 512 {
		var source []byte
		for usable := len(pieces) - lineEnds*random.IntN(2); len(source) < 300; {
			source = append(source, pieces[random.IntN(usable)]...)
		}
		checkRecords(t, source, []byte(oddLayouts[options>>7]), byte(options))
	}
}

// checkRecords checks that source is refused, or else goes back byte for byte.
func checkRecords(t *testing.T, source, layout []byte, options byte) {
	dir := files{"in": string(source), "layout": string(layout), "map": "0EC2410F,😀\n8EACA1A1,一\nU+4E8C,A"}.write(t)
	o := importers.Options{
		Layout:       filepath.Join(dir, "layout"),
		Rejects:      os.DevNull,
		Encoding:     []string{"", "cp937", "euc-tw", "cp950"}[options&3],
		CharMap:      []string{"", filepath.Join(dir, "map")}[options>>2&1],
		RecordLength: []int{0, 14}[options>>3&1],
		Only:         [][]string{nil, {"#1=", "#1=1"}}[options>>4&1],
		SkipRows:     new(int(options >> 5 & 1)),
	}
	if tab, err := read(filepath.Join(dir, "in"), o); err == nil {
		tab.mustReturn(t, string(source))
	} else if !errors.Is(err, rows.ErrData) && !errors.Is(err, rows.ErrOption) {
		t.Fatal(err)
	}
}

func FuzzRecords(f *testing.F) {
	for i, layout := range oddLayouts {
		f.Add([]byte("\xF1\x1C\x0E\x4C\x41\x40\x40\x0F\x40\xD1\x00\x15\x40\x15"), []byte(layout), byte(i))
		f.Add([]byte("1\x1D\x8E\xA1\xC4\xA1\xA1\xA1 p\r\n\r\n\x1A"), []byte(layout), byte(0x12+i))
	}
	f.Fuzz(checkRecords)
}
