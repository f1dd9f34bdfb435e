//go:build unix

package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/zizu-records/zizu/record"
)

// toParquet has DuckDB write a CSV file as Parquet, at its smallest setting.
const toParquet = `
const [from, to] = process.argv.slice(1).map(path => "'" + path.replaceAll("'", "''") + "'");
require("@duckdb/node-api").DuckDBInstance.create(":memory:", {autoinstall_known_extensions: "false"})
	.then(instance => instance.connect())
	.then(db => db.run("COPY (FROM read_csv(" + from + ", header = true, all_varchar = true, delim = ',', quote = '\"', escape = '\"')) TO " + to +
		" (FORMAT parquet, PARQUET_VERSION v2, COMPRESSION zstd, COMPRESSION_LEVEL 19)"));
`

// wholeTables measures format 2 on tables of many columns, beside the compressors and Parquet.
func (b *bench) wholeTables(files []string) {
	var sizes, speeds []string
	logSum := 0.0
	for _, file := range files {
		t := b.measureTable(file)
		if b.err != nil {
			return
		}
		mark := min(t.xz.bytes, t.bzip2)
		ratio := float64(t.ours) / float64(mark)
		logSum += math.Log(ratio)
		name := filepath.Base(file)
		sizes = append(sizes, fmt.Sprintf("| %s | %d × %d | %d | %d | %d | %d | %d | %.3f | %.3f | %d |", name, t.info.Rows, len(t.info.Columns),
			t.ours, t.format1, t.xz.bytes, t.bzip2, t.parquet, ratio, float64(t.ours)/float64(t.parquet), t.info.RecordBytes))
		speeds = append(speeds, fmt.Sprintf("| %s | %s, %.0f MB | %.2f | %.2f | %.2f | %s | %.2f | %s | %s | %s |", name,
			t.encode, t.encodeMB, t.encode.over(t.xz), t.encode.over(t.load), t.encode.over(t.encode1), t.decode, t.decode.over(t.gunzip),
			pair(t.reads.first, t.reads1.first), pair(t.reads.row, t.reads1.row), pair(t.reads.cell, t.reads1.cell)))
	}
	printTable("Table | Rows × columns | zizu | Format 1 | xz -9 | bzip2 -9 | Parquet | Over the better of xz and bzip2 | Over Parquet | Record", sizes)
	fmt.Printf("\nGeometric mean over the better of xz and bzip2: %.3f\n", math.Exp(logSum/float64(len(files))))
	printTable("Table | Encode | Over xz -9 | Over sqlite3 .import | Over format 1 | Decode | Over gzip -dc | "+
		"First row, and over format 1 | Warm row | Warm cell", speeds)
}

func pair(ours, format1 float64) string {
	return fmt.Sprintf("%.2f µs, %.2f", ours/1000, ours/format1)
}

// tableCosts is what one table takes. Names that end in 1 are for format 1.
type tableCosts struct {
	info                          *record.Info
	ours, format1, bzip2, parquet int64 // bytes
	encode, encode1, xz, load     cost
	decode, gunzip                cost
	encodeMB                      float64
	reads, reads1                 readCosts
}

func (b *bench) measureTable(file string) (t tableCosts) {
	ours, format1, db := b.path("table.zizu"), b.path("format1.zizu"), b.path("table.db")
	t.encode, t.load = b.inTurns(
		b.command(ours, b.zizu, "encode", file, "-o", ours),
		b.command(db, "sqlite3", db, ".import --csv "+strconv.Quote(file)+" t"))
	t.encode1 = b.best(format1, b.zizu, "encode", file, "--format-version", "1", "-o", format1)
	t.encodeMB = b.resident(b.zizu, "encode", file, "-o", "-")
	t.ours = b.size(ours)
	t.format1 = b.size(format1)

	t.xz = b.once("xz", "-9", "-c", file)
	if t.xz.wall < 10*time.Second {
		t.xz = b.best("", "xz", "-9", "-c", file)
	}
	t.bzip2 = b.once("bzip2", "-9", "-c", file).bytes
	b.once("node", "-e", toParquet, file, b.path("table.parquet"))
	t.parquet = b.size(b.path("table.parquet"))

	b.once("gzip", "-c", file)
	b.check(os.Rename(b.path("stdout"), b.path("table.gz")))
	t.decode, t.gunzip = b.inTurns(b.command("", b.zizu, "decode", ours), b.command("", "gzip", "-dc", b.path("table.gz")))
	t.info, t.reads = b.measureReads(ours)
	_, t.reads1 = b.measureReads(format1)
	return t
}

// readCosts is nanoseconds for a read at a random place.
type readCosts struct{ first, row, cell float64 }

func (b *bench) measureReads(path string) (*record.Info, readCosts) {
	const firstReads, warmReads = 100, 200_000
	f := b.open(path)
	if b.err != nil {
		return nil, readCosts{}
	}
	defer f.Close()
	order := rand.New(rand.NewPCG(1, 2)).Perm(f.Len())
	readRow := func(i int) error {
		_, err := f.Row(order[i%len(order)])
		return err
	}
	var c readCosts
	start := time.Now()
	for i := range firstReads {
		b.check(readRow(i))
	}
	c.first = float64(time.Since(start)) / firstReads
	c.row = b.perCall(warmReads, readRow)

	var buffer []byte
	columns := len(f.Schema().Columns)
	c.cell = b.perCall(warmReads, func(i int) (err error) {
		buffer, _, err = f.AppendCell(buffer[:0], order[i%len(order)], i%columns)
		return err
	})
	return f.Info(), c
}
