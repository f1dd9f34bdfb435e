package importers_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func inEncoding(t testing.TB, e *charset.Encoding, text string) string {
	t.Helper()
	encoded, err := e.Encode(nil, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return string(encoded)
}

func TestEncodingIsDetected(t *testing.T) {
	const chinese = "姓名\t地址\r\n許功蓋\t臺北市中正區\r\n"
	for _, c := range []struct {
		encoding *charset.Encoding
		text     string
	}{
		{charset.UTF8, chinese},
		{charset.UTF8, "name\tcity\r\ncafé\tx\r\n"},
		{charset.UTF8, "name\tcity\r\n王\tx\r\n"},
		{charset.UTF8, "name\tcity\r\n\x00王\t\x00\x00x\r\n"},
		{charset.UTF16LE, chinese},
		{charset.UTF16BE, chinese},
		{charset.UTF16LE, "\uFEFF" + chinese},
		{charset.UTF16BE, "\uFEFF" + chinese},
		{charset.CP950, chinese},
		{charset.CP950, "name\tx\r\n簡\t羅\r\n蘇\t羅\r\n"}, // valid as UTF-8 too
		{charset.GB18030, "名称\t地址\r\n函数有限公司\t北京市海淀区\r\n"},
		{charset.Windows1252, "name\tcity\r\nJosé Peña\tZürich\r\n"},
	} {
		want := strings.NewReplacer("\uFEFF", "", "\x00", `\x00`, "\t", "¦", "\r\n", " / ").Replace(strings.TrimSpace(c.text))
		got := importText(inEncoding(t, c.encoding, c.text), importers.Options{}).is(t, want).tells(t)
		if got.err == nil && got.schema.Source.Encoding != c.encoding.Name() {
			t.Errorf("%s is detected as %s", c.encoding.Name(), got.schema.Source.Encoding)
		}
	}
}

func TestTheWholeFileDecides(t *testing.T) {
	ascii := "name\n" + strings.Repeat("a plain line of ASCII\n", 100_000)
	got := importText(ascii+inEncoding(t, charset.CP950, "許功蓋\n"), importers.Options{})
	if got.err != nil || got.table[100_000].Values[0].String() != "許功蓋" {
		t.Errorf("got %v in %+v", got.err, got.Inputs)
	}
	// Among many names in Big5, a few are valid UTF-8 by chance.
	big5 := inEncoding(t, charset.CP950, "姓名\n簡羅\n"+strings.Repeat("王小明\n", 100)) + "\xE4\xB8\xADA\n"
	if got := importText(big5, importers.Options{}).tells(t); got.err != nil || got.Inputs[0].Encoding != "cp950" {
		t.Errorf("got %v in %+v", got.err, got.Inputs)
	}
}

func TestMixedEncodings(t *testing.T) {
	inUTF8 := addresses(5000)
	inBig5 := inEncoding(t, charset.CP950, inUTF8)
	importText(inUTF8+inEncoding(t, charset.CP950, "王小明\n"), importers.Options{}).
		fails(t, rows.ErrData, "line 5002", "this line is in cp950", "--encoding utf-8")
	importText(inBig5+"王小明\n"+inBig5, importers.Options{}).
		fails(t, rows.ErrData, "line 5002", "this line is in utf-8", "--encoding cp950")
	importText("name\r王小明\r\xA4\xFD\xA4\x6A\r", importers.Options{}).fails(t, rows.ErrData, "line 3")
	importText("name\n王小明\n\xA4\xFD\xA4\x6A\n", importers.Options{Encoding: "utf-8"}).is(t, `name / 王小明 / \xA4\xFD\xA4j`)
}

func TestEncodingInDoubt(t *testing.T) {
	doubts := 0
	for trail := byte(0xA1); trail < 0xFC; trail += 3 {
		text := "name\n\xB9" + string([]byte{trail}) + "\n"
		if got := importText(text, importers.Options{}); got.err != nil {
			got.fails(t, rows.ErrData, "in doubt", "--encoding")
			importText(text, importers.Options{Encoding: "cp950"}).tells(t)
			doubts++
		}
	}
	importText("name\né\n", importers.Options{}).is(t, "name / é").tells(t, "in doubt", "--encoding cp950")
	if doubts == 0 {
		t.Error("one character never left a doubt")
	}
}

func TestForeignEncodingIsSuspected(t *testing.T) {
	text := "姓名,地址\n" + strings.Repeat("陳\uE000\uE311,香港九龍\uE020\uE021道\n", 4)
	importText(inEncoding(t, charset.CP950, text), importers.Options{}).tells(t, "big5-hkscs")
}

func TestTextIsSplitByCharacter(t *testing.T) {
	importText("a|b\n\xA5\x7C\x7C\x78\n\xB3\x5C\xA5\x5C\xBB\x5C|\"\xB3\x5C\"\n", importers.Options{}).is(t, "a¦b / 四¦x / 許功蓋¦許")
}

func TestBlocksEndBetweenCharacters(t *testing.T) {
	for _, e := range []*charset.Encoding{charset.UTF8, charset.GB18030, charset.UTF16LE} {
		for _, start := range []string{"", "x", "xx", "xxx"} {
			cell := start + strings.Repeat("𠀀台北", 20_000)
			got := importText(inEncoding(t, e, "a\n"+cell), importers.Options{Encoding: e.Name()})
			if got.err != nil || got.table[0].Values[0].String() != cell {
				t.Errorf("%s after %q: %v, %v", e.Name(), start, got.err, got.Warnings)
			}
		}
	}
}

func TestStrayBytes(t *testing.T) {
	for encoding, text := range map[string]string{
		"utf-8": "id,姓名\n1,王小明\n2,李大\xA9\n",
		"cp950": inEncoding(t, charset.CP950, "id,姓名\n1,王小明\n2,李大") + "\xA9\n",
	} {
		importText(text, importers.Options{}).is(t, `id¦姓名 / 1¦王小明 / 2¦李大\xA9`).tells(t, "row 2, column 姓名", encoding+": A9")
		importText(text, importers.Options{Strict: true}).fails(t, rows.ErrData, "row 2, column 姓名", "A9")
	}
	// The marks for stray bytes cannot be forged.
	importText("姓名\n王小明\xED\xA6\xA9\n", importers.Options{}).is(t, `姓名 / 王小明\xED\xA6\xA9`).tells(t, "ED A6 A9")
}

func TestByteOrderMarkAgainstOption(t *testing.T) {
	importText(inEncoding(t, charset.UTF16BE, "\uFEFFa\n王\n"), importers.Options{Encoding: "utf-16"}).is(t, "a / 王").tells(t)
	importText("\uFEFFa\n\xA4\xFD\n", importers.Options{Encoding: "big5"}).is(t, "a / 王").tells(t, "marked as utf-8")
	importText("\uFEFF"+inEncoding(t, charset.CP950, smallTable), importers.Options{}).fails(t, rows.ErrData, "byte order mark", "--encoding cp950")
}

func TestPrivateUseIsCounted(t *testing.T) {
	const text = "姓名\n王\uE000明\n１２３４５\uF8FF\U000F0000\n"
	if got := importText(text, importers.Options{}).tells(t); got.PrivateUse != 3 {
		t.Errorf("counted %d, want 3", got.PrivateUse)
	}
	o := importers.Options{CharMap: saveText(t, "map.txt", "FA40,堃\nU+F0000,喆\n")}
	if got := importText(text, o).is(t, "姓名 / 王堃明 / １２３４５\uF8FF喆"); got.PrivateUse != 1 {
		t.Errorf("counted %d after the char map, want 1", got.PrivateUse)
	}
}

func TestCharMapServesFormatsWithoutAnEncoding(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.xlsx")
	f, err := exporters.Create(path, rows.NewSchema("\uE000"), exporters.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(f.Write(rows.Strings("힣\uE000明")), f.Close()); err != nil {
		t.Fatal(err)
	}
	importPaths(importers.Options{CharMap: saveText(t, "map.txt", "FA40,堃\n")}, path).is(t, "堃 / 힣堃明")
}

func TestBadCharMapIsNamed(t *testing.T) {
	o := importers.Options{CharMap: saveText(t, "map.txt", "FA40,堃\nFA41\n")}
	importText("a\n1\n", o).fails(t, rows.ErrOption, "--char-map: line 2")
}

const (
	traditional = "姓名,地址\n王小明,臺北市中正區重慶南路\n陳美玲,高雄市苓雅區四維三路\n"
	simplified  = "姓名,地址\n王小明,北京市海淀区学院路\n陈美玲,广州市天河区体育东路\n"
	western     = "name,city\nJosé Peña,Zürich\nRenée,Köln\n"
)

func TestGivenEncodingIsTested(t *testing.T) {
	all := []*charset.Encoding{charset.UTF8, charset.CP950, charset.GB18030, charset.Windows1252, charset.UTF16LE, charset.UTF16BE}
	for _, c := range []struct {
		encoding *charset.Encoding
		text     string
	}{
		{charset.UTF8, traditional},
		{charset.UTF8, western},
		{charset.CP950, traditional},
		{charset.CP950, "name\n" + strings.Repeat("plain\n", 20_000) + "臺北市\n"},
		{charset.GB18030, simplified},
		{charset.GB18030, traditional},
		{charset.Windows1252, western},
		{charset.UTF16LE, traditional},
	} {
		text := inEncoding(t, c.encoding, c.text)
		for _, given := range all {
			got := importText(text, importers.Options{Encoding: given.Name(), Strict: true})
			if given == c.encoding {
				got.warns(t)
			} else {
				got.fails(t, rows.ErrData, "--encoding says "+given.Name(), "pass --encoding "+c.encoding.Name())
			}
		}
	}
	importText(inEncoding(t, charset.CP950, traditional), importers.Options{Encoding: "big5-hkscs"}).tells(t)
	importText("a,b\n1,2\n", importers.Options{Encoding: "gbk"}).tells(t)
	validByChance := inEncoding(t, charset.GB18030, "a\n前鎮區\n前鎮區\n三民區\n苓雅區\n小港區\n新興區\n")
	importText(validByChance, importers.Options{Encoding: "gbk"}).warns(t)
	importText(inEncoding(t, charset.CP950, traditional)+traditional, importers.Options{Encoding: "big5"}).warns(t, "line 4", "mixes")
}

func TestHongKongIsSuspected(t *testing.T) {
	importCase("hkscs.csv", importers.Options{}).warns(t, "邨", "--encoding big5-hkscs")
	importCase("hkscs.csv", importers.Options{Encoding: "big5-hkscs"}).begins(t, "編號¦姓名¦地址 / 0001¦陳測一¦九龍觀塘範例邨1號").tells(t)
	importText(inEncoding(t, charset.Big5HKSCS, addresses(5000)+"九龍深水埗\n"), importers.Options{}).warns(t, "big5-hkscs")
	importText(inEncoding(t, charset.Big5HKSCS, traditional+"李大同,美邨\n"), importers.Options{}).warns(t).tells(t, "big5-hkscs")
	importText(inEncoding(t, charset.CP950, traditional+"王\uE000明,香港商\uE001記\n"), importers.Options{}).tells(t)
}

func TestUnreadableEncodingsAreNamed(t *testing.T) {
	const (
		hangul = "이름,주소\n김민준,서울특별시 강남구 테헤란로\n박서연,부산광역시 해운대구\n"
		kana   = "氏名,ふりがな,住所\n山田太郎,やまだたろう,東京都千代田区\n佐藤花子,さとうはなこ,大阪府北区\n"
	)
	for _, c := range []struct {
		encoding   encoding.Encoding
		text, name string
	}{
		{korean.EUCKR, hangul, "Korean"},
		{japanese.ShiftJIS, kana, "Shift JIS"},
		{japanese.EUCJP, kana, "EUC-JP"},
	} {
		text, err := c.encoding.NewEncoder().String(c.text)
		if err != nil {
			t.Fatal(err)
		}
		importText(text, importers.Options{Strict: true}).fails(t, rows.ErrData, c.name, "iconv")
	}
}
