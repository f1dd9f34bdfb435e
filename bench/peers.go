//go:build unix

package main

import (
	"bytes"
	"database/sql"
	"encoding/csv"
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"

	_ "modernc.org/sqlite"

	"github.com/zizu-records/zizu/record"
)

// A table is a CSV file in memory. Reads and lookups use its widest column.
type table struct {
	path    string
	rows    int
	names   []string
	columns [][]string
	widest  int
}

func (b *bench) load(path string) *table {
	lines, err := csv.NewReader(strings.NewReader(b.read(path))).ReadAll()
	if b.check(err); len(lines) < 2 {
		b.check(errors.New(path + " has no rows"))
		return nil
	}
	t := &table{path: path, rows: len(lines) - 1, names: lines[0], columns: make([][]string, len(lines[0]))}
	sizes := make([]int, len(t.names))
	for _, line := range lines[1:] {
		for i, cell := range line {
			t.columns[i] = append(t.columns[i], cell)
			if sizes[i] += len(cell); sizes[i] > sizes[t.widest] {
				t.widest = i
			}
		}
	}
	return t
}

// writeColumn writes a column as lines, in which marisa must find no tab or line break.
func (b *bench) writeColumn(values []string) string {
	var text bytes.Buffer
	plain := strings.NewReplacer("\n", " ", "\r", " ", "\t", " ")
	for _, v := range values {
		text.WriteString(plain.Replace(v) + "\n")
	}
	b.check(os.WriteFile(b.path("column"), text.Bytes(), 0o600))
	return b.path("column")
}

func (b *bench) compare(t *table) {
	learned, even, db := b.path("learned.zizu"), b.path("even.zizu"), b.path("table.db")
	encode := b.best(learned, b.zizu, "encode", t.path, "-o", learned)
	encodeEven := b.best(even, b.zizu, "encode", t.path, "--method", "even", "-o", even)
	load := b.best(db, "sqlite3", db, ".import --csv "+strconv.Quote(t.path)+" t")
	bzip2 := b.best("", "bzip2", "-9", "-c", t.path)
	gzip := b.once("gzip", "-9", "-c", t.path)
	b.check(os.Rename(b.path("stdout"), b.path("table.gz")))

	printTable("Layout | Bytes | Bytes a row | Against zizu", nil)
	ours := b.size(learned)
	size := func(name string, n int64) {
		b.line(name, strconv.FormatInt(n, 10), fmt.Sprintf("%.2f", float64(n)/float64(t.rows)), float64(n)/float64(ours))
	}
	size("zizu", ours)
	size("zizu --format-version 1", b.once(b.zizu, "encode", t.path, "--format-version", "1", "-o", "-").bytes)
	size("zizu --method even", b.size(even))
	for _, flags := range []string{"--tables trie", "--tables plain", "--method even --tables plain", "--method partitioned"} {
		size("zizu "+flags, b.once(append([]string{b.zizu, "encode", t.path, "-o", "-"}, strings.Fields(flags)...)...).bytes)
	}
	size("marisa, with row maps", b.marisaBytes(t))
	size("sqlite3", b.size(db))
	size("CSV", b.size(t.path))
	size("gzip -9", gzip.bytes)
	size("zstd -19", b.once("zstd", "-19", "-c", t.path).bytes)
	size("bzip2 -9", bzip2.bytes)
	size("xz -9", b.once("xz", "-9", "-c", t.path).bytes)

	printTable("Job | zizu | Peer | Ratio", nil)
	b.race("encode, bzip2 -9", encode, bzip2)
	b.race("encode --method even, sqlite3 .import", encodeEven, load)
	b.raceInTurns("decode, gzip -dc", b.command("", b.zizu, "decode", learned), b.command("", "gzip", "-dc", b.path("table.gz")))
	b.race("audit, zizu encode", b.once(b.zizu, "audit", t.path, "--json"), encode)
	value := t.columns[t.widest][t.rows/2]
	b.race("find with no index, grep -Fx", b.best("", b.zizu, "find", learned, fmt.Sprintf("#%d=%s", t.widest+1, value)),
		b.best("", "grep", "-Fx", "-e", value, b.writeColumn(t.columns[t.widest])))
	b.raceReads(t, learned)
	b.raceLookups(t, db)
	fmt.Printf("\nPeak memory: encode %.0f MB, audit %.0f MB.\n",
		b.resident(b.zizu, "encode", t.path, "-o", "-"), b.resident(b.zizu, "audit", t.path, "--json"))
}

