//go:build unix

package main

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// wantRefused runs a command that must be refused in words that match a pattern, and change nothing.
func (w *workshop) wantRefused(command string, stdout io.Writer, words string) {
	w.Helper()
	before := w.snapshot()
	var stderr strings.Builder
	code := run(strings.Fields(command), stdout, &stderr)
	if code != exitUsage || !regexp.MustCompile(words).MatchString(stderr.String()) {
		w.Errorf("%s: exit code %d, want a refusal with %q: %s", command, code, words, &stderr)
	}
	if !maps.Equal(before, w.snapshot()) {
		w.Fatalf("%s has changed a file", command)
	}
}

// A source is the arguments that name a table, and all the files that they make a command read.
type source struct{ args, files string }

func (w *workshop) makeSources() []source {
	w.run("sample", "--rows", "3", "-f", "-o", "in.csv")
	w.write("map.txt", "FA41,堃\n")
	w.run("decode", "in.csv", "--to", "fixed", "-o", "flat.txt")
	w.write("given.csv", string(w.read("flat.layout.csv")))
	w.run("decode", "in.csv", "-o", "base.db")
	w.run("encode", "in.csv", "-o", "in.zizu")
	w.run("pack", "in.csv", "-o", "in.zzp")
	// A dBASE III table with one memo field and no records.
	w.write("memo.dbf", "\x83\x7C\x01\x01\x00\x00\x00\x00\x41\x00\x0B\x00"+strings.Repeat("\x00", 20)+
		"NOTE\x00\x00\x00\x00\x00\x00\x00M\x00\x00\x00\x00\x0A"+strings.Repeat("\x00", 15)+"\r\x1A")
	w.write("memo.dbt", "\x01"+strings.Repeat("\x00", 511))
	w.write("memo.CPG", "UTF-8")
	w.write("base.db-journal", "")
	return []source{
		{"in.csv --char-map map.txt", "in.csv map.txt"},
		{"in.csv in.zzp", "in.zzp"},
		{"flat.txt --layout given.csv", "flat.txt given.csv"},
		{"flat.txt", "flat.layout.csv"},
		{"memo.dbf", "memo.dbf memo.dbt memo.CPG"},
		{"base.db", "base.db base.db-journal"},
	}
}

// The ways in which each command writes. IN stands for a source, OUT for a file
// that the command names, and > for its standard output.
var writings = map[string][]string{
	"encode":  {"IN -f -o OUT", "IN -f -o new.zizu --rejects OUT", "IN -f -o new.zizu --json >", "IN -f --each -o new --json >"},
	"decode":  {"IN -f --to csv -o OUT", "IN -f -o new.csv --rejects OUT", "IN -f --each -o new --rejects OUT", "IN >"},
	"chars":   {"IN -f -o OUT", "IN -f --rejects OUT", "IN >"},
	"layout":  {"flat.txt -f -o OUT", "flat.txt >"},
	"stats":   {"IN -f --rejects OUT", "IN >"},
	"audit":   {"IN -f -o OUT.html", "IN -f -o new.html --rejects OUT", "IN -f --each -o OUT.html", "IN >"},
	"verify":  {"in.zizu --against IN -f --rejects OUT", "in.zizu --against IN >", "in.zizu >"},
	"diff":    {"IN in.zizu -f --to csv -o OUT", "in.zizu in.csv -f --new-rejects OUT", "IN in.zizu >"},
	"update":  {"in.zizu IN -f --rejects OUT", "in.zizu IN --json >"},
	"get":     {"in.zizu 1 >"},
	"find":    {"in.zizu #1=1 >", "in.zizu #1=1 --count >"},
	"query":   {"VALUES(1) in.zizu -f --to csv -o OUT", "VALUES(1) in.zizu -f -o OUT", "VALUES(1) in.zizu >"},
	"inspect": {"in.zizu >"},
	"pack":    {"in.zzp -f -o OUT"},
	"unpack":  {"in.zzp -f -o OUT"},
	"sample":  {}, // it reads nothing
}

func TestNoCommandWritesAFileThatItReads(t *testing.T) {
	w := newWorkshop(t)
	sources := w.makeSources()
	for _, cmd := range newRoot(&terminal{}).Commands() {
		ways, ok := writings[cmd.Name()]
		if !ok {
			t.Errorf("the command %s is missing from this test", cmd.Name())
		}
		for _, way := range ways {
			command := cmd.Name() + " " + way
			if first := strings.Fields(strings.TrimPrefix(way, "VALUES(1)"))[0]; first != "IN" {
				w.tryToWrite(strings.Replace(command, "IN", "in.csv", 1), first)
			}
			for _, s := range sources {
				if (cmd.Name() == "diff" || cmd.Name() == "update") && s.args == "in.csv in.zzp" {
					continue // it joins no inputs
				}
				for file := range strings.FieldsSeq(s.files) {
					if strings.Contains(command, "IN") {
						w.tryToWrite(strings.Replace(command, "IN", s.args, 1), file)
					}
				}
			}
		}
	}
}

