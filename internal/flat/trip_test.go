package flat_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// These tests go through the importers and exporters, as users do.

// Some Big5.
const (
	wang   = "\xA4\xFD" // 王
	xiao   = "\xA4\x70" // 小
	ming   = "\xA9\xFA" // 明
	header = "\xA9\x6D\xA6\x57"
	wide   = "\xA1\x40"
	person = wang + xiao + ming
)

// files maps names to contents.
type files map[string]string

// write puts the files in a new directory.
func (f files) write(t testing.TB) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, content := range f {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func (f files) path(t testing.TB) string {
	t.Helper()
	for name := range f {
		return filepath.Join(f.write(t), name)
	}
	return ""
}

func layout(fields string) string {
	return "column,start,length\n" + strings.ReplaceAll(fields, " ", "\n") + "\n"
}

func layoutFile(t testing.TB, fields string) string { return files{"l.csv": layout(fields)}.path(t) }

type table struct {
	schema *rows.Schema
	rows   []rows.Row
	report importers.Report
}

func read(path string, o importers.Options) (table, error) {
	in, err := importers.Open([]string{path}, o)
	if err != nil {
		return table{}, err
	}
	defer in.Close()
	all, err := rows.ReadAll(in)
	return table{in.Schema(), all, in.Report()}, err
}

func mustRead(t *testing.T, path string, o importers.Options) table {
	t.Helper()
	tab, err := read(path, o)
	if err != nil {
		t.Fatal(err)
	}
	return tab
}

// String shows the cells as "a|b / c|d".
func (tab table) String() string {
	var lines []string
	for _, row := range tab.rows {
		var cells []string
		for _, v := range row.Values {
			switch text := charset.Printable(v.Data); v.Kind {
			case rows.Text:
				cells = append(cells, text)
			default:
				cells = append(cells, v.Kind.String()+"("+text+")")
			}
		}
		lines = append(lines, strings.Join(cells, "|"))
	}
	return strings.Join(lines, " / ")
}

func (tab table) messages() string {
	return strings.Join(slices.Concat(tab.report.Notes, tab.report.Warnings, tab.report.LeftOut, tab.report.Hidden), "\n")
}

func (tab table) export(path string, o exporters.Options) (exporters.Report, error) {
	out, err := exporters.Create(path, tab.schema, o)
	if err != nil {
		return exporters.Report{}, err
	}
	defer out.Discard()
	if _, err := rows.Copy(out, rows.NewReader(tab.schema, tab.rows...)); err != nil {
		return out.Report(), err
	}
	err = out.Close()
	return out.Report(), err
}

func (tab table) bytes(t *testing.T, o exporters.Options) string {
	t.Helper()
	var out bytes.Buffer
	o.Stdout = &out
	if _, err := tab.export("-", o); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// mustReturn checks that the table goes back to source with no option but the format.
func (tab table) mustReturn(t *testing.T, source string) {
	t.Helper()
	if got := tab.bytes(t, exporters.Options{Format: tab.schema.Source.Format}); got != source {
		t.Fatalf("%q came back as\n%q", source, got)
	}
}

func newTable(names string, lines ...string) table {
	tab := table{schema: rows.NewSchema(strings.Split(names, "|")...)}
	for _, line := range lines {
		tab.rows = append(tab.rows, rows.Strings(strings.Split(line, "|")...))
	}
	return tab
}

func wantError(t *testing.T, err, class error, words ...string) {
	t.Helper()
	if !errors.Is(err, class) {
		t.Fatalf("got %v, want an error of the class %q", err, class)
	}
	wantWords(t, err.Error(), words...)
}

// wantWords checks that text has each of the words, or is empty if there are none.
func wantWords(t *testing.T, text string, words ...string) {
	t.Helper()
	if len(words) == 0 && text != "" {
		t.Errorf("unexpected: %s", text)
	}
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q is not in: %s", word, text)
		}
	}
}

func wantFiles(t *testing.T, dir string, want files) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) != len(want) {
		t.Fatalf("the directory has %v (%v), want %d files", entries, err, len(want))
	}
	for name, content := range want {
		if got, err := os.ReadFile(filepath.Join(dir, name)); string(got) != content {
			t.Errorf("%s holds %q (%v), want %q", name, got, err, content)
		}
	}
}
