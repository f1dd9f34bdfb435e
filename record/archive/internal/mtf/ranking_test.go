package mtf

import (
	"slices"
	"testing"
)

func TestPromote(t *testing.T) {
	// The heaps hold the ranks 0, 1-3 and 4-10.
	tests := []struct {
		name    string
		variant Variant
		ranks   []int
		want    []int32
	}{
		{"a list shifts every symbol", List, []int{5}, []int32{5, 0, 1, 2, 3, 4, 6}},
		{"heaps shift one path", Front, []int{6}, []int32{6, 0, 2, 1, 3, 5, 4}},
		{"leaves take turns", Front, []int{4, 4}, []int32{3, 4, 0, 1, 2, 5, 6}},
		{"MTF-1 stops at rank 1", MTF1, []int{2}, []int32{0, 2, 1, 3, 4, 5, 6}},
		{"MTF-1 goes on from there", MTF1, []int{0, 1}, []int32{1, 0, 2, 3, 4, 5, 6}},
		{"MTF-2 spares a front just used", MTF2, []int{0, 1}, []int32{0, 1, 2, 3, 4, 5, 6}},
		{"MTF-2 takes an idle front", MTF2, []int{0, 1, 1}, []int32{1, 0, 2, 3, 4, 5, 6}},
		{"halfway halves the heap", Halfway, []int{5}, []int32{0, 5, 2, 1, 3, 4, 6}},
	}
	for _, test := range tests {
		r := newRanking(test.variant, len(test.want))
		for _, rank := range test.ranks {
			r.promote(rank)
		}
		if !slices.Equal(r.symbols, test.want) {
			t.Errorf("%s: got %v, want %v", test.name, r.symbols, test.want)
		}
	}
}
