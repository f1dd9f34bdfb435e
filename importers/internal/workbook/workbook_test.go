package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/rows"
)

// dump returns a line for each sheet and for each of its rows.
func dump(book *Book, err error) (string, error) {
	if err != nil {
		return "", err
	}
	var out strings.Builder
	for _, sheet := range book.Sheets {
		fmt.Fprintf(&out, "[%s]\n", sheet.Name)
		for row, err := range sheet.Rows() {
			if err != nil {
				return out.String(), err
			}
			if out.Len() < 1<<20 {
				fmt.Fprintf(&out, "%d %s%s\n", row.Number, bytes.Join(row.Cells, []byte("|")), strings.Repeat("?", row.Uncomputed))
			}
		}
	}
	return out.String(), nil
}

func open(file []byte) (*Book, error) {
	return Open(bytes.NewReader(file), int64(len(file)), int64(len(file)))
}

func read(file []byte) (string, error) { return dump(open(file)) }

func zipped(parts map[string]string, method uint16) []byte {
	var file bytes.Buffer
	z := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		w, _ := z.CreateHeader(&zip.FileHeader{Name: name, Method: method})
		_, _ = io.WriteString(w, parts[name])
	}
	_ = z.Close() // a bytes.Buffer cannot fail
	return file.Bytes()
}

func fixture(t testing.TB, format string) []byte {
	file, err := os.ReadFile("testdata/values." + format)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func wantText(t *testing.T, got string, err error, want string) {
	t.Helper()
	if err != nil || got != want {
		t.Errorf("got %q, %v\nwant %q", got, err, want)
	}
}

func wantRefusal(t *testing.T, err error, cause string) {
	t.Helper()
	if !errors.Is(err, rows.ErrData) || !strings.Contains(err.Error(), cause) {
		t.Errorf("got error %v, want one about the data that says %q", err, cause)
	}
}

// wantSound is what fuzzing asks of any input.
func wantSound(t *testing.T, err error) {
	if err != nil && !errors.Is(err, rows.ErrData) {
		t.Errorf("the error has no class: %v", err)
	}
}

const fixtureText = `[名冊]
1 王小明𠀀|  a & b
c||007|007
4 00004567|0912-345678|1.5|-12.34|123456789012345
5 1924-01-01|2024-01-01 08:30:00|113/1/1|13:05:07
6 42|臺北|#DIV/0!|TRUE
[second]
1 x
`

func TestLibreOfficeFilesReadAlikeInEveryFormat(t *testing.T) {
	for _, format := range []string{"xlsx", "xls", "ods"} {
		t.Run(format, func(t *testing.T) {
			got, err := read(fixture(t, format))
			wantText(t, got, err, fixtureText)
		})
	}
}

func TestOddFilesOfOtherProgramsAreRead(t *testing.T) {
	for name, want := range map[string]string{
		"formula-0406.xls":        "3 b|3\n",
		"format-record-short.xls": "3 b|3\n",
		"country86.xls":           "2 2024-01-15|2024-01-15\n",
		"altcontent.xlsx":         "2 2024-01-01|30000\n",
		"fraction-format.xlsx":    "6 125|# #/#\n",
		"module-sheet.xlsx":       "[名冊]\n",
		"wan.ods":                 "2 45306\n",
		"error-as-zero.ods":       "2 #DIV/0!\n",
	} {
		file, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := read(file); err != nil || !strings.Contains(got, want) {
			t.Errorf("%s: got %q, %v; want it to have %q", name, got, err, want)
		}
	}
}

func TestEarlyExcelIsRefusedByName(t *testing.T) {
	_, err := read([]byte("\x09\x00\x04\x00\x02\x00\x10\x00\x0A\x00\x00\x00"))
	wantRefusal(t, err, "Excel 95 and earlier")
}

func TestCutFileIsRefused(t *testing.T) {
	for _, format := range []string{"xlsx", "xls", "ods"} {
		file := fixture(t, format)
		for size := 0; size < len(file); size += 97 {
			if got, err := read(file[:size]); !errors.Is(err, rows.ErrData) {
				t.Errorf("%d bytes of %s: got %q, %v", size, format, got, err)
			}
		}
	}
}

func TestDamagedZipGivesNoWrongCells(t *testing.T) {
	for _, format := range []string{"xlsx", "ods"} {
		file := fixture(t, format)
		for i := 0; i < len(file); i += 61 {
			file[i] ^= 4
			if got, err := read(file); err == nil && got != fixtureText {
				t.Errorf("with byte %d of %s changed: %q", i, format, got)
			}
			file[i] ^= 4
		}
	}
}

func TestOtherArchivesAreRefusedByName(t *testing.T) {
	_, err := read(zipped(map[string]string{"a.csv": "a,b"}, zip.Store))
	wantRefusal(t, err, "not a workbook")
}

func FuzzOpen(f *testing.F) {
	for _, format := range []string{"xlsx", "xls", "ods"} {
		f.Add(fixture(f, format))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		_, err := read(file)
		wantSound(t, err)
	})
}
