//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"unicode/utf8"
)

// growth shows how time and memory follow the size of a table.
func (b *bench) growth() {
	out := b.path("out.zizu")
	encode := func(path string) cost { return b.best(out, b.zizu, "encode", path, "-o", out) }
	printTable("Job | Small | Large | Ratio", nil)
	compare := func(name string, small, large cost) { b.line(name, small.String(), large.String(), large.over(small)) }

	compare("encode 10 and 40 values of 1 MiB", encode(b.noise(10, 1<<20/3)), encode(b.noise(40, 1<<20/3)))
	compare("encode 250,000 and 1,000,000 values of 12 random characters", encode(b.noise(250_000, 12)), encode(b.noise(1_000_000, 12)))
	compare("encode 200 and 2,000 columns of 5,000 rows", encode(b.manyColumns(200)), encode(b.manyColumns(2000)))
	compare("encode 200,000 and 2 million rows of 18 columns", encode(b.generate("small.csv", 200_000, true)), encode(b.generate("large.csv", 2_000_000, true)))
	small, large := b.generate("small.csv", 1_000_000, false), b.generate("large.csv", 10_000_000, false)
	compare("encode 1 and 10 million generated rows", encode(small), encode(large))
	compare("zizu --version, and get one row of 10 million", b.best("", b.zizu, "--version"), b.best("", b.zizu, "get", out, "7654321"))
	fmt.Printf("\nPeak memory with 10 million rows: get %.0f MB, encode %.0f MB.\n",
		b.resident(b.zizu, "get", out, "7654321"), b.resident(b.zizu, "encode", large, "-o", "-"))
}

// manyColumns writes a table in which two columns in three depend on the one before.
func (b *bench) manyColumns(columns int) string {
	const rows = 5000
	random := rand.New(rand.NewPCG(1, 2))
	var text []byte
	for column := range columns {
		text = fmt.Appendf(text, "c%d,", column)
	}
	for range rows {
		text[len(text)-1] = '\n'
		value := 0
		for column := range columns {
			value = value/4 + random.IntN(2)
			if column%3 == 0 {
				value = random.IntN(500)
			}
			text = fmt.Appendf(text, "%d,", value)
		}
	}
	text[len(text)-1] = '\n'
	b.check(os.WriteFile(b.path("columns.csv"), text, 0o600))
	return b.path("columns.csv")
}

// noise writes a column of values that are random Chinese characters.
func (b *bench) noise(rows, length int) string {
	random := rand.New(rand.NewPCG(1, 2))
	text := []byte("noise\n")
	for range rows {
		for range length {
			text = utf8.AppendRune(text, 0x4E00+random.Int32N(20_000))
		}
		text = append(text, '\n')
	}
	b.check(os.WriteFile(b.path("noise.csv"), text, 0o600))
	return b.path("noise.csv")
}
