package flat_test

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

// A readCase is a source that must give a table, and then return byte for byte.
type readCase struct {
	about, layout, source, want string
	options                     importers.Options
	says                        []string
	odd                         int // rows that need a residue
}

func (c readCase) check(t *testing.T) {
	t.Helper()
	tab := mustRead(t, files{"in": c.source}.path(t), c.options)
	if tab.String() != c.want {
		t.Errorf("got %s, want %s", tab, c.want)
	}
	wantWords(t, tab.messages(), c.says...)
	odd := 0
	for _, row := range tab.rows {
		odd += min(len(row.Residue), 1)
	}
	if odd != c.odd {
		t.Errorf("%d rows have a residue, want %d", odd, c.odd)
	}
	tab.mustReturn(t, c.source)
}

func TestFixedIsReadAndReturns(t *testing.T) {
	const two = "id,1,3 name,4,8"
	for _, c := range []readCase{
		{about: "a character cut in two", layout: "a,1,10 b,11,7", source: "ABCDE" + wang + xiao + "\xA90800101\n",
			want: `ABCDE王小\xA9|0800101`, says: []string{"row 1, column a", "A9"}},
		{about: "full-width padding", layout: two, source: "1  " + person + wide + "\r\n2  " + wang + wide + wide + wide + "\r\n3  A" + wide + wide + wide + " \r\n",
			want: "1|王小明 / 2|王 / 3|A"},
		{about: "odd padding", layout: two, source: "1  " + person + "  \n2  A       \n3  A " + wide + "\x00 " + wide + "\n4  A\x00\x00\x00\x00\x00\x00\x00\n",
			want: "1|王小明 / 2|A / 3|A / 4|A", odd: 2},
		{about: "blanks that are part of the value", layout: two, source: "007 a b    \n  7       x\n 12" + wide + person + "\n",
			want: "007| a b / 7|       x / 12|\u3000王小明"},
		{about: "no line ends", layout: two, source: "1  " + person + "  2  B       ", want: "1|王小明 / 2|B"},
		{about: "no line ends, and an end mark", layout: two, source: "1  A       2  B       \x1A", want: "1|A / 2|B"},
		{about: "only a final line end", layout: two, source: "1  A       2  B       \r\n", want: "1|A / 2|B"},
		{about: "an end mark", layout: two, source: "1  A       \r\n\x1A", want: "1|A"},
		{about: "lone CRs", layout: two, source: "1  A       \r2  B       \r", want: "1|A / 2|B"},
		{about: "mixed line ends, and none at last", layout: two, source: "1  A       \n2  B       \r\n3  C       ", want: "1|A / 2|B / 3|C", odd: 2},
		{about: "stripped lines", layout: two, source: "1  Ann\n2  Bob\n3\n", want: "1|Ann / 2|Bob / 3|null()", says: []string{"line 3", "NULL"}, odd: 1},
		{about: "blank lines", layout: two, source: "\n1  A       \n\n\n           \n\n", want: "1|A / |", odd: 2},
		{about: "gaps", layout: "b,6,2 a,1,2", source: " ab|* cd..\n ef|* gh..\n ij|- kl..\n", want: "cd|ab / gh|ef / kl|ij",
			says: []string{"no column (bytes 4 to 6, from byte 9 on) in 3 records"}, odd: 1},
		{about: "a line that overflows", layout: two, source: "1  A       \n2  B       \n3  Christopher\n", want: "1|A / 2|B / 3|Christop",
			says: []string{"line 3", `"her"`}, odd: 1},
		{about: "twin codes", layout: two, source: "1  \xA2\xCC\xA4\x51\xA2\xCE\xF9\xFA\n2  " + person + "  \n", want: "1|十十卅╭ / 2|王小明", odd: 1},
		{about: "a title", layout: two, source: "Owners\nid name\n1  A       \n", want: "1|A",
			options: importers.Options{SkipRows: new(1), HeaderRows: new(1)}, says: []string{"Owners"}},
		{about: "characters", layout: "a,0,3 b,3,2", source: "\uFEFF王\u3000\u3000𠀀1\n王小明2 \n", want: "王|𠀀1 / 王小明|2",
			options: importers.Options{LayoutUnit: "chars"}},
		{about: "UTF-16", layout: "a,0,2 b,2,1", source: "\xFF\xFE\x0A\x4E \x001\x00\r\x00\n\x00", want: "上|1",
			options: importers.Options{LayoutUnit: "chars"}},
		{about: "a char map", layout: two, source: "1  " + wang + "\xFA\x40\xFA\x41  \n", want: "1|王堃\uE001",
			options: importers.Options{Encoding: "big5", CharMap: files{"map": "FA40,堃"}.path(t)}, odd: 1},
		{about: "no rows", layout: two},
	} {
		t.Run(c.about, func(t *testing.T) {
			c.options.Layout = layoutFile(t, c.layout)
			c.check(t)
		})
	}
}

