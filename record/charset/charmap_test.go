package charset_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func withMap(t *testing.T, e *charset.Encoding, content string) *charset.Encoding {
	t.Helper()
	mapped, err := e.WithCharMap([]byte(content))
	if err != nil {
		t.Fatal(err)
	}
	return mapped
}

const agencyMap = `code,character,remark
# The registry's own characters
FA40,堃,a given name
0x8742	鱻
U+E001 U+F0001
U+F0002,峯
fa43,峯
FA44,𠀀
`

func TestCharMapWorksBothWays(t *testing.T) {
	notepad := "\xFF\xFE" + string(encode(t, charset.UTF16LE, agencyMap))
	for _, content := range []string{agencyMap, "\uFEFF" + agencyMap, notepad} {
		e := withMap(t, charset.CP950, content)
		codes, text := unhex(t, "A4FD FA40 41 8742 FA41 FA43 FA44 FA45"), "王堃A鱻\U000F0001峯𠀀\uE005"
		if got := e.Decode([]byte("\uE000"), codes); string(got) != "\uE000"+text {
			t.Errorf("decoded %q, want %q after what was there", got, text)
		}
		if got := encode(t, e, text); !bytes.Equal(got, codes) {
			t.Errorf("encoded %X, want %X", got, codes)
		}
	}
}

func TestCharMapServesEveryEncoding(t *testing.T) {
	unicode, big5 := withMap(t, charset.UTF8, agencyMap), withMap(t, charset.CP950, agencyMap)
	if got := unicode.Decode(nil, []byte("\uE000\U000F0002")); string(got) != "堃峯" {
		t.Errorf("decoded %q", got)
	}
	if got := encode(t, unicode, "堃\uE000"); string(got) != "堃堃" {
		t.Errorf("UTF-8 has the character itself, yet got %q", got)
	}
	if got := encode(t, big5, "\U000F0002\uE000"); !bytes.Equal(got, unhex(t, "FA43 FA40")) {
		t.Errorf("codes of the map encode to %X", got)
	}
	if _, err := big5.Encode(nil, []byte("喆")); err == nil {
		t.Error("a character outside the map was encoded")
	}
}

func TestBadCharMapsNameTheLine(t *testing.T) {
	for _, line := range []string{"FA41", "FA41,兩字", "FA20,喆", "A3FE,喆", "U+D800,喆", "U+0041,喆", "FA40,喆", "code,character", "喆,FA41", "喆,U+E001"} {
		_, err := charset.CP950.WithCharMap([]byte("FA40,堃\r\n" + line + "\r\n"))
		if e, ok := errors.AsType[*rows.Error](err); !ok || e.Line != 2 || !errors.Is(err, rows.ErrOption) {
			t.Errorf("%s: got %v", line, err)
		}
	}
}

func FuzzCharMap(f *testing.F) {
	f.Add([]byte(agencyMap), []byte("\xFA\x40\x87\x42"))
	f.Fuzz(func(t *testing.T, content, codes []byte) {
		if e, err := charset.CP950.WithCharMap(content); err == nil {
			encode(t, e, string(e.Decode(nil, codes))) // whatever was read can be written
		}
	})
}

func TestUnfilledLinesMapNothing(t *testing.T) {
	for _, line := range []string{"U+E001,", "U+E001,,private-use,FA41", `"U+E001","","private-use"`, "U+E001\t\tprivate-use\t7", "U+E001; ;private-use"} {
		e := withMap(t, charset.UTF8, line+"\r\nU+E000,堃,private-use\r\nU+E002\t\t峯\r\n")
		if got := string(e.Decode(nil, []byte("\uE000\uE001\uE002"))); got != "堃\uE001峯" {
			t.Errorf("%s: decoded %q", line, got)
		}
	}
}

func TestCharacterLostInSavingIsRefused(t *testing.T) {
	if _, err := charset.CP950.WithCharMap([]byte("U+E000,?,private-use,FA40\r\n")); !errors.Is(err, rows.ErrOption) {
		t.Errorf("got %v", err)
	}
	e := withMap(t, charset.UTF8, "U+E000,U+003F,private-use\nFA41,?,on purpose\n")
	if got := string(e.Decode(nil, []byte("\uE000\uE001"))); got != "??" {
		t.Errorf("decoded %q", got)
	}
}
