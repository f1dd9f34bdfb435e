package delimited

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/rows"
)

// parsed is a copy of a Record.
type parsed struct {
	line   int64
	fields []string
	broken bool
}

func parse(t *testing.T, text string, d Dialect) []parsed {
	t.Helper()
	return parseCut(t, text, d, len(text)+1)
}

func parseCut(t *testing.T, text string, d Dialect, buffer int) (all []parsed) {
	t.Helper()
	r := NewReader(strings.NewReader(text), d)
	for r.least = buffer; ; {
		rec, err := r.Read()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err)
		}
		p := parsed{line: rec.Line, broken: rec.Broken != nil, fields: []string{string(rec.Raw)}}
		if !p.broken {
			p.fields = nil
			for _, f := range rec.Fields {
				text := f.String()
				if f.Kind == rows.Null {
					text = "∅"
				}
				p.fields = append(p.fields, text)
			}
		}
		all = append(all, p)
	}
}

func show(records []parsed) string {
	var shown []string
	for _, p := range records {
		shown = append(shown, fmt.Sprintf("%d%s%q", p.line, map[bool]string{true: "!"}[p.broken], p.fields))
	}
	return strings.Join(shown, " ")
}

func TestRead(t *testing.T) {
	for text, want := range map[string]string{
		"":                        ``,
		"a,b":                     `1["a" "b"]`,
		"a\rb\r\nc\n":             `1["a"] 2["b"] 3["c"]`,
		"a\n\n,\n\"\"\n":          `1["a"] 2[] 3["" ""] 4[""]`,
		"\"a\r\nb\rc\",d\ne":      `1["a\r\nb\rc" "d"] 4["e"]`,
		`"a""b","""",""`:          `1["a\"b" "\"" ""]`,
		" a , b\t":                `1[" a " " b\t"]`,
		"a\r\n\x1A":               `1["a"]`,
		"a\x1Ab\n":                `1["a\x1ab"]`,
		`5" disk,a"b"`:            `1["5\" disk" "a\"b\""]`,
		`"a "b" c",d`:             `1["a \"b\" c" "d"]`,
		`"a" b,c`:                 `1["\"a\" b" "c"]`,
		`="007",="a,b",=""`:       `1["007" "a,b" ""]`,
		`="a"&"b","=""007""",="x`: `1["=\"a\"&\"b\"" "=\"007\"" "=\"x"]`,
		"a,\"b\nc,d\n":            `1!["a,\"b"] 2["c" "d"]`,
		"\"a,b\n\"c\",d\n":        `1!["\"a,b"] 2["c" "d"]`,
		"\"a,\"b\",c\nd":          `1!["\"a,\"b\",c"] 2["d"]`,
		"\"a\nb\",\"c\nd":         `1!["\"a\nb\",\"c"] 3["d"]`,
	} {
		got := show(parse(t, text, CSV(",")))
		if got != want {
			t.Errorf("%q reads as %s, want %s", text, got, want)
		}
	}
}

var dialects = []Dialect{
	CSV(","),
	CSV("，"),
	CSV("||"),
	{Delimiter: ","},
	{Delimiter: ",", Quote: '"', Padded: true},
	{Delimiter: ",", Quote: '"', Escape: '\\'},
	{Delimiter: "@!", Quote: '\'', Escape: '\\', Padded: true},
	{Delimiter: "，", Escape: '^'},
}

