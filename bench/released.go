//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// A build is the command and the program in bench/reads, from one tree.
type build struct{ zizu, reads string }

// buildCosts is what one build takes for one table, in a file that it has written itself.
type buildCosts struct {
	bytes                int64
	encode, decode       cost
	decodeMB             float64
	first, warm, heldRow float64 // nanoseconds, nanoseconds, and bytes a row
}

// besideRelease measures this tree beside an earlier commit of the repository.
func (b *bench) besideRelease(commit string, files []string) {
	b.once("git", "rev-parse", "--show-toplevel")
	root := strings.TrimSpace(b.read(b.path("stdout")))
	ours := b.build(root, "ours")
	theirs := b.build(b.checkOut(root, commit), "theirs")

	printTable("Job | This tree | "+commit+" | Ratio", nil)
	b.race("zizu --version", b.best("", ours.zizu, "--version"), b.best("", theirs.zizu, "--version"))
	for _, file := range files {
		old := b.measureBuild(theirs, file)
		now := b.measureBuild(ours, file)
		name := filepath.Base(file) + ": "
		numbers := func(job, unit string, now, old float64) {
			b.line(name+job, fmt.Sprintf(unit, now), fmt.Sprintf(unit, old), now/old)
		}
		numbers("size", "%.0f", float64(now.bytes), float64(old.bytes))
		b.race(name+"encode", now.encode, old.encode)
		b.race(name+"decode", now.decode, old.decode)
		numbers("decode, resident", "%.0f MB", now.decodeMB, old.decodeMB)
		numbers("a row among the first 1,000", "%.1f µs", now.first/1000, old.first/1000)
		numbers("a warm row", "%.0f ns", now.warm, old.warm)
		numbers("held when warm, bytes a row", "%.1f", now.heldRow, old.heldRow)
	}
}

// checkOut copies a commit's tree, and gives it this tree's bench/reads.
func (b *bench) checkOut(root, commit string) (tree string) {
	tree = b.path("tree")
	b.check(os.CopyFS(filepath.Join(tree, "bench", "reads"), os.DirFS(filepath.Join(root, "bench", "reads"))))
	b.once("git", "-C", root, "archive", "-o", b.path("tree.tar"), commit)
	b.once("tar", "-C", tree, "-xf", b.path("tree.tar"), "--exclude", "bench/reads")
	return tree
}

func (b *bench) build(tree, name string) build {
	dir := b.path(name) + string(filepath.Separator)
	b.once("env", "CGO_ENABLED=0", "go", "build", "-C", tree, "-o", dir, "./cmd/zizu", "./bench/reads")
	return build{dir + "zizu", dir + "reads"}
}

func (b *bench) measureBuild(tools build, file string) (c buildCosts) {
	path := b.path("table.zizu")
	c.encode = b.best(path, tools.zizu, "encode", file, "-o", path)
	c.bytes = b.size(path)
	c.decode = b.best("", tools.zizu, "decode", path)
	c.decodeMB = b.resident(tools.zizu, "decode", path)

	b.once(tools.reads, path)
	var held float64
	_, err := fmt.Sscan(b.read(b.path("stdout")), &c.first, &c.warm, &held)
	b.check(err)
	f := b.open(path)
	if b.err != nil {
		return c
	}
	defer f.Close()
	c.heldRow = held / float64(f.Len())
	return c
}
