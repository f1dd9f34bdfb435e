//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// pages returns the text of the README and the docs, by path.
func pages(t *testing.T) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob("../../docs/*.md") // the pattern is well formed
	texts := map[string]string{}
	for _, path := range append(paths, "../../README.md", "../../samples/README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(text)
	}
	return texts
}

// Each page's sh blocks run in order, in a directory that holds only the samples.
func TestCommandsInTheDocsRun(t *testing.T) {
	blocks := regexp.MustCompile("(?ms)^```sh\n(.*?)^```")
	// These need the checkout, or are this very test. .ci/run runs them.
	ciRuns := regexp.MustCompile(`(?m)^(go (test|install|run \./bench)|\.ci/).*$`)
	for path, text := range pages(t) {
		script := ""
		for _, block := range blocks.FindAllStringSubmatch(text, -1) {
			script += ciRuns.ReplaceAllString(strings.ReplaceAll(block[1], "go run ./cmd/zizu", "zizu"), "")
		}
		if strings.TrimSpace(script) == "" {
			continue
		}
		t.Run(strings.TrimPrefix(path, "../../"), func(t *testing.T) {
			t.Parallel()
			cmd := exec.Command("sh", "-exc", script)
			cmd.Dir = t.TempDir()
			if err := os.CopyFS(filepath.Join(cmd.Dir, "samples"), os.DirFS("../../samples")); err != nil {
				t.Fatal(err)
			}
			if output, err := cmd.CombinedOutput(); err != nil {
				t.Errorf("%v:\n%s", err, output[max(len(output)-2000, 0):])
			}
		})
	}
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	links := regexp.MustCompile(`\]\(([^)#:]+)[^)]*\)`)
	for path, text := range pages(t) {
		for _, link := range links.FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}
