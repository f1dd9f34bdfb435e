//go:build unix

// Bench measures zizu beside its peers in one run, and prints Markdown tables.
//
//	go run ./bench [-tables | -query | -diff | -postgres | -scale | -release COMMIT | -paper COLUMN] [FILE.csv ...]
//
// The files must be UTF-8 CSV with a header. With none, it generates a table.
// It needs the commands marisa-build, marisa-benchmark, sqlite3, gzip, bzip2,
// zstd, xz, grep and GNU time, and for -tables, node with DuckDB's package in its
// NODE_PATH. .ci/install provides them. It should have the machine to itself.
package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

func main() {
	b := new(bench)
	flag.IntVar(&b.runs, "runs", 3, "take the best of this many runs")
	flag.IntVar(&b.rows, "rows", 200_000, "rows to generate when no file is given")
	flag.BoolVar(&b.tables, "tables", false, "measure whole tables instead: format 2 beside xz, bzip2 and Parquet")
	flag.BoolVar(&b.query, "query", false, "measure zizu query and find --contains instead, beside SQLite and grep")
	flag.StringVar(&b.release, "release", "", "measure this tree beside an earlier `commit` instead")
	flag.BoolVar(&b.diff, "diff", false, "measure zizu diff instead, beside sort and diff")
	flag.BoolVar(&b.postgres, "postgres", false, "measure a load into PostgreSQL instead, beside psql")
	flag.BoolVar(&b.scale, "scale", false, "measure growth instead: ten times the rows or the columns, and hard columns")
	flag.StringVar(&b.names, "paper", "", "rerun the 1978 experiment instead, on this `column` of names")
	flag.Parse()
	if err := b.main(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// A bench holds its first error, and does nothing more once it has one.
type bench struct {
	dir, zizu     string
	runs, rows    int
	tables, scale bool
	diff, query   bool
	release       string // a commit
	postgres      bool
	names         string // the column for the paper's experiment
	err           error
}

func (b *bench) main(files []string) (err error) {
	for _, tool := range []string{"marisa-build", "marisa-benchmark", "sqlite3", "gzip", "bzip2", "zstd", "xz", "grep", "time"} {
		if _, err := exec.LookPath(tool); err != nil {
			return fmt.Errorf("%w\nOn Debian, .ci/install provides it", err)
		}
	}
	if b.dir, err = os.MkdirTemp("", "zizu-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	b.zizu = b.path("zizu")
	b.once("env", "CGO_ENABLED=0", "go", "build", "-o", b.zizu, "github.com/zizu-records/zizu/cmd/zizu")
	fmt.Printf("%s/%s, %d cores, %s; wall time, best of %d\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version(), b.runs)
	if b.scale {
		b.growth()
		return b.err
	}
	if len(files) == 0 {
		files = []string{b.generate("generated.csv", b.rows, b.tables)}
	}
	switch {
	case b.diff:
		b.differences(files)
	case b.postgres:
		b.loads(files)
	case b.tables:
		b.wholeTables(files)
	case b.release != "":
		b.besideRelease(b.release, files)
	default:
		b.eachInMemory(files)
	}
	return b.err
}

// eachInMemory runs the measurements that need a table's values.
func (b *bench) eachInMemory(files []string) {
	for _, file := range files {
		t := b.load(file)
		if b.err != nil {
			break
		}
		fmt.Printf("\n## %s: %d rows\n", filepath.Base(file), t.rows)
		switch {
		case b.names != "":
			b.paper(t, b.names)
		case b.query:
			b.queries(t)
		default:
			b.compare(t)
		}
	}
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) check(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *bench) generate(name string, rows int, wide bool) string {
	b.once(b.zizu, "sample", "--rows", strconv.Itoa(rows), "--wide="+strconv.FormatBool(wide), "-f", "-o", b.path(name))
	return b.path(name)
}

// printTable prints lines under headings that are parted by bars. All but the first column are numbers.
func printTable(headings string, lines []string) {
	fmt.Printf("\n| %s |\n|---|%s\n", headings, strings.Repeat("--:|", strings.Count(headings, "|")))
	for _, line := range lines {
		fmt.Println(line)
	}
}

func (b *bench) line(name, first, second string, ratio float64) {
	if b.err == nil {
		fmt.Printf("| %s | %s | %s | %.2f |\n", name, first, second, ratio)
	}
}

// raceInTurns measures two jobs, and prints their line.
func (b *bench) raceInTurns(name string, ours, theirs func() cost) {
	bestOurs, bestTheirs := b.inTurns(ours, theirs)
	b.race(name, bestOurs, bestTheirs)
}

func (b *bench) race(name string, ours, theirs cost) {
	b.line(name, ours.String(), theirs.String(), ours.over(theirs))
}
