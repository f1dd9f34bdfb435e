package importers_test

import (
	"archive/zip"
	"bytes"
	"hash/crc32"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// zipOf returns an archive of members, each given by its name and its content.
func zipOf(t testing.TB, members ...string) string {
	return alteredZip(t, func(*zip.FileHeader) {}, members...)
}

func alteredZip(t testing.TB, alter func(*zip.FileHeader), members ...string) string {
	t.Helper()
	var out bytes.Buffer
	z := zip.NewWriter(&out)
	for member := range slices.Chunk(members, 2) {
		data := []byte(member[1])
		size := uint64(len(data))
		header := &zip.FileHeader{Name: member[0], CRC32: crc32.ChecksumIEEE(data), CompressedSize64: size, UncompressedSize64: size}
		alter(header)
		w, err := z.CreateRaw(header)
		if err != nil {
			t.Fatal(err)
		}
		_, _ = w.Write(data) // to memory
	}
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// leavesOut checks that what is said to be left out has the words, or with none, that nothing is.
func (o outcome) leavesOut(t *testing.T, words ...string) outcome {
	t.Helper()
	said := strings.Join(o.LeftOut, "\n")
	if !hasWords(said, words) || len(words) == 0 && said != "" {
		t.Errorf("left out: %q, want %q", said, words)
	}
	return o
}

// python runs a program, and returns its output.
func python(t *testing.T, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	cmd := exec.Command("python3", append([]string{"-X", "utf8", "-c", program}, args...)...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

func TestOnlyTableOfAnArchiveNeedsNoFlag(t *testing.T) {
	archive := zipOf(t, "d/", "", "d/list.csv", "id\n1\n", "__MACOSX/d/._list.csv", "\x00\x05", "README.TXT", "hello", "欄位說明.txt", "x")
	importText(archive, importers.Options{}).is(t, "id / 1").tells(t).leavesOut(t, "3 other members", "README.TXT", "欄位說明.txt")
	importText(archive, importers.Options{Member: "readme.txt"}).is(t, "hello").leavesOut(t, "d/list.csv")
	importText(zipOf(t, "../../a.tsv", "a\tb\n"), importers.Options{}).is(t, "a¦b").leavesOut(t)
	importText(zipOf(t, "a.xlsx", xlsxOf(t, "s", "id\n1")), importers.Options{}).is(t, "id / 1")
	importPaths(importers.Options{}, saveText(t, "a.xls", zipOf(t, "a.csv", "id\n1\n"))).is(t, "id / 1")
	importText(zipOf(t, "a.txt", "1ab\n", "a.layout.csv", "column,start,length\nn,1,1\ns,2,2\n"), importers.Options{}).is(t, "n¦s / 1¦ab").leavesOut(t)
}

func TestMemberIsChosenAndRemembered(t *testing.T) {
	archive := zipOf(t, "x/a.csv", "id\n1\n", "y/a.csv", "id\n2\n", "y/b.csv", "id\n3\n4,5\n")
	importText(archive, importers.Options{}).fails(t, rows.ErrData, `--member with one of "x/a.csv", "y/a.csv", "y/b.csv"`, "--each")
	importText(archive, importers.Options{Member: "a.csv"}).fails(t, rows.ErrData, "2 members called")
	importText(archive, importers.Options{Member: "c.csv"}).fails(t, rows.ErrOption, "no member", "y/b.csv")
	importText(archive, importers.Options{Member: "B.csv", Delimiter: ","}).fails(t, rows.ErrData, `member "y/b.csv": line 3`)
	first := importText(archive, importers.Options{Member: "y/a.csv"}).is(t, "id / 2")
	importText(archive, importers.Options{Stored: first.schema.Source}).is(t, "id / 2")
	importText("id\n1\n", importers.Options{Member: "a"}).warns(t, "--member has no effect")
}

func TestMemberNamesInCodePages(t *testing.T) {
	for e, name := range map[*charset.Encoding]string{charset.CP950: `資料\許功蓋名冊.csv`, charset.GB18030: `数据\企业名单.csv`, charset.UTF8: `資料\名冊.csv`} {
		archive := zipOf(t, inEncoding(t, e, name), "id\n1\n", "b.csv", "id\n2\n")
		name = strings.Replace(name, `\`, "/", 1)
		importText(archive, importers.Options{}).fails(t, rows.ErrData, name)
		importText(archive, importers.Options{Member: name}).is(t, "id / 1")
	}
}

func TestUnreadableMembersAreNamed(t *testing.T) {
	for words, alter := range map[string]func(*zip.FileHeader){
		"encrypted":          func(h *zip.FileHeader) { h.Flags |= 1 },
		"Deflate64":          func(h *zip.FileHeader) { h.Method = 9 },
		"damaged":            func(h *zip.FileHeader) { h.CRC32++ },
		"damaged or cut":     func(h *zip.FileHeader) { h.UncompressedSize64-- },
		"which is the limit": func(h *zip.FileHeader) { h.UncompressedSize64 = 1 << 30 },
	} {
		importText(alteredZip(t, alter, "a.csv", "id\n1\n"), importers.Options{}).fails(t, rows.ErrData, `member "a.csv"`, words)
	}
	whole := zipOf(t, "a.csv", "id\n1\n")
	importText(whole[:len(whole)-9], importers.Options{}).fails(t, rows.ErrData, "cut short")
	importText(zipOf(t), importers.Options{}).fails(t, rows.ErrData, "empty")
	importText(zipOf(t, "a.pdf", "x"), importers.Options{}).fails(t, rows.ErrData, "a.pdf", "--member")
	importText(zipOf(t, "a.zip", whole), importers.Options{}).fails(t, rows.ErrData, `member "a.zip"`, "Unpack")
}

func TestCompanionsAreFoundInTheArchive(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.dbf")
	w, err := exporters.Create(path, rows.NewSchema("name"), exporters.Options{Encoding: "utf-8"})
	if err != nil {
		t.Fatal(err)
	}
	if err := w.Write(rows.Strings("é")); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	table, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	archive := zipOf(t, "m/a.dbf", string(table), "m/A.CPG", "1252", "a.cpg", "UTF-8", "m/a.shp", "x")
	importText(archive, importers.Options{}).is(t, "name / Ã©").leavesOut(t, `2 other members of the ZIP archive: "a.cpg", "m/a.shp"`)
}

func TestArchiveIsListed(t *testing.T) {
	path := saveText(t, "all.zip", zipOf(t, "a.csv", "id\n1\n", "b.txt", "\x00\x00\x00", "c.xlsx", xlsxOf(t, "s", "id\n2", "t", "id\n3"), "readme", "x"))
	listing, err := importers.List(t.Context(), path, importers.Options{})
	if err != nil || len(listing.Parts) != 4 || !slices.Equal(listing.Others, []string{`"readme", a document`}) {
		t.Fatalf("got %+v, %v", listing, err)
	}
	for i, want := range []string{"a: id / 1", "b: " + path, "c_s: id / 2", "c_t: id / 3"} {
		part := listing.Parts[i]
		got := part.Name + ": " + importPaths(part.Options, path).leavesOut(t).String()
		if !strings.HasPrefix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestArchivesOfPython(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.zip")
	python(t, `
import sys, zipfile
with zipfile.ZipFile(sys.argv[1], "w") as z:
    for name in "STORED", "DEFLATED", "BZIP2", "LZMA":
        z.compression = getattr(zipfile, "ZIP_" + name)
        with z.open("名冊/" + name, "w", force_zip64=True) as f:
            f.write(("姓名,法\n王小明," + name).encode())
`, path)
	for _, name := range []string{"STORED", "DEFLATED", "BZIP2"} {
		importPaths(importers.Options{Member: "名冊/" + name}, path).is(t, "姓名¦法 / 王小明¦"+name)
	}
	importPaths(importers.Options{Member: "LZMA"}, path).fails(t, rows.ErrData, "compressed with LZMA")
}
