package numfmt

import (
	"math"
	"strconv"
	"testing"
	"time"
)

func TestNumberAndFormatBecomeText(t *testing.T) {
	for _, c := range []struct{ stored, code, want string }{
		{"1234567890123456", "General", "1234567890123456"},
		{"1.234567890123456E+15", "General", "1234567890123456"},
		{"123456789012345678901", "General", "123456789012345678901"},
		{"1.0", "G/通用格式", "1"},
		{"8.3000000000000007", "General", "8.3"},
		{"1E-7", "0.00E+00", "0.0000001"},
		{"1E+300", "0000", "1E+300"},
		{"1.5", "0", "1.5"},
		{"0.125", "0%", "0.125"},
		{"-1234.567", `"NT$"#,##0.00_);[Red]\("NT$"#,##0.00\)`, "-1234.567"},
		{"12", `0"days"`, "12"},
		{"12", `[$NT$-404]0`, "12"},
		{"12", "@", "12"},
		{"125", "# #/#", "125"},
		{"0.5", "0/100", "0.5"},
		{"1.5", "00 00/00", "1.5"},
		{"45306", `0\.0,"万"`, "45306"},
		{"45306", `0"."0000"萬元"`, "45306"},
		{"45306", `0"万"0000`, "45306"},
		{"45306", `0\.000\k`, "45306"},

		{"4567", "00000000", "00004567"},
		{"-4567", "00000000", "-00004567"},
		{"123456", "000", "123456"},
		{"1.25", "000.0", "001.25"},
		{"7", "000_ ;[Red]-000", "007"},
		{"912345678", `0000\-000\-000`, "0912-345-678"},
		{"912345678", `"0"#`, "0912345678"},
		{"42", `"A"0000`, "A0042"},
		{"42", `"萬"0000`, "萬0042"},
		{"11342", `000\/00`, "113/42"},
		{"23456789", `[<=99999999]####\-####;\(0#\)\ ####\-####`, "2345-6789"},
		{"223456789", `[<=99999999]####\-####;\(0#\)\ ####\-####`, "(02) 2345-6789"},

		{"8767", "mm-dd-yy", "1924-01-01"},
		{"45292", "d-mmm", "2024-01-01"},
		{"45292", "mmm", "2024-01-01"},
		{"45292.5", "yyyy/m/d", "2024-01-01 12:00:00"},
		{"45292", "yyyy/m/d h:mm", "2024-01-01 00:00:00"},
		{"45292.999999999", "yyyy/m/d", "2024-01-02"},
		{"45292.25", "h:mm AM/PM", "2024-01-01 06:00:00"},
		{"0.573", "mm:ss", "13:45:07.2"},
		{"1.5", "[h]:mm", "36:00:00"},
		{"1", "yyyy/m/d", "1900-01-01"},
		{"60", "yyyy/m/d", "1900-02-29"},
		{"61", "yyyy/m/d", "1900-03-01"},
		{"-364", "yyyy/m/d", "1898-12-31"},
		{"0", "yyyy/m/d", "0"},
		{"20240101", "yyyy/m/d", "20240101"},

		{"45292", "[$-404]e/m/d;@", "113/1/1"},
		{"33239", "[$-404]eemmdd", "800101"},
		{"33239", "[$-zh-TW]e-mm-dd", "80-01-01"},
		{"45292", "[$-404]e.mm.dd", "113.01.01"},
		{"45292", `[$-404]ggge"年"m"月"d"日"`, "中華民國113年1月1日"},
		{"45292", `[$-404]gge"年"m"月"d"日"(aaa)`, "民國113年1月1日"},
		{"45292.5", `[$-404]e/m/d\ hh:mm`, "113/1/1 12:00:00"},
		{"45306", `[$-404]e"年"m"月"`, "113/1/15"},
		{"4000", "[$-404]e/m/d", "1910-12-13"},
		{"45292", "[$-411]ge.m.d", "2024-01-01"},
	} {
		got, ok := Parse(c.code).AppendDecimal(nil, []byte(c.stored), Excel1900)
		if !ok || string(got) != c.want {
			t.Errorf("%s as %s = %q, want %q", c.stored, c.code, got, c.want)
		}
	}
}

func TestBuiltinFormatsAndThe1904System(t *testing.T) {
	for id, want := range map[int]string{0: "43830", 3: "43830", 14: "2024-01-01", 22: "2024-01-01 00:00:00", 27: "113/1/1", 58: "113年1月1日"} {
		if got := Taiwan.Builtin(id).AppendNumber(nil, 43830, Excel1904); string(got) != want {
			t.Errorf("format %d gives %q, want %q", id, got, want)
		}
	}
}

func TestDatesOfOtherRegionsAreISO(t *testing.T) {
	for _, region := range []Region{China, JapanOrKorea} {
		for _, f := range []Format{region.Builtin(27), region.Builtin(52), region.Builtin(58), region.Parse("e/m/d")} {
			if got := f.AppendNumber(nil, 45306, Excel1900); string(got) != "2024-01-15" {
				t.Errorf("region %d gives %q", region, got)
			}
		}
		if got := region.Parse("[$-404]e/m/d").AppendNumber(nil, 45306, Excel1900); string(got) != "113/1/15" {
			t.Errorf("region %d gives %q for Taiwan's locale", region, got)
		}
	}
}

func TestStoredDatesReadLikeSerialNumbers(t *testing.T) {
	when := time.Date(2024, 1, 1, 18, 0, 0, 0, time.UTC)
	for _, code := range []string{"yy/m/d", "y/m/d h:m", "[$-404]eemmdd"} {
		f := Parse(code)
		if got, want := f.AppendDate(nil, when), f.AppendNumber(nil, 45292.75, Excel1900); string(got) != string(want) {
			t.Errorf("%s: the date gives %q, its serial number %q", code, got, want)
		}
	}
}

// FuzzFormat checks that no format but a date's or a mask changes a number.
func FuzzFormat(f *testing.F) {
	for _, code := range []string{"General", `[<=999]000\-0;(0#) #`, `[$-404]gge"年"m"月"d"日" h:mm`, "#,##0.00_)", "[h]:mm"} {
		f.Add(code, 45292.5)
	}
	f.Fuzz(func(t *testing.T, code string, n float64) {
		format := Parse(code)
		text := string(format.AppendNumber(nil, n, Excel1900))
		if s := format.choose(n); s.date || s.clock || s.tokens != nil || math.IsNaN(n) {
			return
		}
		if back, err := strconv.ParseFloat(text, 64); err != nil || back != n {
			t.Errorf("%v as %q = %q", n, code, text)
		}
	})
}
