package flat_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

// These tests are about layouts that do not fit their text, and those that do.

const (
	ownerLayout = "id,1,4 name,5,10 street,15,20"
	ownerLength = 34
)

func pad(text string, width int) string { return text + strings.Repeat(" ", width-len(text)) }

// owner returns a record in Big5 that fits ownerLayout.
func owner(random *rand.Rand, id int) string {
	street := fmt.Sprint(person[:2+2*random.IntN(3)], wang, 1+random.IntN(300), xiao)
	return fmt.Sprintf("%04d", id) + pad(person[:4+2*random.IntN(2)], 10) + pad(street, 20)
}

// register returns n records, each made from an owner by edit.
func register(seed uint64, n int, edit func(i int, owner string) string) string {
	random := rand.New(rand.NewPCG(seed, 1))
	var text strings.Builder
	for i := range n {
		text.WriteString(edit(i, owner(random, i+1)))
	}
	return text.String()
}

func readBig5(t *testing.T, source, layout string) (table, error) {
	return read(files{"in": source}.path(t), importers.Options{Layout: layoutFile(t, layout), Encoding: "cp950"})
}

func mustReadBig5(t *testing.T, source, layout string) table {
	t.Helper()
	tab, err := readBig5(t, source, layout)
	if err != nil {
		t.Fatal(err)
	}
	tab.mustReturn(t, source)
	return tab
}

func (tab table) warnings() string { return strings.Join(tab.report.Warnings, "\n") }

func TestBytesOfANumberAreNoLineEnds(t *testing.T) {
	const positive, negative = "\x01\x23\x4C", "\x01\x20\x0D"
	const records = 30
	for about, number := range map[string]func(i int) string{
		"one negative":      func(i int) string { return map[bool]string{true: negative, false: positive}[i == 7] },
		"the last negative": func(i int) string { return map[bool]string{true: negative, false: positive}[i == records-1] },
		"every other":       func(i int) string { return []string{positive, negative}[i%2] },
		"all negative":      func(int) string { return negative },
		"counting":          func(i int) string { return string([]byte{1, 0, byte(i - 3)}) }, // and ending in 1A
	} {
		t.Run(about, func(t *testing.T) {
			last := mustReadBig5(t, register(1, records, func(i int, owner string) string { return owner + number(i) }), ownerLayout+" n,35,3")
			first := mustReadBig5(t, register(1, records, func(i int, owner string) string { return number(i) + owner }), "n,1,3 rest,4,34")
			for _, tab := range []table{last, first} {
				if len(tab.rows) != records {
					t.Errorf("got %d rows", len(tab.rows))
				}
				wantWords(t, tab.warnings(), "column n", "not text")
			}
			if v := last.rows[7].Values[3]; about != "counting" && !v.Equal(rows.Value{Kind: rows.Blob, Data: []byte(number(7))}) {
				t.Errorf("row 8 has the %s %X", v.Kind, v.Data)
			}
		})
	}
}

func TestLineBreakInAValueIsNoLineEnd(t *testing.T) {
	source := register(1, 40, func(i int, owner string) string {
		if i == 20 {
			return owner[:ownerLength-5] + "\r\nB1 "
		}
		return owner
	})
	if tab := mustReadBig5(t, source, ownerLayout); len(tab.rows) != 40 {
		t.Errorf("got %d rows", len(tab.rows))
	}
}

func TestLinesOfAnyWidthsStayLines(t *testing.T) {
	for about, end := range map[string]func(i int) string{
		"long":              func(int) string { return strings.Repeat(".", ownerLength-2) + "\r\n" },
		"long, with CR":     func(int) string { return strings.Repeat(".", ownerLength-1) + "\r" },
		"of three widths":   func(i int) string { return strings.Repeat(".", 40+i%3*7) + "\n" },
		"with control code": func(i int) string { return strings.Repeat("\x01", 1+i*i%67) + "\n" },
	} {
		for records := 2; records < 70; records++ {
			source := register(2, records, func(i int, owner string) string { return owner + end(i) })
			if tab := mustReadBig5(t, source, ownerLayout); len(tab.rows) != records {
				t.Errorf("%s: %d lines give %d rows", about, records, len(tab.rows))
			}
		}
	}
}

func TestLayoutOfAnotherLengthIsNoticed(t *testing.T) {
	for _, filler := range []int{1, 2, 6, 17, ownerLength, 100} {
		fill := func(_ int, owner string) string { return owner + strings.Repeat(" ", filler) }
		says := fmt.Sprintf("every %d bytes", ownerLength+filler)
		wantWords(t, mustReadBig5(t, register(3, ownerLength, fill), ownerLayout).warnings(), says, fmt.Sprintf("--record-length %d", ownerLength+filler))
		if filler%ownerLength != 0 {
			_, err := readBig5(t, register(3, 31, fill), ownerLayout)
			wantError(t, err, rows.ErrData, says)
		}
		wantWords(t, mustReadBig5(t, register(3, 31, fill), fmt.Sprintf("%s filler,35,%d", ownerLayout, filler)).warnings())
	}
	plain := register(3, 40, func(_ int, owner string) string { return owner })
	wantWords(t, mustReadBig5(t, plain, ownerLayout+" more,35,6").warnings(), "every 34 bytes", "6 bytes too long")
}

func TestSeveralTypesOfRecordAreNoticed(t *testing.T) {
	const layout = "type,1,1 id,2,4 name,6,10 street,16,20"
	details := func(end string) string {
		return register(4, 1200, func(_ int, owner string) string { return "D" + owner + end })
	}
	for _, end := range []string{"\r\n", ""} {
		head, foot := pad("H20240101"+person, 35)+end, pad("T00001200", 35)+end
		wantWords(t, mustReadBig5(t, head+details(end), layout).warnings(), "types of record", `"H"`, "column type")
		wantWords(t, mustReadBig5(t, details(end)+foot, layout).warnings(), `"T"`)
		wantWords(t, mustReadBig5(t, details(end)+pad("T1200", 35)+end, layout).warnings(), `"T"`)
		mixed := register(4, 20, func(i int, owner string) string {
			return "1" + owner + end + pad(fmt.Sprintf("2%04d1130101%09d", i+1, i), 35) + end
		})
		wantWords(t, mustReadBig5(t, mixed, layout).warnings(), `"1"`, `"2"`)
		wantWords(t, mustReadBig5(t, mixed, "street,15,20 id,1,4 name,5,10").warnings(), "byte 1")
	}
}

func TestLayoutsThatFitGetNoWarning(t *testing.T) {
	const layout = "sex,1,1 id,2,4 name,6,10 street,16,20 note,36,6"
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 2))
		end := []string{"", "\n"}[seed%2]
		source := register(seed, 2+random.IntN(int(1+seed)), func(_ int, owner string) string {
			sex, note := random.IntN(2), ""
			if sex == 0 && seed%3 == 0 { // a field that only one code has, or has in another form
				note = "123456"
			} else if seed%5 == 0 {
				note = wang
			}
			if random.IntN(10) == 0 {
				owner = pad(owner[:14], ownerLength)
			}
			return fmt.Sprint(sex, owner, pad(note, 6), end)
		})
		if tab := mustReadBig5(t, source, layout); tab.warnings() != "" {
			t.Errorf("seed %d: %s", seed, tab.warnings())
		}
	}
}
