package copybook_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/internal/flat/copybook"
)

var limits = copybook.Options{MaxFields: 100, MaxLength: 1 << 20}

// show gives each field as NAME@start+width, with any type, and then the record's length.
func show(r copybook.Record) string {
	var text strings.Builder
	for _, f := range r.Fields {
		fmt.Fprintf(&text, "%s@%d+%d", f.Name, f.Start, f.Width)
		if f.Graphic {
			text.WriteString(":graphic")
		}
		if n := f.Number; n.Usage != 0 {
			sign := []string{"trailing", "unsigned", "leading", "trailing-separate", "leading-separate"}[n.Sign]
			fmt.Fprintf(&text, ":%s,%s,%d", n.Usage, sign, n.Scale)
		}
		text.WriteString(" ")
	}
	return text.String() + fmt.Sprint(r.Length)
}

const cards = `000100* 車主 PIC X(99).
000200 01  OWNER.                                                       OWN00020
000300     05  NAME    PIC X(10) VALUE 'A LITERAL. WITH A PERIOD THAT GOOWN00030
000400-        'ES ON'.
000500         88  IS-NONE VALUES ARE SPACES, 'N. A.'.
000600     EJECT
000700D    05  TRACE   PIC X(9).
000800     05  CITY
000900                 PICTURE IS X(4).
`

func TestFieldsGetTheirPlaces(t *testing.T) {
	for _, c := range []struct{ about, text, want, note string }{
		{about: "fixed form", text: cards, want: "NAME@0+10 CITY@10+4 14"},
		{about: "cards without line ends", text: fmt.Sprintf("%-80s%-80s", "000100 01 R.", "000200   05 A PIC X."), want: "A@0+1 1"},
		{about: "free form", text: ">>SOURCE FORMAT FREE\r\n01 r. *> a remark\r\n\t05 姓名 pic x(4).", want: "姓名@0+4 4"},
		{about: "no level 01", text: "05 A PIC XX. 05 B PIC A(3).", want: "A@0+2 B@2+3 5"},
		{about: "fillers", text: "01 R. 05 FILLER PIC X. 05 A PIC X. 05 PIC X(3).", want: "A@1+1 5"},
		{about: "zoned", text: "01 R. 05 A PIC 9(3). 05 B PIC S9(3)V99. 05 C PIC SV9 SIGN IS LEADING SEPARATE CHARACTER. 05 D PIC S9 LEADING.",
			want: "A@0+3:zoned,unsigned,0 B@3+5:zoned,trailing,2 C@8+2:zoned,leading-separate,1 D@10+1:zoned,leading,0 11"},
		{about: "packed", text: "01 R. 05 A PIC S9(5)V99 COMP-3. 05 B USAGE IS PACKED-DECIMAL PIC 9(4).",
			want: "A@0+4:packed,trailing,2 B@4+3:packed,unsigned,0 7"},
		{about: "binary", text: "01 R. 05 A PIC S99 COMP. 05 B PIC 9(5) BINARY. 05 C PIC S9(10) COMPUTATIONAL-4.",
			want: "A@0+2:binary,trailing,0 B@2+4:binary,unsigned,0 C@6+8:binary,trailing,0 14", note: "A takes 2 bytes"},
		{about: "a group's usage and sign", text: "01 R. 05 G COMP-3. 10 A PIC S999. 05 H SIGN TRAILING SEPARATE. 10 B PIC S9. 10 C PIC 9.",
			want: "A@0+2:packed,trailing,0 B@2+2:zoned,trailing-separate,0 C@4+1:zoned,unsigned,0 5"},
		{about: "double bytes", text: "01 R. 05 A PIC G(3) DISPLAY-1. 05 B PIC NN.", want: "A@0+6:graphic B@6+4:graphic 10"},
		{about: "edited numbers", text: "01 R. 05 A PIC ZZ,ZZ9.99CR. 05 B PIC 99/99.", want: "A@0+11 B@11+5 16"},
		{about: "tables", text: "01 R. 05 G OCCURS 2 TIMES INDEXED BY I. 10 A PIC X OCCURS 2. 10 FILLER PIC X.",
			want: "A_1_1@0+1 A_1_2@1+1 A_2_1@3+1 A_2_2@4+1 6"},
		{about: "repeated names", text: "01 R. 05 HOME. 10 CITY PIC X. 05 WORK. 10 CITY PIC X.", want: "HOME.CITY@0+1 WORK.CITY@1+1 2"},
		{about: "REDEFINES", text: "01 R.\n05 A PIC X(4).\n05 B REDEFINES A. 10 C PIC 9(4).\n05 D PIC X.",
			want: "A@0+4 D@4+1 5", note: "line 3: B REDEFINES A"},
		{about: "several records", text: "01 H. 05 A PIC X. 01 D. 05 B PIC X(9).", want: "A@0+1 9", note: "of 2 records, H is read"},
	} {
		record, err := copybook.Parse(c.text, limits)
		if got := show(record); err != nil || got != c.want {
			t.Errorf("%s: got %s (%v), want %s", c.about, got, err, c.want)
		}
		if notes := strings.Join(record.Notes, "\n"); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: the notes are %q, want %q", c.about, notes, c.note)
		}
	}
}

