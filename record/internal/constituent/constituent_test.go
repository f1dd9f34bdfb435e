package constituent

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// nominateMany is Cooper's other search, whose carrier holds many constituents:
// here a stack of the places of its ones, each with whether x has all up to it.
func nominateMany(constituents []uint32, x Key) (nominee int) {
	type one struct {
		place  uint32
		allInX bool
	}
	var space [blockEntries + 1]one
	carrier := space[:0]
	for m := 1; m < len(constituents); m++ {
		d := constituents[m]
		for len(carrier) > 0 && carrier[len(carrier)-1].place >= d {
			carrier = carrier[:len(carrier)-1]
		}
		allInX := (len(carrier) == 0 || carrier[len(carrier)-1].allInX) && x.bit(d)
		if carrier = append(carrier, one{d, allInX}); allInX {
			nominee = m
		}
	}
	return nominee
}

func constituentsOf(keys []Key) []uint32 {
	constituents := make([]uint32, len(keys))
	for m := 1; m < len(keys); m++ {
		constituents[m] = uint32(common(keys[m-1], keys[m]))
	}
	return constituents
}

// universe is in order, and has NULL, the empty value, NUL, prefixes and a duplicate.
func universe() []Key {
	keys := []Key{{Null: true}}
	for _, s := range []string{"", "\x00", "\x00\x00", "\x00\xff", "\x01", "a", "a", "a\x00", "aa", "ab", "b", "\x80", "\xff", "\xff\xff"} {
		keys = append(keys, Key{Data: []byte(s)})
	}
	return keys
}

func TestCommonCountsEqualLeadingBits(t *testing.T) {
	for _, a := range universe() {
		for _, b := range universe() {
			n := 0
			for n < max(a.size(), b.size()) && a.bit(uint32(n)) == b.bit(uint32(n)) {
				n++
			}
			if common(a, b) != n || (compare(a, b) < 0) != b.bit(uint32(n)) {
				t.Errorf("%+v and %+v: common %d, order %d; the bits first differ at %d", a, b, common(a, b), compare(a, b), n)
			}
		}
	}
}

func TestBothSearchesOnEverySubset(t *testing.T) {
	all := universe()
	for subset := uint(1); subset < 1<<len(all); subset++ {
		var keys []Key
		for rest := subset; rest != 0; rest &= rest - 1 {
			keys = append(keys, all[bits.TrailingZeros(rest)])
		}
		constituents := constituentsOf(keys)
		for _, x := range all {
			one, many := nominate(constituents, x), nominateMany(constituents, x)
			want := slices.IndexFunc(keys, func(k Key) bool { return common(k, x) >= x.size()-1 && k.Null == x.Null })
			if one != many || want >= 0 && one != want {
				t.Fatalf("%+v among %+v: the searches nominate %d and %d; the first key that begins with it is %d", x, keys, one, many, want)
			}
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	keys := make([]Key, 1<<14)
	for i := range keys {
		keys[i].Data = fmt.Appendf(nil, "中山路%d巷%d號", random.IntN(300), random.IntN(300))
	}
	slices.SortFunc(keys, compare)
	constituents := constituentsOf(keys)
	for name, search := range map[string]func([]uint32, Key) int{"one-constituent": nominate, "many-constituent": nominateMany} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				i := random.IntN(len(keys))
				search(constituents[i-i%blockEntries:][:blockEntries], keys[i])
			}
		})
	}
}
