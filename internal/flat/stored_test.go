package flat_test

import (
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

// A source that needs every kind of edit, and what is stored of it. Files hold
// these bytes, so they must be understood for ever.
const (
	oddSource = "T\n1 |" + wang + wide + "\n\n 2|\xA2\xCC \x00\n\x1A"
	oddHead   = "\x01\x00" + "\x02T\n" + "\x06" + // version, bytes, preamble, six parts:
		"\x00\x00\x00" + "\x01\x02\x00\x00" + "\x00\x01\x01|" + "\x01\x04\x01\x02" + "\x00\x00\x00" + "\x00\x00\x01\n" +
		"\x00" // no companions
	oddResidue = "\x00\x00\x01\n" + // a blank line before it
		"\x01\x01\x01" + // the first field is padded on the left
		"\x03\x02\x00\x02 \x00" + // the second has odd padding
		"\x03\x03\x00\x03十\x02\xA2\xCC" // and a twin code
)

func storedTable(format, head, residue string) table {
	tab := newTable("a|b", "1|王", "2|十")
	tab.schema.Source = rows.Source{Format: format, Encoding: "cp950", Head: []byte(head), Tail: []byte("\x1A")}
	tab.rows[1].Residue = []byte(residue)
	return tab
}

func TestStoredFormIsFrozen(t *testing.T) {
	storedTable("fixed", oddHead, oddResidue).mustReturn(t, oddSource)
	tab := mustRead(t, files{"in": oddSource}.path(t), importers.Options{Layout: layoutFile(t, "a,1,2 b,4,4"), Encoding: "big5", SkipRows: new(1)})
	if got, want := fmt.Sprintf("%q %q", tab.schema.Source.Head, tab.rows[1].Residue), fmt.Sprintf("%q %q", oddHead, oddResidue); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestDamagedOrChangedTablesAreRefused(t *testing.T) {
	export := func(tab table) error {
		_, err := tab.export("-", exporters.Options{Format: tab.schema.Source.Format, Stdout: io.Discard})
		return err
	}
	for n := 1; n < len(oddHead); n++ {
		wantError(t, export(storedTable("fixed", oddHead[:n], "")), rows.ErrDamaged, "damaged")
	}
	wantError(t, export(storedTable("fixed", "\x03"+oddHead[1:], "")), rows.ErrDamaged, "Upgrade")
	wantError(t, export(storedTable("fixed", oddHead[:len(oddHead)-1]+"\x01\x04/../\x00", "")), rows.ErrDamaged, "damaged")
	wantError(t, export(storedTable("fixed", oddHead, "\x09\x00\x00")), rows.ErrDamaged, "row 2")
	wantError(t, export(storedTable("dbf", oddHead, "")), rows.ErrDamaged, "DBF header")

	for row, value := range []string{"王小明", "九"} {
		changed := storedTable("fixed", oddHead, oddResidue)
		changed.rows[row].Values[1].Data = []byte(value)
		wantError(t, export(changed), rows.ErrData, fmt.Sprintf("row %d, column b", row+1))
	}
	fewer := mustRead(t, files{"t.dbf": owners(0x4F)}.path(t), importers.Options{})
	fewer.rows = fewer.rows[:1]
	wantError(t, export(fewer), rows.ErrData, "2 records")
}

func FuzzStored(f *testing.F) {
	f.Add(oddHead, oddResidue)
	f.Add("\x02\x00\x04\x01\n\x00\x03\x00\x00\x00\x08\x02\x00\x02\x00\x01\x00\x0C\x0D\x20\x07\x02\x01\x00\x00", "\x00\x00\x02H\n\x01\x04\x0F")
	f.Add("\x01\x00\x61"+owners(0)[:97]+"\x02\x01\x08\x00\x00\x06\x08\x01\x00\x00", "\x01\x00\x0812345678")
	f.Fuzz(func(t *testing.T, head, residue string) {
		host := storedTable("fixed", head, residue)
		host.schema.Source.Encoding = "cp937"
		for _, tab := range []table{storedTable("fixed", head, residue), storedTable("dbf", head, residue), host} {
			format := tab.schema.Source.Format
			if _, err := tab.countHidden(); err != nil && !errors.Is(err, rows.ErrDamaged) {
				t.Fatal(err)
			}
			for _, encoding := range []string{"", "utf-8"} {
				_, err := tab.export("-", exporters.Options{Format: format, Encoding: encoding, Stdout: io.Discard})
				if err != nil && !errors.Is(err, rows.ErrDamaged) && !errors.Is(err, rows.ErrData) {
					t.Fatal(err)
				}
			}
		}
	})
}