// marisaBytes gives each column a dictionary at marisa's best setting, and a
// bit-packed map from rows to its keys.
func (b *bench) marisaBytes(t *table) (total int64) {
	for _, values := range t.columns {
		path, least := b.writeColumn(values), int64(0)
		for _, tries := range []string{"1", "2", "3", "5", "8"} {
			if n := b.once("marisa-build", "-n", tries, "-c", "1", path).bytes; least == 0 || n < least {
				least = n
			}
		}
		distinct := map[string]bool{}
		for _, v := range values {
			distinct[v] = true
		}
		total += least + int64(t.rows*bits.Len(uint(len(distinct)-1))+7)/8
	}
	return total
}

func (b *bench) open(path string) *record.File {
	f, err := record.Open(path)
	b.check(err)
	return f
}

func nanoseconds(x float64) string { return fmt.Sprintf("%.0f ns", x) }

// raceReads reads every row of a column in a random order, and so does marisa.
func (b *bench) raceReads(t *table, path string) {
	f := b.open(path)
	if b.err != nil {
		return
	}
	defer f.Close()
	order := rand.New(rand.NewPCG(1, 2)).Perm(t.rows)
	var buffer []byte
	ours := b.perCall(t.rows, func(i int) (err error) {
		buffer, _, err = f.AppendCell(buffer[:0], order[i], t.widest)
		return err
	})
	shuffled := make([]string, t.rows)
	for i, row := range order {
		shuffled[i] = t.columns[t.widest][row]
	}
	// With its default of three tries, the line is: 3, size, build, lookup, reverse lookup, …
	b.once("marisa-benchmark", "-N", "3", "-n", "3", "--print-time", b.writeColumn(shuffled))
	for line := range strings.Lines(b.read(b.path("stdout"))) {
		if fields := strings.Fields(line); len(fields) > 4 && fields[0] == "3" {
			if theirs, err := strconv.ParseFloat(fields[4], 64); err == nil { // a dash if it was too quick to time
				b.line("warm read of a cell, marisa reverse lookup", nanoseconds(ours), nanoseconds(theirs), ours/theirs)
			}
		}
	}
}

// raceLookups finds the rows that have some of the column's values.
func (b *bench) raceLookups(t *table, dbPath string) {
	const lookups = 20_000
	indexed, before := b.path("indexed.zizu"), b.size(dbPath)
	b.once(b.zizu, "encode", t.path, "--index", fmt.Sprint("#", t.widest+1), "-f", "-o", indexed)
	column := `"` + strings.ReplaceAll(t.names[t.widest], `"`, `""`) + `"`
	b.once("sqlite3", dbPath, "CREATE INDEX i ON t("+column+")")
	f := b.open(indexed)
	if b.err != nil {
		return
	}
	defer f.Close()
	db, err := sql.Open("sqlite", dbPath+"?_pragma=cache_size(-1000000)&_pragma=locking_mode(exclusive)")
	if b.check(err); err != nil {
		return
	}
	defer db.Close()
	query, err := db.Prepare("SELECT rowid FROM t WHERE " + column + " = ?")
	if b.check(err); err != nil {
		return
	}
	defer query.Close()

	value := func(i int) string { return t.columns[t.widest][i*7919%t.rows] }
	var found [2]int
	ours := b.perCall(lookups, func(i int) error {
		for row, err := range f.Find(t.widest, record.Query{Text: value(i)}) {
			if found[0] += row + 1; err != nil {
				return err
			}
		}
		return nil
	})
	theirs := b.perCall(lookups, func(i int) error {
		n, err := sumRowIDs(query, value(i))
		found[1] += n
		return err
	})
	if found[0] != found[1] {
		b.check(errors.New("zizu and SQLite found different rows"))
	}
	b.line("indexed lookup, prepared SQLite query", nanoseconds(ours), nanoseconds(theirs), ours/theirs)
	a, z := float64(f.Info().Columns[t.widest].IndexBytes)/float64(t.rows), float64(b.size(dbPath)-before)/float64(t.rows)
	b.line("index bytes a row, SQLite", fmt.Sprintf("%.2f", a), fmt.Sprintf("%.2f", z), a/z)
}

func sumRowIDs(query *sql.Stmt, value string) (sum int, err error) {
	rows, err := query.Query(value)
	if err != nil {
		return 0, err
	}
	defer rows.Close()
	for rows.Next() {
		var id int
		if err := rows.Scan(&id); err != nil {
			return 0, err
		}
		sum += id
	}
	return sum, rows.Err()
}
