//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/internal/pgtest"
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
// A page with blocks that need PostgreSQL runs once without them, and once whole.
func TestCommandsInTheDocsRun(t *testing.T) {
	blocks := regexp.MustCompile("(?ms)^```sh\n(.*?)^```")
	// These need the checkout, or are this very test. .ci/run runs them.
	ciRuns := regexp.MustCompile(`(?m)^(go (test|install|run \./bench)|\.ci/).*$`)
	needsServer := regexp.MustCompile(`postgres(ql)?://|\bpsql\b`)
	for path, text := range pages(t) {
		var whole, withoutServer string
		for _, block := range blocks.FindAllStringSubmatch(text, -1) {
			commands := ciRuns.ReplaceAllString(strings.ReplaceAll(block[1], "go run ./cmd/zizu", "zizu"), "")
			whole += commands
			if !needsServer.MatchString(commands) {
				withoutServer += commands
			}
		}
		name := strings.TrimPrefix(path, "../../")
		if strings.TrimSpace(withoutServer) != "" {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				runBesideSamples(t, withoutServer)
			})
		}
		if whole != withoutServer {
			t.Run(name+" with PostgreSQL", func(t *testing.T) {
				t.Parallel()
				server := pgtest.Start(t)
				searchPath := "PATH=" + os.Getenv("PATH") + ":" + server.Bin
				runBesideSamples(t, whole, append(server.Env(), searchPath)...)
			})
		}
	}
}

func runBesideSamples(t *testing.T, script string, env ...string) {
	t.Helper()
	cmd := exec.Command("sh", "-exc", script)
	cmd.Dir = t.TempDir()
	// The developer's own settings must not lead a page to a real server.
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "PG") })
	cmd.Env = slices.Concat(inherited, env)
	if err := os.CopyFS(filepath.Join(cmd.Dir, "samples"), os.DirFS("../../samples")); err != nil {
		t.Fatal(err)
	}
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v:\n%s", err, output[max(len(output)-2000, 0):])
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
