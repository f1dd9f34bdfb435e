package textlist

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// texts share long prefixes, hold NUL, and repeat.
func texts(n int, seed uint64) [][]byte {
	random := rand.New(rand.NewPCG(seed, 0))
	all := make([][]byte, n)
	for i := range all {
		all[i] = bytes.Repeat([]byte{0}, 7*random.IntN(4))
		for range random.IntN(12) {
			all[i] = append(all[i], []byte{0, 1, 0xFF}[random.IntN(3)])
		}
	}
	return all
}

func TestSortedEqualsTheStandardSort(t *testing.T) {
	for seed, n := range []int{0, 1, 2, 12, 13, 500, 40_000} {
		want := texts(n, uint64(seed))
		list := Generate(n, func(dst []byte, i int) []byte { return append(dst, want[i]...) })
		sorted, places := list.Sorted()
		slices.SortFunc(want, bytes.Compare)
		for i := range want {
			if !bytes.Equal(sorted.At(i), want[i]) || !bytes.Equal(sorted.At(int(places[i])), list.At(i)) {
				t.Fatalf("%d strings: number %d is %x, want %x, or its place is wrong", n, i, sorted.At(i), want[i])
			}
		}
	}
}

func TestSetNumbersByFirstAppearance(t *testing.T) {
	all := texts(20_000, 1)
	var single, batched Set
	ids, want := batched.AddAll(nil, all), map[string]uint32{}
	for i, text := range all {
		_, known := want[string(text)]
		if !known {
			want[string(text)] = uint32(len(want))
		}
		if id, added := single.Add(text); id != want[string(text)] || added == known || ids[i] != id {
			t.Fatalf("string %d got the numbers %d and %d, want %d", i, id, ids[i], want[string(text)])
		}
	}
}
