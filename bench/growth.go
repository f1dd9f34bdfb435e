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
	b.heading("Job | Small | Large | Ratio")
	pair := func(name string, small, large cost) { b.line(name, small.String(), large.String(), large.over(small)) }

	pair("encode 10 and 40 values of 1 MiB", encode(b.noise(10, 1<<20/3)), encode(b.noise(40, 1<<20/3)))
	pair("encode 250,000 and 1,000,000 values of 12 random characters", encode(b.noise(250_000, 12)), encode(b.noise(1_000_000, 12)))
	small, large := b.generate("small.csv", 1_000_000), b.generate("large.csv", 10_000_000)
	pair("encode 1 and 10 million generated rows", encode(small), encode(large))
	pair("zizu --version, and get one row of 10 million", b.best("", b.zizu, "--version"), b.best("", b.zizu, "get", out, "7654321"))
	fmt.Printf("\nPeak memory with 10 million rows: get %.0f MB, encode %.0f MB.\n",
		b.resident(b.zizu, "get", out, "7654321"), b.resident(b.zizu, "encode", large, "-o", "-"))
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
