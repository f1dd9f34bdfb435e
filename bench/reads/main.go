// Reads times random reads of a .zizu file's rows. The benchmark builds it twice, with
// this tree and with the last release, so it may use only the released API.
//
//	reads FILE.zizu
//
// It prints three numbers: the nanoseconds of a read among the first thousand after
// opening, those of a warm read, and the bytes of heap that the warm file holds for each row.
package main

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"time"

	"github.com/zizu-records/zizu/record"
)

const (
	firstReads  = 1000
	firstTrials = 20
	warmReads   = 1_000_000
	warmTrials  = 4
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: reads FILE.zizu")
	}
	first, warm, held, err := measure(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(first, warm, held)
}

func measure(path string) (first, warm, held float64, err error) {
	first = math.Inf(1)
	for trial := range uint64(firstTrials) {
		f, err := record.Open(path)
		if err != nil {
			return 0, 0, 0, err
		}
		took, err := timeReads(f, randomRows(f, firstReads, trial))
		f.Close()
		if err != nil {
			return 0, 0, 0, err
		}
		first = min(first, took)
	}

	before := heapBytes()
	f, err := record.Open(path)
	if err != nil {
		return 0, 0, 0, err
	}
	defer f.Close()
	warm = math.Inf(1)
	for trial := range uint64(warmTrials) { // the first is the slowest, and warms the file
		took, err := timeReads(f, randomRows(f, warmReads, trial))
		if err != nil {
			return 0, 0, 0, err
		}
		warm = min(warm, took)
	}
	return first, warm, float64(heapBytes()-before) / float64(f.Len()), nil
}

func randomRows(f *record.File, n int, seed uint64) []int {
	random := rand.New(rand.NewPCG(seed, 2))
	order := make([]int, n)
	for i := range order {
		order[i] = random.IntN(f.Len())
	}
	return order
}

// timeReads returns the nanoseconds that a row takes. A table of one column is read
// by cell, which allocates nothing.
func timeReads(f *record.File, order []int) (nanoseconds float64, err error) {
	oneColumn := len(f.Schema().Columns) == 1
	var cell []byte
	start := time.Now()
	for _, row := range order {
		if oneColumn {
			cell, _, err = f.AppendCell(cell[:0], row, 0)
		} else {
			_, err = f.Row(row)
		}
		if err != nil {
			return 0, err
		}
	}
	return float64(time.Since(start)) / float64(len(order)), nil
}

func heapBytes() uint64 {
	runtime.GC()
	runtime.GC() // the first only moves pooled buffers aside
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}
