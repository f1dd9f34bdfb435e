//go:build unix

package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/zizu-records/zizu/internal/query"
	"github.com/zizu-records/zizu/record"
)

// queries measures SQL on a .zizu file beside SQL on the table that it decodes to. Both go
// through the same driver in this process, and open their file afresh. Neither has an index.
func (b *bench) queries(t *table) {
	file, db := b.path("t.zizu"), b.path("t.db")
	b.once(b.zizu, "encode", t.path, "-f", "-o", file)
	b.once(b.zizu, "decode", file, "-f", "-o", db, "--to-table", "t")

	first, widest := quote(t.names[0], `"`), quote(t.names[t.widest], `"`)
	value := t.columns[t.widest][t.rows/2]
	piece := middleOf(value)
	printTable("Query | zizu | Peer | Ratio", nil)
	for _, statement := range []string{
		"SELECT " + first + ", count(*) FROM t GROUP BY 1",
		"SELECT " + widest + ", count(*) FROM t GROUP BY 1",
		"SELECT count(*) FROM t WHERE " + first + " = " + quote(t.columns[0][t.rows/2], "'"),
		"SELECT count(*) FROM t WHERE " + widest + " = " + quote(value, "'"),
		"SELECT count(*) FROM t WHERE " + widest + " LIKE " + quote("%"+piece+"%", "'"),
	} {
		var ours, theirs answer
		b.raceInTurns(statement, b.timeAnswer(&ours, askZizu, file, statement), b.timeAnswer(&theirs, askSQLite, db, statement))
		if ours != theirs {
			b.check(fmt.Errorf("%s: zizu answers %v, and SQLite %v", statement, ours, theirs))
		}
	}
	b.raceInTurns("find --contains --count "+piece+", grep -cF",
		b.command("", b.zizu, "find", file, fmt.Sprintf("#%d=%s", t.widest+1, piece), "--contains", "--count"),
		b.command("", "grep", "-cF", "-e", piece, t.path))
}

func quote(text, mark string) string { return mark + strings.ReplaceAll(text, mark, mark+mark) + mark }

// middleOf returns three characters from the middle of text, or all if it has fewer.
func middleOf(text string) string {
	characters := []rune(text)
	start := max(len(characters)/2-1, 0)
	return string(characters[start:min(start+3, len(characters))])
}

// An answer sums a result up: its number of rows, and the count that ends the last one.
type answer struct {
	rows      int
	lastCount string
}

// timeAnswer returns a measurement of a query, which leaves its answer in a.
func (b *bench) timeAnswer(a *answer, ask func(path, statement string) (answer, error), path, statement string) func() cost {
	return func() cost {
		var err error
		start := time.Now()
		*a, err = ask(path, statement)
		b.check(err)
		return cost{wall: time.Since(start)}
	}
}

func askZizu(path, statement string) (a answer, err error) {
	f, err := record.Open(path)
	if err != nil {
		return a, err
	}
	defer f.Close()
	result, err := query.Run(context.Background(), statement, []query.Table{{Name: "t", File: f}})
	if err != nil {
		return a, err
	}
	defer result.Close()
	for {
		row, err := result.Read()
		if errors.Is(err, io.EOF) {
			return a, nil
		}
		if err != nil {
			return a, err
		}
		a.rows++
		a.lastCount = string(row.Values[len(row.Values)-1].Data)
	}
}

func askSQLite(path, statement string) (a answer, err error) {
	db, err := sql.Open("sqlite", path)
	if err != nil {
		return a, err
	}
	defer db.Close()
	result, err := db.Query(statement)
	if err != nil {
		return a, err
	}
	defer result.Close()
	cells := []any{&a.lastCount}
	if strings.Contains(statement, "GROUP BY") {
		cells = []any{new(sql.RawBytes), &a.lastCount}
	}
	for result.Next() {
		a.rows++
		if err := result.Scan(cells...); err != nil {
			return a, err
		}
	}
	return a, result.Err()
}
