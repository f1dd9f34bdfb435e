package workbook

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"
)

func record(id uint16, body string) string {
	le := binary.LittleEndian
	return string(le.AppendUint16(le.AppendUint16(nil, id), uint16(len(body)))) + body
}

var bof, eof = record(recBOF, "\x00\x06"), record(recEOF, "")

// biffStream returns a workbook with one sheet, and with style 0 for dates.
func biffStream(globals, sheet string) []byte {
	globals = bof + record(recXF, "\x00\x00\x0E\x00") + record(recXF, "\x00\x00\x00\x00") + globals
	const entry = "\x00\x00\x01\x00s"
	offset := binary.LittleEndian.AppendUint32(nil, uint32(len(globals)+8+len(entry)+len(eof)))
	return []byte(globals + record(recBoundSheet, string(offset)+entry) + eof + bof + sheet + eof)
}

func readBIFF(stream []byte) (string, error) {
	book := &Book{cells: newBudget(0, 0), memory: newBudget(0, 0)}
	if err := book.openBIFF(stream); err != nil {
		return "", classify(err)
	}
	return dump(book, nil)
}

// at begins the record of a cell in the General style.
func at(row, column byte) string { return string([]byte{row, 0, column, 0, 1, 0}) }

const sstCounts = "\x02\x00\x00\x00\x02\x00\x00\x00"

var biffCases = []struct{ name, globals, sheet, want string }{
	{
		"a string that changes width in a Continue record, and its runs in the next",
		record(recSST, sstCounts+"\x04\x00\x08\x01\x00a\xE9") + record(recContinue, "\x01\x8B\x73\x0F\x5C\x00") +
			record(recContinue, "\x00\x00\x00\x01\x00\x00z"),
		record(recLabelSst, at(0, 0)+"\x00\x00\x00\x00") + record(recLabelSst, at(0, 1)+"\x01\x00\x00\x00"),
		"1 aé王小|z\n",
	},
	{
		"the four kinds of packed number", "",
		record(recMulRk, at(0, 0)+"\x00\x00\xF8\x3F\x01\x00\x01\x00\xF8\x3F\x01\x00\xFE\xFF\xFF\xFF\x01\x00\x4B\x13\x00\x00\x03\x00"),
		"1 1.5|0.015|-1|12.34\n",
	},
	{
		"a format that ends early, and a formula of Excel 3", record(recFormat, "\x00\x00\x09\x00\x01"+"0\x000\x000\x00"),
		record(recFormula3, at(0, 0)+"\x00\x00\x00\x00\x00\x00\x08\x40"),
		"1 003\n",
	},
	{
		"Taiwan's settings in a program from China", record(recXF, "\x00\x00\x1B\x00") + record(recCountry, "\x56\x00\x76\x03"),
		record(recRK, "\x00\x00\x00\x00\x02\x00\xEA\xC3\x02\x00"),
		"1 113/1/15\n",
	},
	{
		"the 1904 system", record(recDate1904, "\x01\x00"),
		record(recRK, "\x00\x00\x00\x00\x00\x00\x06\x00\x00\x00"),
		"1 1904-01-02\n",
	},
	{
		"cells out of order, around a chart", "",
		record(recLabel, at(2, 0)+"\x01\x00\x00b") + bof + record(recLabel, at(1, 0)+"\x01\x00\x00!") + eof + record(recBoolErr, at(0, 1)+"\x2A\x01"),
		"1 |#N/A\n3 b\n",
	},
}

func TestXLSRecords(t *testing.T) {
	for _, c := range biffCases {
		t.Run(c.name, func(t *testing.T) {
			got, err := readBIFF(biffStream(c.globals, c.sheet))
			wantText(t, got, err, "[s]\n"+c.want)
		})
	}
}

func TestXLSThatFillsMemoryIsRefused(t *testing.T) {
	texts := strings.Repeat(record(recSST, sstCounts+strings.Repeat("\x00\x00\x00", 2000)), 600)
	cells := strings.Repeat(record(recMulRk, "\x00\x00\x00\x00"+strings.Repeat("\x01\x00\x02\x00\x00\x00", 1000)+"\x00\x00"), 900)
	for _, stream := range [][]byte{biffStream(texts, ""), biffStream("", cells)} {
		_, err := readBIFF(stream)
		wantRefusal(t, err, "expands beyond the limit")
	}
}

func TestXLSFaultsAreErrors(t *testing.T) {
	whole := biffStream(biffCases[0].globals, biffCases[0].sheet)
	for size := range whole {
		if got, err := readBIFF(whole[:size]); err == nil {
			t.Errorf("%d bytes read as %q", size, got)
		}
	}
	for cause, stream := range map[string][]byte{
		"password-protected": biffStream(record(recFilePass, "\x01\x00"), ""),
		"Excel 2":            biffStream("", record(recInteger2, "\x00\x00\x00\x00\x00\x00\x00\x07\x00")),
		"built-in password":  biffStream(record(recFilePass, "\x01\x00"), ""),
		"Excel 95":           []byte(record(recBOF, "\x00\x05")),
		"no shared string 0": biffStream("", biffCases[0].sheet),
	} {
		_, err := readBIFF(stream)
		wantRefusal(t, err, cause)
	}
}

func TestEndlessDirectoryIsRefused(t *testing.T) {
	const sector, sectors, fatSectors = 512, 2048, 16
	le := binary.LittleEndian
	file := slices.Concat(fixture(t, "xls")[:sector], make([]byte, sectors*sector))
	le.PutUint32(file[48:], fatSectors) // where the directory begins
	for i := range uint32(sectors) {
		le.PutUint32(file[sector+4*i:], i+1) // each sector leads to the next
		if i < fatSectors {
			le.PutUint32(file[76+4*i:], i)
		}
	}
	_, err := read(file)
	wantRefusal(t, err, "limit of 512 KiB")
}

func FuzzXLS(f *testing.F) {
	for _, c := range biffCases {
		f.Add(c.globals, c.sheet)
	}
	f.Fuzz(func(t *testing.T, globals, sheet string) {
		_, err := readBIFF(biffStream(globals, sheet))
		wantSound(t, err)
	})
}
