package record

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/zizu-records/zizu/record/rows"
)

// mixedLengths has phrases of each form in which the cache keeps them: short ones, long ones
// that share their starts, and ones too long for a one-byte size.
func mixedLengths(n int) table {
	random := rand.New(rand.NewPCG(1, 2))
	tb := table{schema: rows.NewSchema("short", "shared", "long")}
	for i := range n {
		shared := fmt.Sprintf("臺北市中山區%s路%d號", []string{"中山", "中正", "民生東"}[i%3], random.IntN(n))
		long := strings.Repeat("長", 80+i%10) + fmt.Sprint(random.IntN(n))
		tb.rows = append(tb.rows, rows.Strings(fmt.Sprint(random.IntN(n)), shared, long))
	}
	return tb
}

func TestAnyCacheLimitGivesTheSameRows(t *testing.T) {
	tb := mixedLengths(600)
	for _, layout := range layouts {
		for _, version := range []int{1, 2} {
			data := encodeTable(t, tb, Options{Tables: layout, Length: 1, FormatVersion: version})
			for _, limit := range []int64{0, 3000, 1 << 30} {
				f := openSound(t, data)
				f.SetCacheLimit(limit)
				wantTable(t, f, tb)
				if got := f.CacheBytes(); got > limit || got == 0 && limit == 1<<30 {
					t.Errorf("%s, format %d: the cache holds %d bytes under a limit of %d", layout, version, got, limit)
				}
			}
		}
	}
}

func TestAFirstReadKeepsNothing(t *testing.T) {
	f, err := OpenBytes(encodeTable(t, mixedLengths(600), Options{Length: 1}))
	if err != nil {
		t.Fatal(err)
	}
	for read := 1; read <= 10; read++ {
		if _, err := f.Cell(7, 1); err != nil {
			t.Fatal(err)
		}
		if held := f.CacheBytes(); read == 1 && held > 0 || read == 10 && held == 0 {
			t.Errorf("after read %d the cache holds %d bytes", read, held)
		}
	}
}

func TestALowerLimitEmptiesTheCacheBesideReads(t *testing.T) {
	tb := mixedLengths(600)
	f := openSound(t, encodeTable(t, tb, Options{Length: 1}))
	var readers sync.WaitGroup
	for seed := range uint64(3) {
		readers.Go(func() {
			random := rand.New(rand.NewPCG(seed, 2))
			for range 1500 {
				i := random.IntN(len(tb.rows))
				if got, err := f.Row(i); err != nil || !sameRow(got, tb.rows[i]) {
					t.Errorf("Row(%d) = %q, %v; want %q", i, got, err, tb.rows[i])
					return
				}
				if i%50 == 0 {
					f.SetCacheLimit(random.Int64N(50_000))
				}
			}
		})
	}
	readers.Wait()
	f.SetCacheLimit(0)
	if held := f.CacheBytes(); held != 0 {
		t.Errorf("the cache holds %d bytes under a limit of 0", held)
	}
}

func TestAppendCellLeavesTheRestOfItsBuffer(t *testing.T) {
	tb := mixedLengths(200)
	f := openSound(t, encodeTable(t, tb, Options{}))
	for row := range tb.rows {
		for column := range tb.schema.Columns {
			buffer := bytes.Repeat([]byte{'.'}, 400)
			cell, _, err := f.AppendCell(buffer[:0], row, column)
			if rest := buffer[len(cell):]; err != nil || len(bytes.Trim(rest, ".")) > 0 {
				t.Fatalf("AppendCell(%d, %d) left %q behind the cell, %v", row, column, rest, err)
			}
		}
	}
}
