package converter_test

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/archive"
	"github.com/zizu-records/zizu/record/rows"
)

const auditSample = "../samples/registry-big5.csv"

func audit(t *testing.T, src converter.Source) (a *converter.Audited, sizes map[string]int64) {
	t.Helper()
	a, err := converter.Audit(t.Context(), src, converter.AuditOptions{Price: 2})
	if err != nil {
		t.Fatal(err)
	}
	sizes = map[string]int64{}
	for _, l := range a.Layouts {
		sizes[l.Name] = l.Bytes
	}
	return a, sizes
}

func piped(content string) converter.Source {
	return converter.Source{Paths: []string{"-"}, Options: importers.Options{Stdin: strings.NewReader(content)}}
}

func TestAuditSizesAreThoseOfRealFiles(t *testing.T) {
	for _, path := range []string{auditSample, "../samples/registry.db"} {
		src := converter.Source{Paths: []string{path}}
		_, sizes := audit(t, src)
		output := filepath.Join(t.TempDir(), "registry")
		check := func(name string, err error) {
			info, statErr := os.Stat(output)
			if err := errors.Join(err, statErr, os.Remove(output)); err != nil {
				t.Fatal(err)
			}
			if sizes[name] != info.Size() {
				t.Errorf("%s, %s: the audit says %d bytes, and the file has %d", path, name, sizes[name], info.Size())
			}
		}
		for name, o := range map[string]record.Options{
			"partitioned-floating": {Method: record.Partitioned},
			"partitioned-fixed":    {Method: record.Partitioned, Link: record.LinkFixed},
			"partitioned-none":     {Method: record.Partitioned, Link: record.LinkNone},
			"even-min-worst":       {Method: record.Even, Length: record.MinWorst},
			"even-plain":           {Method: record.Even, Tables: record.Plain},
			"even":                 {Method: record.Even},
			"learned-plain":        {Tables: record.Plain},
			"learned-trie":         {Tables: record.Trie},
			"learned":              {},
		} {
			_, err := converter.Encode(t.Context(), src, output, o)
			check(name, err)
		}
		_, err := converter.Decode(t.Context(), src, output, exporters.Options{Format: "sqlite"})
		check("sqlite", err)
		for _, codec := range []archive.Codec{archive.BWT, archive.HHDC} {
			_, err := converter.Pack(t.Context(), path, output, converter.PackOptions{Codec: codec})
			check(string(codec), err)
		}
	}
}

func TestAuditMeasuresArchivesOfTheUnzippedSource(t *testing.T) {
	content, err := os.ReadFile(auditSample)
	if err != nil {
		t.Fatal(err)
	}
	var zipped, packed bytes.Buffer
	z := gzip.NewWriter(&zipped)
	best, err := zstd.NewWriter(&packed, zstd.WithEncoderLevel(zstd.SpeedBestCompression))
	if err != nil {
		t.Fatal(err)
	}
	_, err1 := z.Write(content)
	_, err2 := best.Write(content)
	if err := errors.Join(err1, err2, z.Close(), best.Close()); err != nil {
		t.Fatal(err)
	}

	a, sizes := audit(t, piped(zipped.String()))
	if sizes["source"] != int64(zipped.Len()) || sizes["zstd"] != int64(packed.Len()) {
		t.Errorf("source and zstd take %d and %d bytes, want %d and %d", sizes["source"], sizes["zstd"], zipped.Len(), packed.Len())
	}
	if in, want := a.Inputs[0], fmt.Sprintf("%x", sha256.Sum256(zipped.Bytes())); in.Path != "-" || in.SHA256 != want {
		t.Errorf("the input is %+v, want - with SHA-256 %s", in, want)
	}
}

func TestAuditCountsTextInTheSourcesEncoding(t *testing.T) {
	src := piped("id,name\n1,\xa4\xa4\xa4\xe5\n22,\xa4\xa4\n333,\n") // 中文 and 中
	src.Options.Encoding = "cp950"
	a, sizes := audit(t, src)
	if want := int64(3 * (3 + 4)); sizes["padded"] != want {
		t.Errorf("padded takes %d bytes, want %d", sizes["padded"], want)
	}
	if want := int64(6 + 6 + 6*4); sizes["variable"] != want {
		t.Errorf("variable takes %d bytes, want %d", sizes["variable"], want)
	}
	if got, want := a.Layouts[1].CostPerYear, 21e-9*2*12; a.Recommended != "padded" || got < want*0.999 || got > want*1.001 {
		t.Errorf("recommends %s at %v a year, want padded at %v", a.Recommended, got, want)
	}
}

func TestAuditCountsWhatTroublesAMigration(t *testing.T) {
	src := piped("id,name\n1,王堃\n2,王堃\n3,\ue000\xff\n4,\n5\n")
	src.Options.Encoding = "utf-8"
	a, _ := audit(t, src)
	c := a.Columns[1]
	got := []int{c.Nulls, c.Empty, c.Duplicates, c.PrivateUse, c.StrayBytes, c.NotInCP950}
	if want := []int{1, 1, 2, 1, 1, 2}; !slices.Equal(got, want) {
		t.Errorf("NULL, empty, duplicate, private, stray and lacking are %v, want %v", got, want)
	}
}

func TestAuditLeavesOutALayoutThatCannotHoldTheTable(t *testing.T) {
	var header strings.Builder
	for i := range 2001 {
		fmt.Fprintf(&header, ",c%d", i)
	}
	a, sizes := audit(t, piped(header.String()[1:]+"\n"))
	if _, measured := sizes["sqlite"]; measured || !slices.Equal(a.LeftOut, []string{"sqlite"}) || len(sizes) != 15 {
		t.Errorf("left out %v and measured %v, want all but sqlite", a.LeftOut, sizes)
	}
	if warnings := strings.Join(a.Import.Warnings, "\n"); !strings.Contains(warnings, "2,000 columns") {
		t.Errorf("the warnings do not say why: %q", warnings)
	}
}

func TestAuditRefusesWhatItCannotReadTwice(t *testing.T) {
	_, err := converter.Audit(t.Context(), converter.Source{Paths: []string{os.DevNull}}, converter.AuditOptions{})
	if !errors.Is(err, rows.ErrData) || !strings.Contains(err.Error(), "several times") {
		t.Errorf("got %v", err)
	}
}
