package formats_test

import (
	"slices"
	"testing"

	"github.com/zizu-records/zizu/internal/formats"
)

func TestExtensions(t *testing.T) {
	for _, c := range []struct{ ext, expected, written string }{
		{".CSV", "csv", "csv"},
		{".txt", "", "csv"},
		{"", "", "csv"},
		{".sqlite3", "sqlite", "sqlite"},
		{".xlsm", "xlsx", ""},
		{".ods", "ods", ""},
		{".zizu", "zizu", ""},
		{".pdf", "", ""},
	} {
		if got := formats.ByExtension(c.ext).Name; got != c.expected {
			t.Errorf("%q is expected to be %q, want %q", c.ext, got, c.expected)
		}
		if got := formats.ForOutput(c.ext).Name; got != c.written {
			t.Errorf("%q is written as %q, want %q", c.ext, got, c.written)
		}
	}
}

func TestNoTwoFormatsShareAnExtension(t *testing.T) {
	for _, name := range formats.Names(0) {
		f := formats.Named(name)
		for _, ext := range slices.Concat(f.Extensions, f.InputExtensions) {
			if owner := formats.ByExtension(ext).Name; owner != name {
				t.Errorf("%s belongs to both %s and %s", ext, owner, name)
			}
		}
	}
}
