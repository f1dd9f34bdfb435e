package record_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// A program that only reads records must not have to build the libraries of the formats and databases.
func TestDependenciesStayFew(t *testing.T) {
	allowed := []string{
		"github.com/edsrzf/mmap-go",
		"github.com/zizu-records/zizu",
		"golang.org/x/sync",
		"golang.org/x/sys",
		"golang.org/x/text",
	}
	unwanted := []string{"net", "database/sql", "encoding/json", "encoding/xml", "regexp"} // of the standard library
	list, err := exec.Command("go", "list", "-deps", "-f", "{{.ImportPath}} {{with .Module}}{{.Path}}{{end}}", ".").Output()
	if err != nil || !strings.Contains(string(list), "zizu/record/rows ") {
		t.Fatalf("go list: %v\n%s", err, list)
	}
	for line := range strings.Lines(string(list)) {
		path, module, _ := strings.Cut(strings.TrimSpace(line), " ")
		if module != "" && !slices.Contains(allowed, module) || slices.Contains(unwanted, path) {
			t.Errorf("package record depends on %s", path)
		}
	}
}
