package parquet

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/internal/seeded"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record/rows"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// failer is a testing.TB or a rapid.T.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func cell(kind rows.Kind, text string) rows.Value { return rows.Value{Kind: kind, Data: []byte(text)} }

func written(t failer, names []string, table [][]rows.Value) []byte {
	t.Helper()
	w := NewWriter(names)
	defer w.Close()
	for _, row := range table {
		if err := w.Write(row); err != nil {
			t.Fatalf("%v", err)
		}
	}
	return finished(t, w)
}

func finished(t failer, w *Writer) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := w.Finish(context.Background(), &file); err != nil {
		t.Fatalf("%v", err)
	}
	return file.Bytes()
}

// readAll reads every column that can be read, but no more than a test's worth of rows.
func readAll(file []byte) ([]Column, [][]rows.Value, error) {
	r, err := NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, nil, err
	}
	defer r.Close()
	for i, c := range r.Columns {
		if c.Unreadable == "" {
			r.Select(i)
		}
	}
	var table [][]rows.Value
	for range 10_000 {
		row, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, nil, err
		}
		table = append(table, rows.Row{Values: row}.Clone().Values)
	}
	return r.Columns, table, nil
}

func wantTable(t failer, file []byte, want [][]rows.Value) {
	t.Helper()
	_, got, err := readAll(file)
	if err != nil || len(got) != len(want) {
		t.Fatalf("got %d rows, want %d: %v", len(got), len(want), err)
	}
	for i := range want {
		for j, w := range want[i] {
			if !got[i][j].Equal(w) {
				t.Fatalf("row %d, column %d: got %s %q, want %s %q", i, j, got[i][j].Kind, got[i][j], w.Kind, w)
			}
		}
	}
}

func TestCellsComeBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := make([][]rows.Value, rapid.IntRange(0, 20).Draw(t, "rows"))
		w := NewWriter([]string{"text", "integer", "real", "blob"})
		defer w.Close()
		for i := range table {
			table[i] = []rows.Value{
				cell(rows.Text, rapid.String().Draw(t, "text")),
				cell(rows.Integer, fmt.Sprint(rapid.Int64().Draw(t, "integer"))),
				{Kind: rows.Real, Data: sqlitedb.AppendReal(nil, rapid.Float64().Draw(t, "real"))},
				{Kind: rows.Blob, Data: rapid.SliceOf(rapid.Byte()).Draw(t, "blob")},
			}
			for _, j := range rapid.SliceOfN(rapid.IntRange(0, 3), 0, 4).Draw(t, "nulls") {
				table[i][j] = cell(rows.Null, "")
			}
			err := w.Write(table[i])
			if err == nil && rapid.IntRange(0, 9).Draw(t, "ends a group") == 9 {
				err = w.spill()
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		wantTable(t, finished(t, w), table)
	})
}

// byLibrary returns a file that parquet-go has written by itself.
func byLibrary[T any](t failer, table []T, options ...parquet.WriterOption) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := parquet.Write(&file, table, options...); err != nil {
		t.Fatalf("%v", err)
	}
	return file.Bytes()
}

func TestRequiredColumnsAndSparkTimestamps(t *testing.T) {
	type row struct {
		When deprecated.Int96
		Code [2]byte
	}
	file := byLibrary(t, []row{{deprecated.Int96{1_500_000_000, 0, 2_440_589}, [2]byte{0, 7}}})
	wantTable(t, file, [][]rows.Value{{cell(rows.Text, "1970-01-02 00:00:01.5"), cell(rows.Blob, "\x00\x07")}})
}

func TestHalfFloats(t *testing.T) {
	for stored, want := range map[string]string{"\x00\x3C": "1.0", "\x00\xC1": "-2.5", "\xFF\x7B": "65504.0", "\x00\x02": "0.000030517578125", "\x01\x7C": "NaN"} {
		if got, _ := asHalf(nil, []byte(stored)); got.String() != want {
			t.Errorf("% X is %s, want %s", stored, got, want)
		}
	}
}

func owners(t failer, codec compress.Codec, version int) []byte {
	type owner struct {
		Name string `parquet:",dict,optional"`
		Road string
		ID   int64 `parquet:",delta"`
	}
	table := []owner{{"王小明", "中山路", 1}, {"", "中山北路", 2}, {"王小明", "", 40}}
	return byLibrary(t, table, parquet.Compression(codec), parquet.DataPageVersion(version))
}

func withFooter(t *testing.T, file []byte, edit func(*format.FileMetaData)) []byte {
	t.Helper()
	footer, end, err := readFooter(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	edit(footer)
	edited, err := footerFile(file[:end], footer)
	if err != nil {
		t.Fatal(err)
	}
	return edited
}

func TestFalseClaimsAreRefused(t *testing.T) {
	setRows := func(n int64) func(*format.FileMetaData) {
		return func(f *format.FileMetaData) {
			f.NumRows = n
			f.RowGroups[0].NumRows = n
		}
	}
	chunk := func(f *format.FileMetaData) *format.ColumnMetaData { return &f.RowGroups[0].Columns[1].MetaData }
	for want, edit := range map[string]func(*format.FileMetaData){
		"do not add up":                  func(f *format.FileMetaData) { f.NumRows++ },
		"more values than":               setRows(2),
		"header of a page":               setRows(4),
		"limit for a file of this size":  setRows(1 << 40),
		"not a tree":                     func(f *format.FileMetaData) { f.Schema[0].NumChildren.Set(1 << 30) },
		"outside the file":               func(f *format.FileMetaData) { chunk(f).TotalCompressedSize = 1 << 40 },
		"does not fit its chunk":         func(f *format.FileMetaData) { chunk(f).TotalCompressedSize-- },
		"compressed with LZO":            func(f *format.FileMetaData) { chunk(f).Codec = format.LZO },
		"a page cannot be decompressed":  func(f *format.FileMetaData) { chunk(f).Codec = format.Lz4Raw },
		"is not of its column's type":    func(f *format.FileMetaData) { chunk(f).Type = format.Int32 },
		"its values are in another file": func(f *format.FileMetaData) { f.RowGroups[0].Columns[0].FilePath = "x" },
	} {
		_, _, err := readAll(withFooter(t, owners(t, &parquet.Zstd, 1), edit))
		if !errors.Is(err, rows.ErrData) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzReader wants any failure to be blamed on the data, and never to pass for the end of the table.
func FuzzReader(f *testing.F) {
	for _, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Zstd, &parquet.Lz4Raw} {
		for _, version := range []int{1, 2} {
			file := owners(f, codec, version)
			f.Add(file)
			f.Add(file[:len(file)-1])
		}
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		_, _, err := readAll(file)
		if err != nil && !errors.Is(err, rows.ErrData) {
			t.Fatal(err)
		}
	})
}