func TestDialects(t *testing.T) {
	mysql := Dialect{Delimiter: ",", Quote: '"', Escape: '\\'}
	for _, c := range []struct {
		dialect    Dialect
		text, want string
	}{
		{CSV("||"), `a|b||||"c||d"||`, `1["a|b" "" "c||d" ""]`},
		{Dialect{Delimiter: ","}, `"a,="b"`, `1["\"a" "=\"b\""]`},
		{Dialect{Delimiter: ",", Quote: '\''}, `'a,''b',"c"`, `1["a,'b" "\"c\""]`},
		{Dialect{Delimiter: ",", Quote: '"', Padded: true}, ` " a,b" , c `, `1[" a,b" " c "]`},
		{mysql, `"a\"b\",c",d\,e,"f""\\"`, `1["a\"b\",c" "d,e" "f\"\\"]`},
		{mysql, `\N,"\N",\\N,\Nx`, `1["∅" "\\N" "\\N" "\\Nx"]`},
		{mysql, `\n\r\t\0\Z,C:\dir\王,\`, `1["\n\r\t\x00\x1a" "C:\\dir\\王" "\\"]`},
		{mysql, "a\\\nb,c\\\r\nd\ne", `1["a\nb" "c\r\nd"] 4["e"]`},
		{mysql, "\"a\\\"\nb", `1!["\"a\\\""] 2["b"]`},
		{Dialect{Delimiter: ",", Escape: '^'}, `^n^,^^,^N`, `1["^n,^" "∅"]`},
	} {
		got := show(parse(t, c.text, c.dialect))
		if got != c.want {
			t.Errorf("%q reads as %s, want %s", c.text, got, c.want)
		}
	}
}

// checkEscaped verifies that field comes back when it is written with escapes, as MySQL does.
func checkEscaped(t *testing.T, field string) {
	t.Helper()
	escaped := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "|", `\|`, "\n", "\\\n", "\r", `\r`).Replace(field)
	text := escaped + `||"` + escaped + `"||\N`
	got := parse(t, text, Dialect{Delimiter: "||", Quote: '"', Escape: '\\'})
	if len(got) != 1 || !slices.Equal(got[0].fields, []string{field, field, "∅"}) {
		t.Fatalf("%q, written as %q, reads as %v", field, text, got)
	}
}

func TestWideDelimiter(t *testing.T) {
	got := parse(t, "甲：乙，\"丙，丁\"，", CSV("，")) // the colon shares two bytes with the comma
	if want := []string{"甲：乙", "丙，丁", ""}; len(got) != 1 || !slices.Equal(got[0].fields, want) {
		t.Errorf("got %v, want %q", got, want)
	}
}

func TestLimits(t *testing.T) {
	for _, c := range []struct {
		text        string
		err, broken error
	}{
		{strings.Repeat("x", maxFieldBytes+1), ErrLongField, nil},
		{strings.Repeat(",", maxFields), ErrManyFields, nil},
		{`"` + strings.Repeat("line\n", maxFieldBytes), nil, ErrLongQuote},
		{`"` + strings.Repeat("x", 2*maxBrokenBytes), ErrLongField, ErrLongQuote},
		{strings.Repeat(`"`, maxFieldBytes), nil, nil},
	} {
		rec, err := NewReader(strings.NewReader(c.text), CSV(",")).Read()
		if !errors.Is(err, c.err) || !errors.Is(rec.Broken, c.broken) {
			t.Errorf("%.10q…: error %v and broken %v, want %v and %v", c.text, err, rec.Broken, c.err, c.broken)
		}
	}
}

// checkCut verifies that text reads the same when the buffer ends after cut of its bytes.
func checkCut(t *testing.T, text string, d Dialect, cut int) {
	t.Helper()
	got, want := parseCut(t, text, d, max(cut, 1)), parse(t, text, d)
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%q cut after %d bytes reads as %v, not %v", text, cut, got, want)
	}
}

// checkPeer verifies that text reads as it does in encoding/csv, if that accepts it.
func checkPeer(t *testing.T, text string) {
	t.Helper()
	peer := csv.NewReader(strings.NewReader(text))
	peer.FieldsPerRecord = -1
	want, err := peer.ReadAll()
	if err != nil || strings.Contains(strings.ReplaceAll(text, "\r\n", ""), "\r") || strings.HasSuffix(text, "\x1A") {
		return
	}
	var got [][]string
	for _, p := range parse(t, text, CSV(",")) {
		for i, f := range p.fields {
			p.fields[i] = strings.ReplaceAll(f, "\r\n", "\n")
		}
		if p.fields != nil {
			got = append(got, p.fields)
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%q reads as %q, and in encoding/csv as %q", text, got, want)
	}
}

// checkWritten verifies that field comes back from each way of writing it.
func checkWritten(t *testing.T, field []byte) {
	t.Helper()
	text := append(AppendField([]byte("a;"), field, ';'), '\n')
	text = append(AppendSole(text, field), '\n')
	text = append(AppendName(text, field), '\n')
	got, s := parse(t, string(text), CSV(";")), string(field)
	if len(got) != 3 || !slices.Equal(slices.Concat(got[0].fields, got[1].fields, got[2].fields), []string{"a", s, s, s}) {
		t.Fatalf("%q, written as %q, reads as %v", field, text, got)
	}
}

func TestRandomText(t *testing.T) {
	pieces := []string{`"`, `"`, `""`, ",", ",", "，", ";", "\n", "\r", "\r\n", "=", "a", "中文字", "\x1A", " ", `\`, `\N`, "'", "|", "@!", "n"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		var text bytes.Buffer
		for range random.IntN(14) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		checkPeer(t, text.String())
		checkWritten(t, text.Bytes())
		checkCut(t, text.String(), dialects[random.IntN(len(dialects))], random.IntN(text.Len()+1))
		checkEscaped(t, text.String())
	}
}

func FuzzRead(f *testing.F) {
	f.Add("a,\"b\"\"\r\nc\",=\"007\"\r\n\n\"x\"y，z\r\"open\n\x1A", uint8(9))
	f.Add("a\\\r\nb||\\N|| 'c\\'' @!\\", uint8(3))
	f.Fuzz(func(t *testing.T, text string, cut uint8) {
		text = strings.ToValidUTF8(text[:min(len(text), 1<<10)], "?")
		checkPeer(t, text)
		checkWritten(t, []byte(text))
		checkEscaped(t, text)
		for _, d := range dialects {
			checkCut(t, text, d, int(cut))
		}
	})
}

func TestGuard(t *testing.T) {
	for _, field := range []string{"=1+1", "@SUM(A1)", "+886 2 1234", "-2+3", "\t=1", " =A1", "\r@x"} {
		if got := string(Guard([]byte(field))); got != "'"+field {
			t.Errorf("%q is guarded as %q", field, got)
		}
	}
	for _, field := range []string{"", "-", "-1,234.5", "+5", "a=b", "台北", "007"} {
		if got := string(Guard([]byte(field))); got != field {
			t.Errorf("%q is changed to %q", field, got)
		}
	}
}
