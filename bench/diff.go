//go:build unix

package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

const edits = 100

// differences measures zizu diff beside sort and diff, on each file and a shuffled copy with some edits.
func (b *bench) differences(files []string) {
	var lines []string
	for _, file := range files {
		older, newer := b.path("old.csv"), b.path("new.csv")
		rows := b.writeReleases(file, older, newer)
		// Both kinds of diff exit with 1 when they find differences.
		peer := b.best("", "sh", "-c", `export LC_ALL=C; sort "$1" > "$1.sorted" && sort "$2" > "$2.sorted" && diff "$1.sorted" "$2.sorted"; test $? = 1`, "sh", older, newer)
		for _, way := range []struct {
			name  string
			flags []string
			want  changeCounts
		}{
			{"by key", []string{"--key", "#1"}, changeCounts{Changed: edits, Same: rows - edits}},
			{"as bags", nil, changeCounts{Added: edits, Removed: edits, Same: rows - edits}},
		} {
			command := append([]string{"sh", "-c", `"$@"; test $? = 1`, "sh", b.zizu, "diff", older, newer, "--json"}, way.flags...)
			ours := b.best("", command...)
			b.wantCounts(way.want)
			lines = append(lines, fmt.Sprintf("| %s, %s | %d | %s | %s | %.2f | %.0f MB |", filepath.Base(file), way.name, rows, ours, peer, ours.over(peer), b.resident(command...)))
		}
	}
	if b.err == nil {
		printTable("Table | Rows | zizu diff | sort and diff | Ratio | Memory", lines)
	}
}

type changeCounts struct{ Added, Removed, Changed, Same int }

// wantCounts checks what the last command printed.
func (b *bench) wantCounts(want changeCounts) {
	var got changeCounts
	b.check(json.Unmarshal([]byte(b.read(b.path("stdout"))), &got))
	if got != want {
		b.check(fmt.Errorf("zizu diff found %+v, and not %+v", got, want))
	}
}

// writeReleases writes a table with a serial number before each row, for a key, and
// then a shuffled copy in which some cells are edited. It returns the count of rows.
func (b *bench) writeReleases(file, older, newer string) int {
	table, err := csv.NewReader(strings.NewReader(b.read(file))).ReadAll()
	b.check(err)
	if len(table) <= edits {
		b.check(fmt.Errorf("%s has too few rows for %d edits", file, edits))
		return 0
	}
	for i, row := range table {
		table[i] = append([]string{"n" + strconv.Itoa(i)}, row...)
	}
	b.writeCSV(older, table)
	rows := table[1:]
	random := rand.New(rand.NewPCG(19, 78))
	random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	for i := range edits {
		row := rows[i*len(rows)/edits]
		row[1+random.IntN(len(row)-1)] += "改"
	}
	b.writeCSV(newer, table)
	return len(rows)
}

func (b *bench) writeCSV(path string, table [][]string) {
	f, err := os.Create(path)
	b.check(err)
	if err == nil {
		b.check(csv.NewWriter(f).WriteAll(table))
		b.check(f.Close())
	}
}