func TestFixedStopsWhenInDoubt(t *testing.T) {
	o := importers.Options{Layout: layoutFile(t, "a,1,3 b,4,1")}
	_, err := read(files{"in": "王小明1\n李  2\n"}.path(t), o)
	wantError(t, err, rows.ErrData, "--layout-unit chars")

	const cut = "abc1def2gh"
	_, err = read(files{"in": cut}.path(t), o)
	wantError(t, err, rows.ErrData, "row 3", "2, not 4", "--rejects")
	o.Rejects = filepath.Join(t.TempDir(), "rejects.csv")
	mustRead(t, files{"in": cut}.path(t), o).mustReturn(t, cut)

	_, err = read(files{"in": cut}.path(t), importers.Options{Format: "fixed"})
	wantError(t, err, rows.ErrOption, "--layout")
}

func TestLayouts(t *testing.T) {
	source := files{"in": "ab1\n"}.path(t)
	for _, content := range []string{
		"column,start,length\n姓名,0,2\nn,2,1",
		"\uFEFFStart;Length;Column;note\r\n1;2;姓名;x\r\n 3 ; 1 ;n\r\n;;;\r\n",
		"column\tstart\tlength\r" + header + "\t1\t2\rn\t3\t1\r",
	} {
		tab := mustRead(t, source, importers.Options{Layout: files{"l": content}.path(t)})
		if got := fmt.Sprint(tab.schema.Names(), tab); got != "[姓名 n] ab|1" {
			t.Errorf("%q gives %s", content, got)
		}
	}
	for content, says := range map[string]string{
		layout("a,1,2 b,2,1"):      `"a" and "b" overlap`,
		layout("a,1,2 b,0,1"):      "counts from 1",
		layout("a,1,0"):            "line 2",
		layout("a,1,2 b,x,1"):      "line 3",
		layout("a,1,999999999999"): "16 MiB",
		layout(""):                 "no columns",
		"name,start,length\na,1,2": `no "column"`,
	} {
		_, err := read(source, importers.Options{Layout: files{"l": content}.path(t)})
		wantError(t, err, rows.ErrOption, says)
	}
}

func TestFixedFromAnotherSourceComesWithItsLayout(t *testing.T) {
	tab, dir := newTable("id|姓名|note", "007|王小明|", "12|Al|"), t.TempDir()
	path := filepath.Join(dir, "out.txt")
	report, err := tab.export(path, exporters.Options{Format: "fixed", Encoding: "big5"})
	if err != nil || len(report.Files) != 1 || report.Warnings != nil {
		t.Fatal(report, err)
	}
	wantFiles(t, dir, files{"out.txt": "007" + person + " \n12 Al     \n", "out.layout.csv": layout("id,1,3 姓名,4,6 note,10,1")})
	if back := mustRead(t, path, importers.Options{}); back.String() != tab.String() {
		t.Errorf("read back %s", back)
	}
	for _, o := range []exporters.Options{{}, {LayoutUnit: "chars"}, {Encoding: "utf-16le"}, {Encoding: "gb18030"}} {
		o.Format, o.Force = "fixed", true
		if _, err := tab.export(path, o); err != nil {
			t.Fatal(err)
		}
		if back := mustRead(t, path, importers.Options{LayoutUnit: o.LayoutUnit, Encoding: o.Encoding}); back.String() != tab.String() {
			t.Errorf("%+v: read back %s", o, back)
		}
	}
}

