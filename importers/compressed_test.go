package importers_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/archive"
	"github.com/zizu-records/zizu/record/rows"
)

func squeeze(t *testing.T, how, text string) string {
	t.Helper()
	var (
		packed bytes.Buffer
		w      io.WriteCloser
		err    error
	)
	switch how {
	case "gzip":
		w = gzip.NewWriter(&packed)
	case "zstd":
		w, err = zstd.NewWriter(&packed)
	default:
		w, err = archive.NewWriter(&packed, archive.Codec(how))
	}
	if err != nil {
		t.Fatal(err)
	}
	if _, err = io.WriteString(w, text); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestCompressedInput(t *testing.T) {
	const text, want = "id,name\n1,王小明\n", "id¦name / 1¦王小明"
	for how, class := range map[string]error{"gzip": rows.ErrData, "zstd": rows.ErrData, "bwt": rows.ErrDamaged, "hhdc": rows.ErrDamaged} {
		packed := squeeze(t, how, text)
		if got := importPaths(importers.Options{}, saveText(t, "a.csv", packed)).is(t, want); got.Inputs[0].Bytes != int64(len(packed)) {
			t.Errorf("%s: the report is %+v", how, got.Report)
		}
		importText(packed, importers.Options{}).is(t, want)
		importText(packed[:len(packed)-3], importers.Options{}).fails(t, class, "standard input")
	}
	importPaths(importers.Options{}, saveText(t, "not.csv.gz", text)).is(t, want)
	importText(squeeze(t, "gzip", text[:10])+squeeze(t, "gzip", text[10:]), importers.Options{}).is(t, want)
}

func TestExpansionIsBounded(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	bomb := strings.Repeat(squeeze(t, "zstd", strings.Repeat("a,b\n", 1<<20)), 1000)
	importText(bomb, importers.Options{}).fails(t, rows.ErrData, "256 MiB")
	nested := "a\n"
	for range 4 {
		nested = squeeze(t, "gzip", nested)
	}
	importText(nested, importers.Options{}).fails(t, rows.ErrData, "3 times")
	if left, err := os.ReadDir(scratch); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestCompressedWorkbookIsBoundedByItsStoredSize(t *testing.T) {
	var book strings.Builder
	z := zip.NewWriter(&book)
	for _, part := range []struct {
		name, content string
		method        uint16
	}{
		{"padding", strings.Repeat(" ", 1<<20), zip.Store},
		{"content.xml", "<a>" + strings.Repeat(" ", 64<<20) + "</a>", zip.Deflate},
	} {
		w, err := z.CreateHeader(&zip.FileHeader{Name: part.name, Method: part.method})
		if err == nil {
			_, err = io.WriteString(w, part.content)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	importText(squeeze(t, "gzip", book.String()), importers.Options{}).fails(t, rows.ErrData, "expands beyond the limit")
	importText(squeeze(t, "gzip", xlsxOf(t, "s", "id\n1")), importers.Options{}).is(t, "id / 1")
}

func TestPaddingAfterCompressedData(t *testing.T) {
	const text, want = "id,name\n1,NEW\n2,NEW2\n", "id¦name / 1¦NEW / 2¦NEW2"
	importPaths(importers.Options{}, "testdata/text/pad.csv.gz").is(t, want).tells(t)
	bzip2, err := os.ReadFile("testdata/text/short.csv.bz2")
	if err != nil {
		t.Fatal(err)
	}
	for _, packed := range []string{squeeze(t, "gzip", text), squeeze(t, "zstd", text), string(bzip2)} {
		for _, size := range []int{4, 512, 10240} {
			padded := packed + strings.Repeat("\x00", size)
			importText(padded, importers.Options{}).is(t, want)
			importText(padded+"3,LOST\n", importers.Options{}).fails(t, rows.ErrData, "other data follows")
		}
		importText(packed[:len(packed)-6]+strings.Repeat("\x00", 512), importers.Options{}).fails(t, rows.ErrData, "damaged")
	}
}

func TestZstdWindowIsNamed(t *testing.T) {
	importPaths(importers.Options{}, "testdata/text/long.csv.zst").fails(t, rows.ErrData, "window of more than 128 MiB", "--long")
}