// tryToWrite has the command write to victim, by every kind of name.
func (w *workshop) tryToWrite(command, victim string) {
	w.Helper()
	const refusal = "is also|encode writes a .zizu file|has the extension .html"
	f, err := os.OpenFile(victim, os.O_WRONLY|os.O_APPEND, 0)
	w.must(err)
	defer f.Close()
	if command, redirected := strings.CutSuffix(command, ">"); redirected {
		w.wantRefused(command, f, refusal)
		return
	}
	w.must(os.Symlink(victim, "soft.html"))
	defer os.Remove("soft.html")
	w.must(os.Link(victim, "hard.html"))
	defer os.Remove("hard.html")
	names := []string{"soft.html", "hard.html"}
	if !strings.Contains(command, "OUT.html") {
		names = append(names, victim, "tmp/../"+victim, fmt.Sprintf("/dev/fd/%d", f.Fd()))
	}
	for _, name := range names {
		w.wantRefused(strings.NewReplacer("OUT.html", name, "OUT", name).Replace(command), io.Discard, refusal)
	}
}

func TestSideFilesAndOutputsKeepApart(t *testing.T) {
	w := newWorkshop(t)
	w.makeSources()
	w.write("map.cpg", "FA41,堃\n")
	w.must(os.Symlink("later.csv", "dangling.csv"))
	w.must(os.Symlink(".", "here"))
	for _, command := range []string{
		"decode flat.txt --columns #2 --to fixed -o flat.dat",
		"decode memo.dbf --to-encoding big5 --to dbf -o memo.new",
		"decode flat.layout.csv --to fixed -o flat.dat",
		"decode in.csv --to fixed --to-layout given.csv -o given.csv",
		"decode in.csv --char-map map.cpg -o map.dbf",
		"decode in.csv --rejects new.cpg -o new.dbf",
		"decode in.csv --rejects new.layout.csv --to fixed -o new.txt",
		"decode in.csv --rejects new.db-wal -o new.db",
		"decode base.db --to csv -o base.db-wal",
		"decode in.csv --rejects here/new.csv -o new.csv",
		"decode in.csv --rejects dangling.csv -o later.csv",
		"decode in.zizu --to csv -o in.zizu",
		"encode in.zizu --rejects in.zizu -o new.zizu",
		"encode in.zizu --rejects in.zizu -o in.zizu",
		"update in.zizu in.zizu",
		"update in.zizu here/in.zizu",
		"audit in.csv --rejects new.html -o new.html",
	} {
		w.wantRefused(command+" -f", io.Discard, "is also")
	}
	// Files that only look like companions are no reason to refuse.
	for _, command := range []string{
		"decode base.db -o base.dbf",
		"decode in.zizu --to fixed -o in.dat",
		"decode flat.txt --layout given.csv --columns #2 --to fixed -o flat.dat",
		"decode in.csv --rejects /dev/null -o /dev/null",
	} {
		for range 2 {
			w.run(strings.Fields(command + " -f")...)
		}
	}
}

// Everything that the commands write must come from package job, which checks it against the list.
func TestOnlyTheJobCreatesFiles(t *testing.T) {
	creators := []string{
		"os.Create(", "os.OpenFile(", "os.WriteFile(", "os.Rename(", "os.Link(", "os.Symlink(", "os.Truncate(", "os.OpenRoot(",
		"temp.NewOutput(", "temp.Commit(", "record.Create(", "exporters.Create(", "converter.Export(", "importers.Open(", "importers.OpenContext(",
		"job.Outside(", ".RunE =", "RunE:",
	}
	allowed := map[string]string{
		"converter/encode.go":        "record.Create(", // at the path of an output that the job has begun
		"converter/source.go":        "importers.OpenContext(",
		"converter/audit.go":         "job.Outside(",
		"converter/audit_layouts.go": "os.Create(", // in the audit's private directory
		"cmd/zizu/command.go":        ".RunE =",
	}
	t.Chdir("../..")
	for _, dir := range []string{"cmd/zizu", "converter", "converter/report", "exporters"} {
		paths, _ := filepath.Glob(dir + "/*.go") // the pattern is well formed
		paths = slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") })
		if len(paths) == 0 {
			t.Errorf("%s has no code", dir)
		}
		for _, path := range paths {
			code, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			for _, call := range creators {
				if strings.Contains(string(code), call) && allowed[path] != call {
					t.Errorf("%s has %s, which goes round the job's list of files", path, call)
				}
			}
		}
	}
}