func TestAnotherLayoutOrEncodingLaysOutAfresh(t *testing.T) {
	const source, own = "1 *\xA2\xCC" + wide + "\r\n", "a,1,2 b,4,4"
	tab := mustRead(t, files{"in": source}.path(t), importers.Options{Layout: layoutFile(t, own), Encoding: "big5"})
	for want, o := range map[string]exporters.Options{
		source:           {Layout: layoutFile(t, own), Encoding: "Big5", LayoutUnit: "bytes"},
		"1十\n":           {Encoding: "utf-8"},
		"\xA4\x51  1 \n": {Layout: layoutFile(t, "b,1,3 a,5,2")},
		"1\xA4\x51\n":    {Layout: layoutFile(t, "x,1,1 y,2,2")},
	} {
		o.Format = "fixed"
		if got := tab.bytes(t, o); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFixedNeverCutsOrBreaksAValue(t *testing.T) {
	dir := t.TempDir()
	path, o := filepath.Join(dir, "out"), exporters.Options{Format: "fixed", Encoding: "big5"}
	_, err := newTable("a", "x", "y\r\nz").export(path, o)
	wantError(t, err, rows.ErrData, "row 2, column a", "--unmappable")
	_, err = newTable("a", "堃").export(path, o)
	wantError(t, err, rows.ErrData, "U+5803")
	o.Layout = layoutFile(t, "a,1,5")
	_, err = newTable("a", "王小明").export(path, o)
	wantError(t, err, rows.ErrData, "row 1, column a", "6 bytes")
	_, err = newTable("a|b").export(path, o)
	wantError(t, err, rows.ErrOption, `"b"`)
	wantFiles(t, dir, nil)

	report, err := newTable("a", "y\nz", "y\u3000", " 12").export(path, exporters.Options{Format: "fixed", Unmappable: "ncr"})
	if err != nil || report.Replaced != 1 {
		t.Fatal(report, err)
	}
	wantWords(t, strings.Join(report.Warnings, "\n"), "row 2, column a: the blanks", "row 3, column a: the blanks")
	wantFiles(t, dir, files{"out": "y&#10;z\ny\u3000   \n 12    \n", "out.layout.csv": layout("a,1,7")})
}

func TestRandomLinesReturn(t *testing.T) {
	pieces := []string{" ", " ", wide, "\x00", "7", "a", wang, "\xA2\xCC", "\xFA\x40", "\xA9", "\x88\x62", "\x81\x30", "王", "\u3000", "\r", "\n", "\r\n", "\x1A"}
	random := rand.New(rand.NewPCG(1, 2))
	for options := range 256 {
		var source []byte
		for usable := len(pieces) - 4*random.IntN(2); len(source) < 200; {
			source = append(source, pieces[random.IntN(usable)]...)
		}
		checkFixed(t, source, []byte(layout("b,8,5 a,1,4")), byte(options))
	}
}

// checkFixed checks that source is refused, or else goes back byte for byte.
func checkFixed(t *testing.T, source, layout []byte, options byte) {
	encodings := []string{"", "utf-8", "cp950", "big5-hkscs", "gb18030", "windows-1252", "utf-16le", "utf-16be"}
	dir := files{"in": string(source), "layout": string(layout), "map": "FA40,堃\nFA41,王\nU+3000,X\nU+738B,U+0020"}.write(t)
	o := importers.Options{
		Layout: filepath.Join(dir, "layout"), Rejects: os.DevNull, Encoding: encodings[options&7], SkipRows: new(int(options >> 7)),
		LayoutUnit: []string{"bytes", "chars"}[options>>3&1], CharMap: []string{"", filepath.Join(dir, "map")}[options>>4&1],
	}
	if tab, err := read(filepath.Join(dir, "in"), o); err == nil {
		tab.mustReturn(t, string(source))
	} else if !errors.Is(err, rows.ErrData) && !errors.Is(err, rows.ErrOption) {
		t.Fatal(err)
	}
}

func FuzzFixed(f *testing.F) {
	f.Add([]byte("1  "+person+wide+"\r\n\r\n 2\xA2\xCC\xFA\x40\n\x1A"), []byte(layout("a,1,3 b,5,6")), byte(0))
	f.Add([]byte("王小明12李\u3000 345"), []byte(layout("b,3,2 a,0,3")), byte(9))
	f.Add([]byte("\xFF\xFEa\x00 \x00\n\x00b"), []byte(layout("a,0,3")), byte(6))
	f.Fuzz(checkFixed)
}

func BenchmarkFixed(b *testing.B) {
	source := strings.Repeat("00012345"+person+wide+wide+strings.Repeat(person, 5)+"          1130101\r\n", 50_000)
	path, o := files{"in": source}.path(b), importers.Options{Layout: layoutFile(b, "id,1,8 name,9,10 address,19,40 date,59,7")}
	b.SetBytes(int64(len(source)))
	for b.Loop() {
		in, err := importers.Open([]string{path}, o)
		if err != nil {
			b.Fatal(err)
		}
		out, err := exporters.Create("-", in.Schema(), exporters.Options{Format: "fixed", Stdout: io.Discard})
		if err != nil {
			b.Fatal(err)
		}
		if _, err = rows.Copy(out, in); errors.Join(err, out.Close(), in.Close()) != nil {
			b.Fatal(err)
		}
	}
}

func TestGB18030ReturnsAsGBKUnlessItHasFourByteCodes(t *testing.T) {
	o := importers.Options{Layout: layoutFile(t, "a,1,6"), Encoding: "gbk"}
	gbk := exporters.Options{Format: "fixed", Encoding: "gbk"}
	const pairs, quad = "\xCD\xF5\xFE\x59  \r\n", "\xCD\xF5\x95\x34\xB2\x35\r\n"
	if got := mustRead(t, files{"in": pairs}.path(t), o).bytes(t, gbk); got != pairs {
		t.Errorf("got %q", got)
	}
	tab := mustRead(t, files{"in": quad}.path(t), o)
	tab.mustReturn(t, quad)
	_, err := tab.export(filepath.Join(t.TempDir(), "out"), gbk)
	wantError(t, err, rows.ErrData, `"𠮷" (U+20BB7) has no code in gbk`)
	gbk.Unmappable = "replace"
	if got := tab.bytes(t, gbk); got != "\xCD\xF5?\n" {
		t.Errorf("got %q", got)
	}
}
