//go:build unix

package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// A build is the command and the program in bench/reads, from one tree.
type build struct{ zizu, reads string }

// besideRelease measures this tree beside an earlier commit of the repository.
func (b *bench) besideRelease(commit string, files []string) {
	b.once("git", "rev-parse", "--show-toplevel")
	root := strings.TrimSpace(b.read(b.path("stdout")))
	ours := b.build(root, "ours")
	theirs := b.build(b.checkOut(root, commit), "theirs")

	printTable("Job | This tree | "+commit+" | Ratio", nil)
	b.raceInTurns("zizu --version", b.command("", ours.zizu, "--version"), b.command("", theirs.zizu, "--version"))
	for _, file := range files {
		b.compareBuilds(ours, theirs, file)
	}
}

// compareBuilds has each build write the table, and read its own file.
func (b *bench) compareBuilds(ours, theirs build, file string) {
	name := filepath.Base(file) + ": "
	numbers := func(job, unit string, now, old float64) {
		b.line(name+job, fmt.Sprintf(unit, now), fmt.Sprintf(unit, old), now/old)
	}
	now, old := b.path("ours.zizu"), b.path("theirs.zizu")
	b.raceInTurns(name+"encode", b.command(now, ours.zizu, "encode", file, "-o", now), b.command(old, theirs.zizu, "encode", file, "-o", old))
	numbers("size", "%.0f", float64(b.size(now)), float64(b.size(old)))
	b.raceInTurns(name+"decode", b.command("", ours.zizu, "decode", now), b.command("", theirs.zizu, "decode", old))
	numbers("decode, resident", "%.0f MB", b.resident(ours.zizu, "decode", now), b.resident(theirs.zizu, "decode", old))

	var ourReads, theirReads bestReads
	for range b.runs {
		ourReads.add(b, ours, now)
		theirReads.add(b, theirs, old)
	}
	numbers("a row among the first 1,000", "%.1f µs", ourReads.first/1000, theirReads.first/1000)
	numbers("a warm row", "%.0f ns", ourReads.warm, theirReads.warm)
	numbers("held when warm, bytes a row", "%.1f", ourReads.held, theirReads.held)
}

// bestReads is the least of what bench/reads has printed.
type bestReads struct{ first, warm, held float64 }

func (r *bestReads) add(b *bench, tools build, path string) {
	var next bestReads
	b.once(tools.reads, path)
	_, err := fmt.Sscan(b.read(b.path("stdout")), &next.first, &next.warm, &next.held)
	b.check(err)
	r.first = min(cmp.Or(r.first, next.first), next.first)
	r.warm = min(cmp.Or(r.warm, next.warm), next.warm)
	r.held = next.held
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
