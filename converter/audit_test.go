package converter_test

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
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
		_, err = converter.Decode(t.Context(), src, output, exporters.Options{Format: "parquet"})
		check("parquet", err)
		for _, codec := range []archive.Codec{archive.BWT, archive.HHDC} {
			_, err := converter.Pack(t.Context(), path, output, converter.PackOptions{Codec: codec})
			check(string(codec), err)
		}
	}
}

func TestAuditWithoutProgramsUsesLibrariesOrSaysWhatIsMissing(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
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
	if gz := a.Layout("gzip"); gz.Library == "" || gz.Program != "" || gz.TableSeconds == 0 || !slices.Equal(a.Missing, []string{"bzip2", "xz"}) {
		t.Errorf("gzip is %+v, and %v are missing", gz, a.Missing)
	}
	if in, want := a.Inputs[0], fmt.Sprintf("%x", sha256.Sum256(zipped.Bytes())); in.Path != "-" || in.SHA256 != want {
		t.Errorf("the input is %+v, want - with SHA-256 %s", in, want)
	}
}

func TestAuditGivesRivalsTheirRealSizes(t *testing.T) {
	const database = "../samples/registry.db"
	asCSV := filepath.Join(t.TempDir(), "table.csv")
	if _, err := converter.Decode(t.Context(), converter.Source{Paths: []string{database}}, asCSV, exporters.Options{}); err != nil {
		t.Fatal(err)
	}
	for source, text := range map[string]string{auditSample: auditSample, database: asCSV} {
		a, _ := audit(t, converter.Source{Paths: []string{source}})
		content, err := os.ReadFile(text)
		if err != nil {
			t.Fatal(err)
		}
		for name, level := range map[string]string{"gzip": "-9", "bzip2": "-9", "xz": "-9", "zstd": "-19"} {
			if _, err := exec.LookPath(name); err != nil {
				t.Skip(err)
			}
			cmd := exec.Command(name, "-c", level)
			cmd.Stdin = bytes.NewReader(content)
			packed, err := cmd.Output()
			const slack = 16 // a later xz that is free to use threads writes a longer header
			if l := a.Layout(name); err != nil || l.Bytes > int64(len(packed)) || l.Bytes < int64(len(packed)-slack) || l.Program == "" {
				t.Errorf("%s: %s gives %d bytes (%v), and the audit %+v", source, name, len(packed), err, l)
			}
		}
		for _, name := range []string{"source", "learned", "sqlite", "parquet", "gzip", "xz"} {
			if l := a.Layout(name); l.RowSeconds <= 0 || l.TableSeconds <= 0 {
				t.Errorf("%s: %s was not timed", source, name)
			}
		}
	}
}

func TestAuditOfASelectionIsThatOfAFileOfItsOwn(t *testing.T) {
	for path, o := range map[string]exporters.Options{
		auditSample:                {Format: "csv", Encoding: "cp950"},
		"../samples/registry.db":   {Format: "sqlite"},
		"../samples/registry.xlsx": {Format: "xlsx"},
	} {
		selection := converter.Source{Paths: []string{path}, Options: importers.Options{Columns: []string{"地址"}}}
		alone := filepath.Join(t.TempDir(), "source")
		if _, err := converter.Decode(t.Context(), selection, alone, o); err != nil {
			t.Fatal(err)
		}
		a, got := audit(t, selection)
		_, want := audit(t, converter.Source{Paths: []string{alone}})
		for name := range want {
			const optionBytes = 32 // a .zizu file notes how its source was read
			if off := got[name] - want[name]; max(off, -off) > optionBytes {
				t.Errorf("%s: %s takes %d bytes as a selection, and %d by itself", path, name, got[name], want[name])
			}
		}
		if a.SelectionFormat != o.Format || a.SourceBytes >= a.Inputs[0].Bytes {
			t.Errorf("%s: the selection is %d bytes of %q, in an input of %d", path, a.SourceBytes, a.SelectionFormat, a.Inputs[0].Bytes)
		}
	}
}

func TestAuditTotalsAreSums(t *testing.T) {
	src := converter.Source{Paths: []string{auditSample, "missing.csv", "../samples/registry.db"}}
	batch, err := converter.AuditEach(t.Context(), src, converter.AuditOptions{Price: 2}, nil)
	if err != nil || len(batch.Outcomes) != 3 || batch.Outcomes[1].Err == nil {
		t.Fatalf("got %+v, %v", batch, err)
	}
	first, last, total := batch.Outcomes[0].Audit, batch.Outcomes[2].Audit, batch.AuditTotal()
	if total.Rows != first.Rows+last.Rows || len(total.Layouts) != len(first.Layouts) {
		t.Errorf("the total has %d rows and %d layouts", total.Rows, len(total.Layouts))
	}
	for _, l := range total.Layouts {
		if want := first.Layout(l.Name).Bytes + last.Layout(l.Name).Bytes; l.Bytes != want {
			t.Errorf("%s totals %d bytes, want %d", l.Name, l.Bytes, want)
		}
	}
	if got, want := total.Layout("source").CostPerTerabyteYear, 1000*2*12.0; got != want {
		t.Errorf("a terabyte of the source costs %v a year, want %v", got, want)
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
	if _, measured := sizes["sqlite"]; measured || !slices.Equal(a.LeftOut, []string{"sqlite"}) || len(sizes)+len(a.Missing) != 19 {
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
