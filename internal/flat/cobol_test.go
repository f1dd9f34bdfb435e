package flat_test

import (
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
)

// writeWithGnuCOBOL compiles and runs write.cob, and returns the path of its records.
func writeWithGnuCOBOL(t *testing.T, flags ...string) string {
	t.Helper()
	if _, err := exec.LookPath("cobc"); err != nil {
		t.Skip("cobc is not installed")
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/cobol")); err != nil {
		t.Fatal(err)
	}
	compile := exec.Command("cobc", append(flags, "-x", "-o", "write", "write.cob")...)
	for _, cmd := range []*exec.Cmd{compile, exec.Command(filepath.Join(dir, "write"))} {
		cmd.Dir = dir
		if output, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", cmd, err, output)
		}
	}
	return filepath.Join(dir, "accounts.dat")
}

// accounts returns the values that write.cob gives its records.
func accounts() table {
	var lines []string
	for i := int64(1); i <= 200; i++ {
		amount := big.NewRat((i-100)*12347, 100)
		paid := amount.FloatString(2)
		repaid := amount.Neg(amount).FloatString(2)
		owner := fmt.Sprintf("D|%06d|王小明|臺北市|0800101|", i)
		months := fmt.Sprintf("%s|%d|%s|999|", paid, i, repaid)
		binaries := fmt.Sprintf("%d|%s|%d", i-100, paid, 999999999999999000+i)
		lines = append(lines, owner+strings.Repeat(paid+"|", 5)+months+"-1234567890123456789012345.678901|"+binaries)
	}
	return newTable("KIND|OWNER-ID|OWNER-NAME|CITY|OPENED|ZONED-LAST|ZONED-FIRST|APART-LAST|APART-FIRST|EDITED|"+
		"PAID_1|VISITS_1|PAID_2|VISITS_2|HUGE|HALF-WORD|FULL-WORD|DOUBLE-WORD", lines...)
}

func TestRecordsOfGnuCOBOLAreRead(t *testing.T) {
	for _, signs := range []string{"ASCII", "EBCDIC"} {
		t.Run(signs+" signs", func(t *testing.T) {
			path := writeWithGnuCOBOL(t, "-fsign="+signs)
			tab := mustRead(t, path, importers.Options{Layout: "testdata/cobol/account.cpy"})
			want := accounts()
			if got, want := fmt.Sprint(tab.schema.Names(), tab), fmt.Sprint(want.schema.Names(), want); got != want {
				t.Fatalf("got\n%s\nwant\n%s", got, want)
			}
			wantWords(t, tab.warnings())
			wantWords(t, tab.messages(), "OPENED-PARTS REDEFINES OPENED")
			source, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			tab.mustReturn(t, string(source))
		})
	}
}

func TestRecordsAreWrittenAsByGnuCOBOL(t *testing.T) {
	path := writeWithGnuCOBOL(t)
	tab := accounts()
	for _, row := range tab.rows {
		edited := &row.Values[9] // it is text, and must bring its own blanks
		edited.Data = fmt.Appendf(nil, "%9s", edited.Data)
	}
	wantContent(t, path, tab.bytes(t, exporters.Options{Format: "fixed", Encoding: "cp950", Layout: "testdata/cobol/account.cpy"}))
}
