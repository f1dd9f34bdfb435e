package charset_test

import (
	"bytes"
	"os/exec"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/simplifiedchinese"

	"github.com/zizu-records/zizu/record/charset"
)

func gbPairs() (pairs [][]byte) {
	for lead := 0x81; lead <= 0xFE; lead++ {
		for trail := 0x40; trail <= 0xFE; trail++ {
			if trail != 0x7F {
				pairs = append(pairs, []byte{byte(lead), byte(trail)})
			}
		}
	}
	return pairs
}

func TestEveryPairOfGB18030IsTextAndReturns(t *testing.T) {
	for _, pair := range gbPairs() {
		text := charset.GB18030.Decode(nil, pair)
		if !utf8.Valid(text) || !bytes.Equal(encode(t, charset.GB18030, string(text)), pair) {
			t.Errorf("%X reads as %s, and does not return", pair, charset.Printable(text))
		}
	}
}

func TestPairsOfGB18030ReadAsInIconv(t *testing.T) {
	iconv := func(codes []byte) ([]byte, error) {
		cmd := exec.Command("iconv", "-f", "GB18030", "-t", "UTF-8")
		cmd.Stdin = bytes.NewReader(codes)
		return cmd.Output()
	}
	if text, _ := iconv([]byte("\xFE\x59\xFE\x51\xA6\xD9")); string(text) != "龴𠂇︐" {
		t.Skip("no iconv here reads GB18030 as recent versions of glibc do")
	}
	pairs := gbPairs()
	text, err := iconv(bytes.Join(pairs, nil))
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range bytes.Runes(text) {
		if got := charset.GB18030.Decode(nil, pairs[i]); string(got) != string(want) {
			t.Errorf("%X reads as %+q, and in iconv as %+q", pairs[i], got, want)
		}
	}
}

// Stored files rely on the codes that x/text's table gives, which knows none of the late pairs.
func TestFrozenGB18030KeepsTheFourByteTwins(t *testing.T) {
	differing := 0
	for _, pair := range gbPairs() {
		text := charset.GB18030.Decode(nil, pair)
		frozen := encode(t, charset.GB18030.Frozen(), string(text))
		if bytes.Equal(frozen, pair) {
			continue
		}
		differing++
		if want, _ := simplifiedchinese.GB18030.NewEncoder().Bytes(text); !bytes.Equal(frozen, want) {
			t.Errorf("%s is frozen as %X, want %X", text, frozen, want)
		}
	}
	if differing != 25 {
		t.Errorf("%d characters differ", differing)
	}
}

func TestGBKIsWrittenWithoutFourByteCodes(t *testing.T) {
	for _, name := range []string{"gbk", "GB2312", "cp936", "windows-936"} {
		gbk, err := charset.LookupOutput(name)
		if err != nil {
			t.Fatal(err)
		}
		if got := encode(t, withMap(t, gbk, "FA40,堃"), "王龴€"); string(got) != "\xCD\xF5\xFE\x59\x80" {
			t.Errorf("%s: got %X", name, got)
		}
		for _, c := range "𠮷㐀한\u0080\uE7C7" {
			if got, err := withMap(t, gbk, "FA40,堃").Encode(nil, []byte(string(c))); err == nil {
				t.Errorf("%s: %U is written as %X", name, c, got)
			}
		}
		if read, _ := charset.Lookup(name); read != charset.GB18030 {
			t.Errorf("%s is read as %s", name, read.Name())
		}
	}
}