func TestAWantedFieldChoosesItsRecord(t *testing.T) {
	o := limits
	o.Wanted = "B"
	record, err := copybook.Parse("01 H. 05 A PIC X. 01 D. 05 B PIC X(9).", o)
	if got := show(record); err != nil || got != "B@0+9 9" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestRefusalsNameTheLineAndTheCause(t *testing.T) {
	for third, says := range map[string]string{
		"05 B PIC X OCCURS 1 TO 5 DEPENDING ON A.": "OCCURS DEPENDING ON, in B",
		"05 B COMP-1.":                 "COMP-1, in B",
		"05 B PIC 9(4) COMP-5.":        "COMP-5",
		"05 B PIC 9(4) COMP SYNC.":     "SYNC",
		"05 B PIC N USAGE NATIONAL.":   "NATIONAL",
		"05 B PIC 99PP.":               "symbol P",
		"66 B RENAMES A.":              "level 66",
		"COPY OTHER.":                  "COPY",
		">>IF X DEFINED":               "directive",
		"05 B PIC X(0).":               "not a picture",
		"05 B PIC X COMP-3.":           "does not go with",
		"05 B PIC 9(19) COMP.":         "too long",
		"05 B.":                        "no PICTURE",
		"10 B PIC X.":                  "no group",
		"05 B PIC X":                   "period",
		"05 B PIC X 05 C PIC X.":       "period",
		"88 B VALUE 1 05 C PIC X.":     "period",
		"05 B PIC X VALUE 'open.":      "quote",
		"05 B REDEFINES Z PIC X.":      "does not come just before",
		"05 B PIC X OCCURS 100.":       "more than 100 columns",
		"05 B PIC X(9999) OCCURS 999.": "limit",
	} {
		_, err := copybook.Parse("01 R.\n05 A PIC 9.\n"+third, limits)
		if e, ok := errors.AsType[*copybook.Error](err); !ok || e.Line != 3 || !strings.Contains(e.What, says) {
			t.Errorf("%s: got %v, want %q in line 3", third, err, says)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(cards)
	f.Add("01 R. 05 G OCCURS 2 COMP-3. 10 A PIC S9(3)V9. 05 H REDEFINES G PIC G(2). 05 A PIC S9 LEADING SEPARATE.")
	f.Fuzz(func(t *testing.T, text string) {
		record, err := copybook.Parse(text, limits)
		if err != nil {
			return
		}
		end := 0
		for _, f := range record.Fields {
			if f.Start < end || f.Width < 1 || f.Number.Usage != 0 && f.Number.Check(f.Width) != nil {
				t.Fatalf("%s is misplaced in %s", f.Name, show(record))
			}
			end = f.Start + f.Width
		}
		if end == 0 || end > record.Length || record.Length > limits.MaxLength || len(record.Fields) > limits.MaxFields {
			t.Fatalf("out of bounds: %s", show(record))
		}
	})
}
