package infer_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/importers/internal/infer"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/internal/seeded"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func TestMain(m *testing.M) { seeded.Main(m) }

func layoutOf(text []byte, o infer.Options) (*infer.Result, error) {
	return infer.Layout(io.NewSectionReader(bytes.NewReader(text), 0, int64(len(text))), o)
}

// outline shows the widths of the fields, with ? before one whose start is in doubt.
func outline(r *infer.Result) string {
	var words []string
	for _, f := range r.Fields {
		word := fmt.Sprint(f.Width)
		if f.Doubt != "" {
			word = "?" + word
		}
		if f.Holds == infer.Packed {
			word += "p"
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

// A maker makes up the values of fields, in an encoding and a unit.
type maker struct {
	*flat.Ruler
	random *rand.Rand
}

func (m maker) digits(width int) []byte {
	var text strings.Builder
	for range width {
		fmt.Fprint(&text, m.random.IntN(10))
	}
	return m.Code(text.String())
}

// words returns letters of an alphabet, padded to a width that a few values fill.
func (m maker) words(alphabet string, width int, padding flat.Padding) []byte {
	letters := []rune(alphabet)
	room := 1 + m.random.IntN(width)
	text := ""
	for {
		longer := text + string(letters[m.random.IntN(len(letters))])
		if text != "" && m.Width(m.Code(longer)) > room {
			return m.AppendPadded(nil, m.Code(text), padding, width)
		}
		text = longer
	}
}

// In Big5, the first three end in the byte of a backslash, and the next two in those of letters.
const chinese = "許功蓋一乙王陳臺北市"

func TestGeneratedRecords(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		enc := rapid.SampledFrom([]*charset.Encoding{
			charset.CP950, charset.GB18030, charset.EUCTW, charset.CP937, charset.UTF8, charset.UTF16LE,
		}).Draw(t, "encoding")
		inChars := enc == charset.UTF16LE || enc == charset.UTF8 && rapid.Bool().Draw(t, "chars")
		lineEnd := rapid.SampledFrom([]string{"", "\n", "\r\n"}).Draw(t, "line end")
		padding := flat.SpacesAfter
		// With wide padding, UTF-8 that is aligned in bytes would be aligned in characters too.
		isWide := inChars || enc != charset.CP937 && enc != charset.UTF8
		if isWide && rapid.Bool().Draw(t, "wide padding") {
			padding = flat.WideThenSpace
		}
		// Digits and words take turns, so that the eye could tell every field from the next.
		var widths, starts []int
		length := 0
		for i := range rapid.IntRange(2, 7).Draw(t, "fields") {
			widths = append(widths, rapid.IntRange(3+i%2*7, 6+i%2*30).Draw(t, "width"))
			starts = append(starts, length)
			length += widths[i]
		}
		count := rapid.IntRange(30, 80).Draw(t, "records")
		m := maker{flat.NewRuler(enc, inChars), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))}
		var text []byte
		for range count {
			for i, width := range widths {
				switch i % 4 {
				case 1:
					text = append(text, m.words(chinese, width, padding)...)
				case 3:
					text = append(text, m.words("ABCDEFG", width, flat.SpacesAfter)...)
				default:
					text = append(text, m.digits(width)...)
				}
			}
			text = append(text, m.Code(lineEnd)...)
		}

		got, err := layoutOf(text, infer.Options{Encoding: enc})
		if err != nil {
			t.Fatal(err)
		}
		if got.Length != length || got.Records != int64(count) || got.Chars != inChars || got.HasLines != (lineEnd != "") {
			t.Fatalf("got %d records of %d (chars %v, lines %v), want %d of %d", got.Records, got.Length, got.Chars, got.HasLines, count, length)
		}
		var found []int
		for _, f := range got.Fields {
			if f.Doubt == "" || slices.Contains(starts, f.Start) {
				found = append(found, f.Start)
			}
		}
		if !slices.Equal(found, starts) {
			t.Fatalf("got the widths %s, want %v", outline(got), widths)
		}
	})
}

