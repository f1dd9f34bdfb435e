package converter

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/record/rows"
)

// PassedOver is a file, a directory or a view that a batch does not take for a table.
type PassedOver struct {
	Path string
	Why  string // as in "a hidden file"
}

// gathering turns the paths of a batch into its input files.
type gathering struct {
	job    *job.Job
	source Source
	output os.FileInfo // of the database that takes the tables; nil if there is none yet

	inputs     []string
	seen       map[string]bool
	passedOver []PassedOver
}

// add takes a path that the user named.
func (g *gathering) add(path string) error {
	if path == "-" || !isDirectory(path) {
		return g.take(path, g.whyNoInput(path)) // one that is missing will fail as a table
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return rows.Errorf(rows.ErrData, "%w", err)
	}
	for _, entry := range entries {
		file := filepath.Join(path, entry.Name())
		why := g.whyNoInput(file)
		if why == "" {
			why = whyNotMeant(file)
		}
		if err := g.take(file, why); err != nil {
			return err
		}
	}
	return nil
}

// take makes path an input, unless there is a reason why not.
func (g *gathering) take(path, whyNot string) error {
	key := path
	if absolute, err := filepath.Abs(path); err == nil && !dburl.Is(path) {
		key = absolute
	}
	if g.seen[key] {
		return nil
	}
	g.seen[key] = true
	if whyNot != "" {
		g.passedOver = append(g.passedOver, PassedOver{Path: path, Why: whyNot})
		return nil
	}
	g.inputs = append(g.inputs, path)
	return g.job.ReadsInput(path, g.source.stdin())
}

// whyNoInput knows the files that are no input even if they are named, as a shell's * names them.
func (g *gathering) whyNoInput(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	is := func(other string) bool {
		otherInfo, err := os.Stat(other)
		return err == nil && os.SameFile(info, otherInfo)
	}
	name := strings.ToLower(filepath.Base(path))
	options := g.source.Options
	switch {
	case os.SameFile(info, g.output):
		return "the output"
	case is(options.CharMap):
		return "the char map"
	case is(options.Layout), strings.HasSuffix(name, flat.LayoutExt):
		return "a layout"
	case is(options.Rejects) && isRejectsFile(path):
		return "the rejects of an earlier run"
	case isDatabaseLog(path):
		return "a database's log"
	}
	return formats.Companion(name)
}

// whyNotMeant knows what else a directory may hold beside its tables. Whatever may
// be a table is an input, even if it cannot be read, so that its loss shows as a failure.
func whyNotMeant(path string) string {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return "a subdirectory; name it to have it read"
	case err == nil && !info.Mode().IsRegular():
		return "not an ordinary file"
	}
	return formats.NoTable(filepath.Base(path))
}

func isDatabaseLog(path string) bool {
	for _, suffix := range []string{"-wal", "-shm", "-journal"} {
		if database, ok := strings.CutSuffix(path, suffix); ok {
			_, err := os.Stat(database)
			return err == nil
		}
	}
	return false
}
