//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/zizu-records/zizu/internal/pgtest"
)

// loads measures zizu beside psql's \copy, into and out of a server of the bench's own.
func (b *bench) loads(files []string) {
	server, err := pgtest.Launch()
	if b.check(err); err != nil {
		return
	}
	defer func() { b.check(server.Stop()) }()
	var lines []string
	for _, file := range files {
		lines = append(lines, b.measureLoad(server, file))
	}
	if b.err == nil {
		printTable(`Table | Load and check | psql \copy from | Ratio | Memory | Read | psql \copy to | Ratio`, lines)
	}
}

func (b *bench) measureLoad(server *pgtest.Server, file string) string {
	url := server.URL(pgtest.Database)
	psql := func(commands ...string) cost {
		args := []string{filepath.Join(server.Bin, "psql"), "-Xq", "-v", "ON_ERROR_STOP=1", url + "&client_encoding=UTF8"}
		for _, command := range commands {
			args = append(args, "-c", command)
		}
		return b.once(args...)
	}
	load := []string{b.zizu, "decode", file, "-o", url, "--to-table", "ours", "--force"}
	megabytes := b.resident(load...)
	psql("DROP TABLE IF EXISTS theirs", "CREATE TABLE theirs (LIKE ours)")

	// They take turns, each with an empty table and no writes left over from the other.
	var ours, theirs, oursOut, theirsOut cost
	for range b.runs {
		psql("DROP TABLE ours", "TRUNCATE theirs", "CHECKPOINT")
		ours = faster(ours, b.once(load...))
		psql("CHECKPOINT")
		theirs = faster(theirs, psql(fmt.Sprintf(`\copy theirs FROM '%s' CSV HEADER`, strings.ReplaceAll(file, "'", "''"))))
		oursOut = faster(oursOut, b.once(b.zizu, "decode", url, "--table", "ours"))
		theirsOut = faster(theirsOut, psql(`\copy ours TO pstdout CSV HEADER`))
	}
	return fmt.Sprintf("| %s | %s | %s | %.2f | %.0f MB | %s | %s | %.2f |", filepath.Base(file),
		ours, theirs, ours.over(theirs), megabytes, oursOut, theirsOut, oursOut.over(theirsOut))
}
