package temp

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/zizu-records/zizu/record/rows"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func begin(t *testing.T, path string, replace bool) *Output {
	t.Helper()
	o, err := NewOutput(path, replace)
	must(t, err)
	t.Cleanup(o.Discard)
	_, err = o.Write([]byte("new"))
	must(t, err)
	return o
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", path, got, err, want)
	}
}

func TestFileThatAppearsMeanwhileIsKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	o := begin(t, path, false)
	must(t, os.WriteFile(path, []byte("theirs"), 0o600))
	if err := o.Commit(); !errors.Is(err, rows.ErrOption) {
		t.Errorf("got %v", err)
	}
	wantContent(t, path, "theirs")
}

func TestOutputIsPrivateAndKeepsModeAndLink(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no modes")
	}
	mode := func(path string) fs.FileMode {
		info, err := os.Lstat(path)
		must(t, err)
		return info.Mode()
	}
	target, link := filepath.Join(t.TempDir(), "target"), filepath.Join(t.TempDir(), "link")
	must(t, errors.Join(os.WriteFile(target, []byte("old"), 0o600), os.Symlink(target, link)))
	o := begin(t, link, true)
	if got := mode(filepath.Dir(o.Path())).Perm(); got != 0o700 {
		t.Errorf("the temporary directory has mode %v", got)
	}
	wantContent(t, target, "old")
	must(t, o.Commit())
	wantContent(t, target, "new")
	if mode(target) != 0o600 || mode(link).Type() != fs.ModeSymlink {
		t.Errorf("the target has mode %v, and the link %v", mode(target), mode(link))
	}
}

func TestSeveralOutputsAreUndoneTogether(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("replaced", []byte("old"), 0o600))
	outputs := []*Output{begin(t, "replaced", true), begin(t, "fresh", false), begin(t, "taken", false)}
	must(t, os.WriteFile("taken", []byte("theirs"), 0o600))
	if err := Commit(outputs...); !errors.Is(err, rows.ErrOption) {
		t.Errorf("got %v", err)
	}
	wantContent(t, "replaced", "old")
	wantContent(t, "taken", "theirs")
	if entries, _ := os.ReadDir("."); len(entries) != 2 {
		t.Errorf("the directory holds %v", entries)
	}
}

func TestScratchFileHasNoName(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
	f, err := NewFile()
	must(t, err)
	defer f.Close()
	_, err = f.Write([]byte("secret"))
	must(t, err)
	got := make([]byte, 3)
	_, err = f.ReadAt(got, 3)
	if entries, _ := os.ReadDir(dir); err != nil || string(got) != "ret" || len(entries) > 0 && runtime.GOOS != "windows" {
		t.Errorf("read %q, %v, and the directory holds %v", got, err, entries)
	}
}