func TestLayouts(t *testing.T) {
	names := []string{"王小明    ", "李美玲    ", "歐陽大同  ", "陳一      "}
	order := rand.New(rand.NewPCG(1, 1)).Perm(40) // names that took turns would make a longer record
	name := func(i int) string { return names[order[i]%4] }
	row := func(i int) string { return fmt.Sprintf("%04d%s", i, name(i)) }
	for title, c := range map[string]struct {
		record  func(i int) string // of 40, from 0
		options infer.Options
		want    string
		warning string
	}{
		"numbers set to the right": {
			record: func(i int) string { return fmt.Sprintf("歐陽大同%5d%s\n", i*i*i, name(i)) },
			want:   "8 5 10",
		},
		"a date among digits": {
			record: func(i int) string { return fmt.Sprintf("%d19%d0%d1%d%d\n", 111+i*17, 50+i, 1+i%9, i%10, 999-i*13) },
			want:   "3 8 3",
		},
		"lines without their last padding": {
			record: func(i int) string { return strings.TrimSpace(row(i)) + "\n" },
			want:   "4 8",
		},
		"a single blank": {
			record: func(i int) string { return fmt.Sprintf("%03d %03d\n", i, 7*i) },
			want:   "4 ?3",
		},
		"packed numbers, with the bytes of line ends": {
			record: func(i int) string {
				return row(i) + string([]byte{0, byte(i % 10), byte(0x0C + order[39-i]%2)}) + row(i)
			},
			want: "4 10 3p 4 10",
		},
		"a length that is given": {
			record:  row,
			options: infer.Options{Length: 28},
			want:    "4 10 4 10",
		},
		"a last record that is short": {
			record: func(i int) string { return except(i == 39, "0039", row(i)) },
			want:   "4 10", warning: "a length of 4, not 14",
		},
		"a header": {
			record: func(i int) string { return except(i == 0, "編號姓名", row(i)) + "\n" },
			want:   "4 10", warning: "--skip-rows 1",
		},
		"a header that is skipped": {
			record:  func(i int) string { return except(i == 0, " 編號姓名", row(i)) + "\n" },
			options: infer.Options{Skip: 1},
			want:    "4 10",
		},
		"two kinds of record": {
			record: func(i int) string { return except(i%3 == 0, "B00000000000000", "A"+row(i)) + "\n" },
			want:   "1 4 10", warning: `begin with "A", and not for the 14 others`,
		},
		"one character across a boundary": {
			record: func(i int) string { return except(i == 20, "002王小明     ", row(i)) + "\n" },
			want:   "14", warning: "byte 5, but that would cut a character of record 21",
		},
		"delimited text": {
			record: func(i int) string { return strings.Repeat("a", 1+i%7) + "," + strings.Repeat("b", 1+i%5) + "\n" },
			want:   "13", warning: "needs no layout",
		},
	} {
		t.Run(title, func(t *testing.T) {
			var text []byte
			for i := range 40 {
				text = append(text, flat.NewRuler(charset.CP950, false).Code(c.record(i))...)
			}
			c.options.Encoding = charset.CP950
			got, err := layoutOf(text, c.options)
			if err != nil {
				t.Fatal(err)
			}
			told := strings.Join(got.Warnings, "\n")
			if outline(got) != c.want || !strings.Contains(told, c.warning) || c.warning == "" && told != "" {
				t.Errorf("got %s with %q, want %s with %q", outline(got), told, c.want, c.warning)
			}
		})
	}
}

func except(isOdd bool, odd, usual string) string {
	if isOdd {
		return odd
	}
	return usual
}

func TestTextWithoutRecords(t *testing.T) {
	for text, words := range map[string]string{
		"":                                     "no records",
		"\r\n\r\n\x1A":                         "no records",
		strings.Repeat("x", infer.MaxLength+1): "--record-length",
	} {
		_, err := layoutOf([]byte(text), infer.Options{Encoding: charset.UTF8})
		e, ok := errors.AsType[*rows.Error](err)
		if !ok || !strings.Contains(e.Error(), words) {
			t.Errorf("%.10q gives %v, want an error with %q", text, err, words)
		}
	}
}

// Whatever the bytes, the fields cover the record, and none begins within a character.
func FuzzLayout(f *testing.F) {
	f.Add([]byte("01\xB3\x5C  7\n02\xA4\x40\xA4\x4012\n3\xA4\x40   5\n"), uint8(0), uint8(0))
	f.Add(bytes.Repeat([]byte("\xF1\x0E\x4C\x41\x0F\x40\x00\x1C"), 9), uint8(1), uint8(8))
	f.Add([]byte("H 標題\r\nD1王  \r\nD2李四\r\nD3陳  \r\nT0003\x1A"), uint8(2), uint8(0))
	encodings := []*charset.Encoding{charset.CP950, charset.CP937, charset.UTF8, charset.UTF16BE, charset.EUCTW, charset.GB18030}
	f.Fuzz(func(t *testing.T, text []byte, which, length uint8) {
		enc := encodings[int(which)%len(encodings)]
		got, err := layoutOf(text, infer.Options{Encoding: enc, Length: int(length % 32)})
		if _, ok := errors.AsType[*rows.Error](err); ok {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		end := 0
		for _, field := range got.Fields {
			if field.Start != end || field.Width < 1 {
				t.Fatalf("the fields are %+v", got.Fields)
			}
			end += field.Width
		}
		if end != got.Length {
			t.Fatalf("the fields end at %d, and the record at %d", end, got.Length)
		}
		isPlain := enc == charset.CP950 && got.Code == "" && !strings.Contains(outline(got), "p")
		if isPlain && got.HasLines && length%32 == 0 && !bytes.Contains(text, []byte("\r")) && !flat.HasBinary(text) {
			for line := range bytes.Lines(text) {
				checkNoCut(t, line, got)
			}
		}
	})
}

// checkNoCut checks that a line in Big5 reads the same whole and field by field.
func checkNoCut(t *testing.T, line []byte, r *infer.Result) {
	t.Helper()
	ruler := flat.NewRuler(charset.CP950, r.Chars)
	var pieces []byte
	rest := line
	for _, f := range r.Fields {
		var field []byte
		field, rest = ruler.Cut(rest, f.Width)
		pieces = charset.CP950.Decode(pieces, field)
	}
	if !bytes.HasPrefix(charset.CP950.Decode(nil, line), pieces) {
		t.Fatalf("the widths %s cut a character of %q", outline(r), line)
	}
}
