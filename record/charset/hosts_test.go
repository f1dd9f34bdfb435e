package charset_test

import (
	"bytes"
	"errors"
	"os/exec"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// uconv converts texts, a line each. What ICU cannot convert comes back empty.
func uconv(t *testing.T, texts [][]byte, from, to string) [][]byte {
	t.Helper()
	if _, err := exec.LookPath("uconv"); err != nil {
		t.Skip("uconv is not installed")
	}
	lineEnd := func(name string) []byte {
		if name == "ibm-937" {
			return []byte{0x25}
		}
		return []byte{'\n'}
	}
	cmd := exec.Command("uconv", "-f", from, "-t", to, "--callback", "skip")
	cmd.Stdin = bytes.NewReader(bytes.Join(texts, lineEnd(from)))
	out, err := cmd.Output()
	lines := bytes.Split(out, lineEnd(to))
	if err != nil || len(lines) != len(texts) {
		t.Fatalf("uconv made %d lines of %d: %v", len(lines), len(texts), err)
	}
	return lines
}

// square returns each pair of the bytes from lowest to FE, between before and after.
func square(before string, lowest byte, after string) (codes [][]byte) {
	for lead := lowest; lead <= 0xFE; lead++ {
		for trail := lowest; trail <= 0xFE; trail++ {
			codes = append(codes, append(append([]byte(before), lead, trail), after...))
		}
	}
	return codes
}

// singles returns the bytes below end, but for some.
func singles(end int, but string) (codes [][]byte) {
	for b := range end {
		if strings.IndexByte(but, byte(b)) < 0 {
			codes = append(codes, []byte{byte(b)})
		}
	}
	return codes
}

func TestEveryCodeReadsAsInICU(t *testing.T) {
	host := append(singles(0x100, "\x0E\x0F\x25"), []byte("\x0E\x40\x40\x0F"))
	host = append(host, square("\x0E", 0x41, "\x0F")...)
	euc := append(singles(0xA1, "\n\x8E\x8F"), square("", 0xA1, "")...)
	for plane := byte(0xA2); plane <= 0xB0; plane++ {
		euc = append(euc, square(string([]byte{0x8E, plane}), 0xA1, "")...)
	}
	for _, c := range []struct {
		e        *charset.Encoding
		icu      string
		codes    [][]byte
		assigned int
	}{
		{charset.CP937, "ibm-937", host, 20_424},
		{charset.EUCTW, "euc-tw-2014", euc, 62_381},
	} {
		assigned := 0
		for i, want := range uconv(t, c.codes, c.icu, "utf-8") {
			code := c.codes[i]
			got := c.e.Decode(nil, code)
			if len(want) > 0 {
				assigned++
			}
			isKept := bytes.Equal(charset.Strays(got), code) && bytes.Equal(encode(t, c.e, string(got)), code)
			if len(want) > 0 && !bytes.Equal(got, want) || len(want) == 0 && !isKept {
				t.Fatalf("%s: %X reads as %s, and in ICU as %+q", c.icu, code, charset.Printable(got), want)
			}
		}
		if assigned != c.assigned {
			t.Errorf("%s has %d codes, want %d", c.icu, assigned, c.assigned)
		}
	}
}

func TestEveryCharacterIsWrittenAsInICU(t *testing.T) {
	var texts [][]byte
	for c := range unicode.MaxRune + 1 {
		if utf8.ValidRune(c) && c != '\n' {
			texts = append(texts, utf8.AppendRune(nil, c))
		}
	}
	for e, icu := range map[*charset.Encoding]string{charset.CP937: "ibm-937", charset.EUCTW: "euc-tw-2014"} {
		for i, want := range uconv(t, texts, "utf-8", icu) {
			if e == charset.EUCTW && string(texts[i]) == "｜" {
				want = []byte("\xA1\xB6") // which ICU reads so, but does not write
			}
			if got, _ := e.Encode(nil, texts[i]); !bytes.Equal(got, want) {
				t.Fatalf("%s: %+q is written as %X, and by ICU as %X", icu, texts[i], got, want)
			}
		}
	}
}

func TestBothFormsOfPlaneOneReadAlike(t *testing.T) {
	for _, long := range square("\x8E\xA1", 0xA1, "") {
		got, want := charset.EUCTW.Decode(nil, long), charset.EUCTW.Decode(nil, long[2:])
		if utf8.Valid(want) && !bytes.Equal(got, want) || !utf8.Valid(want) && !bytes.Equal(charset.Strays(got), long) {
			t.Fatalf("%X reads as %s", long, charset.Printable(got))
		}
	}
}

func TestShiftsOfCP937(t *testing.T) {
	for name, c := range map[string]struct{ codes, printed, back string }{
		"empty run":          {"C1 0E 0F C2", "AB", "C1 C2"},
		"runs that touch":    {"0E 4C41 0F 0E 4C48 0F", "一二", "0E 4C41 4C48 0F"},
		"open at the end":    {"0E 4C41", "一", "0E 4C41 0F"},
		"open at a line end": {"0E 4C41 25 F1", `一\n1`, "0E 4C41 0F 25 F1"},
		"open at a blank":    {"0E 4C41 40 F1", "一 1", "0E 4C41 0F 40 F1"},
		"never opened":       {"C1 0F C2", `A\x0FB`, ""},
		"closed twice":       {"0E 4C41 0F 0F", `一\x0F`, ""},
		"unassigned pair":    {"0E 4C41 FEFE 4C48 0F", `一\x0E\xFE\xFE\x0F二`, ""},
		"half a pair":        {"0E 4C41 4C 0F 0E 4C48 0F", `一\x0E\x4C\x0F二`, ""},
		"unassigned byte":    {"0E 4C41 0F 41 0E 4C48 0F", `一\x41二`, ""},
	} {
		text := charset.CP937.Decode(nil, unhex(t, c.codes))
		if got := charset.Printable(text); got != c.printed {
			t.Errorf("%s: got %s, want %s", name, got, c.printed)
		}
		if c.back == "" {
			c.back = c.codes
		}
		if got := encode(t, charset.CP937, string(text)); !bytes.Equal(got, unhex(t, c.back)) {
			t.Errorf("%s: comes back as %X, want %s", name, got, c.back)
		}
	}
	got, err := charset.CP937.Encode(nil, []byte("一𠀀"))
	if err == nil || !bytes.Equal(got, unhex(t, "0E 4C41 0F")) {
		t.Errorf("before an unmappable character: got %X, %v", got, err)
	}
}

func TestUserDefinedAreasTakeACharMap(t *testing.T) {
	const lines = "0EC2410F,😀\n0x8EACA1A2,😁\n"
	for e, codes := range map[*charset.Encoding]string{charset.CP937: "0E 4C41 C241 C242 0F", charset.EUCTW: "C4A1 8EACA1A1 8EACA1A2"} {
		mapped := withMap(t, e, lines)
		if got := mapped.Decode(nil, unhex(t, codes)); string(got) != "一😀😁" {
			t.Errorf("%s: got %s", e.Name(), got)
		}
		if got := encode(t, mapped, "一😀😁"); !bytes.Equal(got, unhex(t, codes)) {
			t.Errorf("%s: got %X", e.Name(), got)
		}
	}
	_, err := charset.CP937.WithCharMap([]byte("C241,堃\n"))
	if !errors.Is(err, rows.ErrOption) || !strings.Contains(err.Error(), "0EC2410F") {
		t.Errorf("a code without its shifts: got %v", err)
	}
}

func TestDetectHostEncodings(t *testing.T) {
	for _, text := range []string{"姓名\n王小明\n", "id,name\n1,許功蓋\n2,陳美玲\n", "0001王小明    臺北市中正區  0002李美玲    高雄市前鎮區  "} {
		expect(t, encode(t, charset.CP937, text), charset.CP937)
		expect(t, encode(t, charset.EUCTW, text), charset.EUCTW)
	}
	withPacked := append(encode(t, charset.CP937, "0001王小明  "), "\x00\x12\x34\x56\x7C\x20\x30\x99\x0F\x00\x00\x31\x2D"...)
	expect(t, bytes.Repeat(withPacked, 5), charset.CP937)

	// Big5 that has kept a host's shifts, or is padded with @, is not EBCDIC.
	expect(t, encode(t, charset.CP950, strings.Repeat("\x0E王小明\x0F@@@@@@\x0E臺北市中正區\x0F@@@@\n", 5)), charset.CP950)
}

func FuzzCP937(f *testing.F) {
	f.Add([]byte("\xF1\x0E\x4C\x41\x40\x40\xFE\xFE\x4C\x0F\x0F\x41\x0E\x0E\x4C\x41\x25"))
	f.Fuzz(func(t *testing.T, codes []byte) {
		e := charset.CP937
		text := e.Decode(nil, codes)
		var stepped []byte
		for rest := codes; len(rest) > 0; rest = rest[e.CharLen(rest):] {
			stepped = e.Decode(stepped, rest[:e.CharLen(rest)])
		}
		if !bytes.Equal(stepped, text) {
			t.Fatalf("%X reads differently a run at a time", codes)
		}
		back := encode(t, e, string(text))
		if !bytes.Equal(e.Decode(nil, back), text) {
			t.Fatalf("%X comes back as %X, which reads differently", codes, back)
		}
	})
}
