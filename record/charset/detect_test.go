package charset_test

import (
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/charset"
)

func expect(t *testing.T, sample []byte, want *charset.Encoding) {
	t.Helper()
	if got := charset.Detect(sample); got.Encoding != want || got.Rival != nil {
		t.Errorf("%.60s in %s: got %s, in doubt: %t",
			charset.Printable(want.Decode(nil, sample)), want.Name(), got.Encoding.Name(), got.Rival != nil)
	}
}

func TestDetectShortTables(t *testing.T) {
	for text, legacy := range map[string]*charset.Encoding{
		"姓名,地址\n王小明,臺北市中正區\n":                      charset.CP950,
		"id,name\n1,許功蓋\n":                         charset.CP950,
		"name\n陳\uE000文\n林\uEEB8\n":                charset.CP950,
		"name\n簡\n羅\n蘇\n":                          charset.CP950, // also valid UTF-8
		"姓名,地址\n张伟,北京市朝阳区\n":                       charset.GB18030,
		"name\n函数\n变量\n文件\n":                       charset.GB18030,
		"name,city\nJosé,São Paulo\nMüller,Köln\n": charset.Windows1252,
		"item,price\ncafé,€3\n":                    charset.Windows1252,
		"name\nJosé\n":                             charset.Windows1252,
		"area\n25 m²\n":                            charset.UTF8,
		"name\nИван\nΕλένη\n":                      charset.UTF8,
		"name\n김민수\nさくら\n":                         charset.UTF8,
	} {
		for _, e := range []*charset.Encoding{legacy, charset.UTF8, charset.UTF16LE, charset.UTF16BE} {
			expect(t, encode(t, e, text), e)
		}
	}
}

func TestDetectMarksAndASCII(t *testing.T) {
	for _, e := range []*charset.Encoding{charset.UTF8, charset.UTF16LE, charset.UTF16BE, charset.GB18030} {
		want := charset.Guess{Encoding: e, BOM: len(encode(t, e, "\uFEFF"))}
		if got := charset.Detect(encode(t, e, "\uFEFFa")); got != want {
			t.Errorf("%s: got %+v", e.Name(), got)
		}
	}
	for _, text := range []string{"", "a,b\n1,2\n", "AB\x00\x00\x00\x00\x00\x0012\x00\x00\x00\x00\n"} {
		if got := charset.Detect([]byte(text)); got != (charset.Guess{Encoding: charset.UTF8, ASCII: true}) {
			t.Errorf("%q: got %+v", text, got)
		}
	}
	expect(t, encode(t, charset.UTF16LE, "a,b\n1,2\n"), charset.UTF16LE)
	expect(t, encode(t, charset.CP950, strings.Repeat("1,plain\n", 300_000)+"2,王小明\n"), charset.CP950)
}

func TestStrayBytesDoNotChangeTheVerdict(t *testing.T) {
	for _, e := range []*charset.Encoding{charset.UTF8, charset.CP950, charset.GB18030} {
		line := string(encode(t, e, "王小明,台北市中山路"))
		expect(t, []byte(line+"\xFF\n\x80,"+string(encode(t, e, "李美玲,高雄市民生街"))+"\n"+line[:len(line)-1]), e)
	}
}

func TestDetectSaysWhenItIsInDoubt(t *testing.T) {
	// C2B2 is 簡 in Big5 and ² in UTF-8, and saying it again proves nothing.
	for _, n := range []int{1, 1000} {
		got := charset.Detect([]byte("x\n" + strings.Repeat("\xC2\xB2\n", n)))
		if got.Encoding != charset.UTF8 || got.Rival != charset.CP950 {
			t.Errorf("%d rows: got %+v", n, got)
		}
	}
}
