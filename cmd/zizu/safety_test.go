package main

import (
	"bytes"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/zizu-records/zizu/internal/temp"
)

// workshop is a directory with a source, an old output, and a place for temporary files.
type workshop struct {
	*testing.T
	source []byte
}

const oldOutput = "the old output"

func newWorkshop(t *testing.T) *workshop {
	dir := t.TempDir()
	t.Chdir(dir)
	w := &workshop{T: t}
	w.must(os.Mkdir("tmp", 0o700))
	t.Setenv("TMPDIR", filepath.Join(dir, "tmp"))
	t.Setenv("TMP", filepath.Join(dir, "tmp"))
	w.run("sample", "--rows", "3000", "-o", "in.csv")
	w.source = w.read("in.csv")
	return w
}

func (w *workshop) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func (w *workshop) run(args ...string) {
	w.Helper()
	var stderr strings.Builder
	if code := run(args, io.Discard, &stderr); code != exitOK {
		w.Fatalf("%v: exit code %d: %s", args, code, &stderr)
	}
}

func (w *workshop) read(name string) []byte {
	w.Helper()
	data, err := os.ReadFile(name)
	w.must(err)
	return data
}

// snapshot returns the content of every file under the workshop's directory.
func (w *workshop) snapshot() map[string]string {
	files := map[string]string{}
	w.must(filepath.WalkDir(".", func(path string, d fs.DirEntry, err error) error {
		if err == nil && d.Type().IsRegular() {
			files[path] = string(w.read(path))
		}
		return err
	}))
	return files
}

func (w *workshop) write(name, content string) {
	w.Helper()
	w.must(os.WriteFile(name, []byte(content), 0o600))
}

func (w *workshop) wantUntouched(output string) {
	w.Helper()
	if got := w.read(output); string(got) != oldOutput || !bytes.Equal(w.read("in.csv"), w.source) {
		w.Fatalf("the source has changed, or the output, which has %d bytes", len(got))
	}
}

func (w *workshop) temporaries() []string {
	beside, _ := filepath.Glob(".zizu-*")
	apart, _ := filepath.Glob("tmp/*")
	return slices.Concat(beside, apart)
}

func (w *workshop) wantClean() {
	w.Helper()
	if left := w.temporaries(); len(left) > 0 {
		w.Fatalf("temporary files are left: %v", left)
	}
}

func TestEachStepOfWritingFailsInTurn(t *testing.T) {
	w := newWorkshop(t)
	w.run("encode", "in.csv", "-o", "in.zizu")
	w.run("pack", "in.csv", "-o", "in.zzp")
	defer func() { temp.Fault = nil }()
	for _, job := range []string{
		"encode in.zzp --method even -o out.zizu", "decode in.zizu -o out.csv", "decode in.zizu -o out.csv.gz", "decode in.zizu -o out.xlsx",
		"decode in.zizu -o out.db", "pack in.csv -o out.zzp", "unpack in.zzp -o out.txt",
	} {
		args := strings.Fields(job + " --force")
		output := args[len(args)-2]
		w.must(os.WriteFile(output, []byte(oldOutput), 0o600))
		var failed []string
		for n := int64(1); ; n++ {
			var steps atomic.Int64
			temp.Fault = func(op string) error {
				if steps.Add(1) != n {
					return nil
				}
				failed = append(failed, op)
				return syscall.ENOSPC
			}
			var stderr strings.Builder
			code := run(args, io.Discard, &stderr)
			w.wantClean()
			if steps.Load() < n && code == exitOK {
				break
			}
			if code != exitIO || !strings.Contains(stderr.String(), syscall.ENOSPC.Error()) {
				t.Fatalf("%s, failing step %d of %v: exit code %d: %s", job, n, failed, code, &stderr)
			}
			w.wantUntouched(output)
		}
		if !slices.Contains(failed, "sync") || !slices.Contains(failed, "rename") || string(w.read(output)) == oldOutput {
			t.Errorf("%s: failed %v, want a sync and a rename among them, and then a new output", job, failed)
		}
	}
}

func TestOutputsAppearTogetherOrNotAtAll(t *testing.T) {
	w := newWorkshop(t)
	defer func() { temp.Fault = nil }()
	for job, outputs := range map[string]string{
		"decode in.csv --to fixed -o out.txt": "out.txt out.layout.csv",
		"decode in.csv -o out.dbf":            "out.dbf out.cpg",
		"encode in.csv -o out.zizu":           "out.zizu",
	} {
		old := strings.Fields(outputs)
		for _, name := range old {
			w.write(name, oldOutput)
		}
		for _, rejects := range []string{"new-" + old[0], "rejects.csv"} {
			w.write("rejects.csv", oldOutput)
			before := w.snapshot()
			n := 1
			for ; w.failsAtRename(n, job+" -f --rejects "+rejects); n++ {
				if !maps.Equal(before, w.snapshot()) {
					t.Fatalf("%s: a file has changed, though rename %d failed", job, n)
				}
			}
			if n <= len(old)+1 || string(w.read(rejects)) == oldOutput {
				t.Errorf("%s: it succeeded with %d renames, and left %q", job, n-1, w.read(rejects))
			}
		}
	}
}

// failsAtRename runs a command whose nth rename fails, and reports whether it came so far.
func (w *workshop) failsAtRename(n int, command string) bool {
	temp.Fault = func(op string) error {
		if op != "rename" {
			return nil
		}
		n--
		if n == 0 {
			return syscall.EIO
		}
		return nil
	}
	return run(strings.Fields(command), io.Discard, io.Discard) != exitOK && n <= 0
}

func TestEncodeRefusesWhatTheDiskChanged(t *testing.T) {
	w := newWorkshop(t)
	w.must(os.WriteFile("out.zizu", []byte(oldOutput), 0o600))
	defer func() { temp.Fault = nil }()
	temp.Fault = func(op string) error { // pads the file behind the writer's back
		if paths, _ := filepath.Glob(".zizu-*/.zizu-*/out.zizu"); op == "write" && paths != nil {
			return os.WriteFile(paths[0], make([]byte, 1<<20), 0o600)
		}
		return nil
	}
	var stderr strings.Builder
	if code := run([]string{"encode", "in.csv", "-f", "-o", "out.zizu"}, io.Discard, &stderr); code != exitIO || !strings.Contains(stderr.String(), "was not kept") {
		t.Errorf("exit code %d: %s", code, &stderr)
	}
	w.wantUntouched("out.zizu")
	w.wantClean()
}
