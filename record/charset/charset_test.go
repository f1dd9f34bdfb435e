package charset_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

var encodings = []*charset.Encoding{
	charset.UTF8, charset.CP950, charset.Big5HKSCS, charset.GB18030, charset.Windows1252, charset.UTF16LE, charset.UTF16BE,
	charset.CP937, charset.EUCTW,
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
		{"IBM-937", "F1 0E 4C41 4040 4C48 0F 40 C1 25", "1一\u3000二 A\n"},
		{"cp937", "0E C241 E2FD 0F 00 15", "\uE000\uF83B\x00\u0085"},
		{"EUC-TW", "41 C4A1 8EA2A1A1 8EACA1A1", "A一乂\uE000"},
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

func TestUnmappable(t *testing.T) {
	for _, c := range "堃喆峯廍𠀀" {
		got, err := charset.CP950.Encode(nil, []byte("a王"+string(c)+"b"))
		e, ok := errors.AsType[*charset.UnmappableError](err)
		if !ok || e.Char != c || e.Offset != 4 || e.Size != len(string(c)) || string(got) != "a\xA4\xFD" {
			t.Fatalf("%c: got %X, %#v", c, got, err)
		}
		if want := fmt.Sprintf(`"%c" (%U) has no code in cp950`, c, c); e.Error() != want {
			t.Errorf("got %q, want %q", e, want)
		}
	}
}

func TestStrayBytesGoBackToTheirOwnEncodingOnly(t *testing.T) {
	for i, c := range []struct{ codes, strays, printed string }{
		{"41 EDA080 E78E", "EDA080 E78E", `A\xED\xA0\x80\xE7\x8E`},
		{"A4FD 80 A3FE A4FD A9", "80 A3FE A9", `王\x80\xA3\xFE王\xA9`},
		{"A9 30 FF", "A9 FF", `\xA90\xFF`},
		{"8130 81 2C", "81 81", `\x810\x81,`},
		{"81 E9", "81", `\x81é`},
		{"00D8 4100 42", "00D8 42", `\x00\xD8A\x42`},
		{"DC00 0041", "DC00", `\xDC\x00A`},
	} {
		own, strays := encodings[i], unhex(t, c.strays)
		text := own.Decode(nil, unhex(t, c.codes))
		if !bytes.Equal(charset.Strays(text), strays) || charset.Printable(text) != c.printed {
			t.Errorf("%s: got strays %X in %s", own.Name(), charset.Strays(text), charset.Printable(text))
		}
		// Files hold these marks, so each encoding's number is fixed.
		if mark := chars.AppendSequence(nil, rune(0xD800+256*i+int(strays[0]))); !bytes.Contains(text, mark) {
			t.Errorf("%s: %X lacks the mark %X", own.Name(), text, mark)
		}
		for _, e := range encodings {
			back, err := e.Encode(nil, text)
			if (err == nil) != (e == own) || e == own && !bytes.Equal(back, unhex(t, c.codes)) {
				t.Errorf("%s to %s: got %X, %v", own.Name(), e.Name(), back, err)
			}
		}
	}
}

func TestRawInvalidBytesAreStrayUTF8(t *testing.T) {
	if got := encode(t, charset.UTF8, "a\xFFb"); string(got) != "a\xFFb" {
		t.Errorf("got %q", got)
	}
	const want = "byte FF, which was not text in utf-8, has no code in cp950"
	if _, err := charset.CP950.Encode(nil, []byte("a\xFFb")); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func TestCharLenHidesDelimitersInCharacters(t *testing.T) {
	var got []string
	for rest := unhex(t, "A57C 7C 78 B35C A9"); len(rest) > 0; {
		n := charset.CP950.CharLen(rest)
		got, rest = append(got, charset.Printable(charset.CP950.Decode(nil, rest[:n]))), rest[n:]
	}
	if want := `[四 | x 許 \xA9]`; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestPrintableAndPrivateUse(t *testing.T) {
	text := []byte("王\u3000\x1b[2J\r\n\u009b\u202e\uE000\U000F0000！𠀀")
	if got, want := charset.Printable(text), "王\u3000"+`\x1b[2J\r\n\u009b\u202e`+"\uE000\U000F0000！𠀀"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if n := charset.PrivateUse(text); n != 2 {
		t.Errorf("counted %d private-use characters", n)
	}
}

func TestConversionDoesNotAllocate(t *testing.T) {
	for _, e := range []*charset.Encoding{charset.CP950, charset.GB18030, charset.UTF8, charset.UTF16LE, charset.CP937, charset.EUCTW,
		withMap(t, charset.CP937, "FA40,堃"), withMap(t, charset.CP950, "FA40,堃")} {
		codes, text := encode(t, e, "12 王小明\uE000"), make([]byte, 0, 100)
		if n := testing.AllocsPerRun(10, func() {
			text = e.Decode(text[:0], codes)
			codes, _ = e.Encode(codes[:0], text)
		}); n != 0 {
			t.Errorf("%s: %v allocations", e.Name(), n)
		}
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add([]byte("A\xA4\xFD\xA9"))
	f.Add([]byte("\x81\x30\x81\x30\x88\x62\xA2\xCC\x00\xD8\xED\xA0\x80"))
	f.Add([]byte("\xC4\xA1\x8E\xA1\xC4\xA1\x8E\xA2\xA1\xA1\x8E\xB0\xA1\xA1\x8E\xA2\xA1"))
	f.Fuzz(func(t *testing.T, codes []byte) {
		if guess := charset.Detect(codes); guess.Encoding == guess.Rival {
			t.Fatalf("Detect gives %+v", guess)
		}
		for _, e := range encodings {
			if e == charset.CP937 { // its shifts may move: see FuzzCP937
				continue
			}
			text := e.Decode(nil, codes)
			var stepped, back []byte
			for rest := codes; len(rest) > 0; rest = rest[e.CharLen(rest):] {
				code := rest[:e.CharLen(rest)]
				char := e.Decode(nil, code)
				again := encode(t, e, string(char))
				if !bytes.Equal(again, code) && (charset.Strays(char) != nil || !bytes.Equal(e.Decode(nil, again), char)) {
					t.Fatalf("%s: %X comes back as %X, which is no twin", e.Name(), code, again)
				}
				stepped, back = append(stepped, char...), append(back, again...)
			}
			if !bytes.Equal(stepped, text) || !bytes.Equal(encode(t, e, string(text)), back) {
				t.Fatalf("%s: %X converts differently a character at a time", e.Name(), codes)
			}
		}
	})
}

func BenchmarkChinese(b *testing.B) {
	text := []byte(strings.Repeat("00012345,大新實業股份有限公司,臺中市西屯區中山路二段15巷3號\n", 100))
	for _, e := range []*charset.Encoding{charset.CP950, charset.CP937, charset.EUCTW} {
		codes := encode(b, e, string(text))
		b.Run("decode/"+e.Name(), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				text = e.Decode(text[:0], codes)
			}
		})
		b.Run("encode/"+e.Name(), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				codes, _ = e.Encode(codes[:0], text)
			}
		})
	}
}
