package charset_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

var encodings = []*charset.Encoding{
	charset.UTF8, charset.CP950, charset.Big5HKSCS, charset.GB18030, charset.Windows1252, charset.UTF16LE, charset.UTF16BE,
}

func unhex(t testing.TB, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func encode(t testing.TB, e *charset.Encoding, text string) []byte {
	t.Helper()
	b, err := e.Encode(nil, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestKnownCodes(t *testing.T) {
	for _, c := range []struct{ encoding, codes, text string }{
		{"big5", "B440 B7EC A55D B4E4", "婷瑜包港"},
		{"big5-hkscs", "B440 B7EC A55D B4E4", "婷瑜包港"},
		{"cp950", "FA40 8140 83F8 8E40 C6A1 C8FE", "\uE000\uEEB8\uF088\uE311\uF6B1\uF848"},
		{"big5-hkscs", "FA40", "\U00020547"},
		{"big5-hkscs", "8862 8864 88A3 88A5 8866 88A7", "Ê\u0304Ê\u030Cê\u0304ê\u030CÊê"},
		{"cp950", "F9FE F9D8 A3E1", "\u2593裏€"},
		{"cp950", "A451 A4CA", "十卅"},
		{"cp950", "A461 C94A DCD1 DDFC", "\u5140\uFA0C\u55C0\uFA0D"},
		{"cp950", "B35C A55C BB5C", "許功蓋"},
		{"cp950", "C2B2 C3B9 C4AC", "簡羅蘇"},
		{"GBK", "BAAF CAFD", "函数"},
		{"gb18030", "AAA1 FEFE A140 A7A0", "\uE000\uE4C5\uE4C6\uE765"},
		{"gb18030", "81308130 8431A437 95328236 E3329A35", "\u0080\uFFFD𠀀\U0010FFFF"},
		{"Windows-1252", "80 E9 41", "€éA"},
		{"UTF-16LE", "4100 8B73 40D8 00DC", "A王𠀀"},
		{"utf_16be", "0041 738B D840 DC00", "A王𠀀"},
		{"UTF8", "41 E78E8B EFBFBD", "A王\uFFFD"},
	} {
		e, err := charset.Lookup(c.encoding)
		if err != nil {
			t.Fatal(err)
		}
		codes := unhex(t, c.codes)
		if got := e.Decode([]byte("x"), codes); string(got) != "x"+c.text {
			t.Errorf("%s: %s decodes to %q, want %q", c.encoding, c.codes, got[1:], c.text)
		}
		if got := encode(t, e, c.text); !bytes.Equal(got, codes) {
			t.Errorf("%s: %q encodes to %X, want %s", c.encoding, c.text, got, c.codes)
		}
	}
}

func TestLookup(t *testing.T) {
	for _, e := range encodings {
		if got, err := charset.Lookup(e.Name()); got != e {
			t.Errorf("Lookup(%q) = %v, %v", e.Name(), got, err)
		}
	}
	if _, err := charset.Lookup("ebcdic"); !errors.Is(err, rows.ErrOption) || !strings.Contains(err.Error(), "big5-hkscs") {
		t.Errorf("got %v, want an option error that lists the encodings", err)
	}
}
