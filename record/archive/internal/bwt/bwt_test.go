package bwt

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/archive/internal/arith"
)

// checkTransform compares the sort with its definition, and inverts the transform.
func checkTransform(t *testing.T, text []uint16, symbols int) {
	t.Helper()
	got, want := make([]int32, len(text)), make([]int32, len(text))
	for i := range want {
		want[i] = int32(i)
	}
	slices.SortFunc(want, func(a, b int32) int { return slices.Compare(text[a:], text[b:]) })
	if sortSuffixes(text, got, symbols); !slices.Equal(got, want) {
		t.Fatalf("%d symbols from %v: suffixes out of order", len(text), text[:min(len(text), 20)])
	}
	column, starts := transform(text, symbols)
	var back []uint16
	for piece := range invert(column, starts, symbols) {
		back = append(back, piece...)
	}
	if !slices.Equal(back, text) {
		t.Fatalf("%d symbols from %v: the inverse differs", len(text), text[:min(len(text), 20)])
	}
}

func TestEverySmallText(t *testing.T) {
	const symbols = 3
	var extend func(text []uint16)
	extend = func(text []uint16) {
		for s := range uint16(symbols) {
			longer := append(slices.Clip(text), s)
			if checkTransform(t, longer, symbols); len(longer) < 9 {
				extend(longer)
			}
		}
	}
	extend(nil)
}

// A Fibonacci word makes the sort recurse as deeply as it can.
func TestFibonacciWord(t *testing.T) {
	a, b := []uint16{1}, []uint16{1, 0}
	for len(b) < 4000 {
		a, b = b, slices.Concat(b, a)
	}
	checkTransform(t, b, 2)
}

func TestLaneBoundaries(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{laneSize - 1, laneSize, laneSize + 1, pieceSize / 2, pieceSize + 1} {
		text, symbols := make([]uint16, n), min(n, maxSymbols)
		for i, place := range r.Perm(n) {
			text[i] = uint16(place % symbols)
		}
		checkTransform(t, text, symbols)
	}
}

func TestPapersExample(t *testing.T) {
	a, text := parse([]byte("abraca"), singleBytes)
	column, starts := transform(text, len(a.chars))
	var got []rune
	for _, s := range column {
		got = append(got, a.chars[s])
	}
	if string(got) != "caraab" || starts[0] != 1 {
		t.Errorf("got %q and row %d, want caraab and row 1", string(got), starts[0])
	}
}

func TestDetect(t *testing.T) {
	noise := make([]byte, 4000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	tests := []struct {
		name, data string
		want       script
	}{
		{"ASCII", "name,address", singleBytes},
		{"UTF-8", "姓名,地址", utf8Bytes},
		{"UTF-8 of two bytes", "café crème", utf8Bytes},
		{"Big5", "\xa9m\xa6W,\xa6a\xa7}", doubleBytes},
		{"user-defined Big5", "\x81\x40\xfa\x40\xfe\xfe", doubleBytes},
		{"Big5 after much ASCII", strings.Repeat("x", 1<<20) + strings.Repeat("\xa6a\xa7}", 1<<14), doubleBytes},
		{"Windows-1252", "caf\xe9 cr\xe8me", singleBytes},
		{"noise", string(noise), singleBytes},
	}
	for _, test := range tests {
		if got := detect([]byte(test.data)); got != test.want {
			t.Errorf("%s: script %d, want %d", test.name, got, test.want)
		}
	}
}

func TestLargestAlphabet(t *testing.T) {
	for count, want := range map[rune]script{maxSymbols: utf8Bytes, maxSymbols + 1: singleBytes} {
		var block []byte
		for c := range count {
			block = utf8Bytes.append(block, 0x20000+c)
		}
		if a, _ := parse(block, utf8Bytes); a.script != want {
			t.Errorf("%d characters: script %d, want %d", count, a.script, want)
		}
		if got, ok := (Codec{}).Decode(Codec{}.Encode(block), len(block)); !ok || !bytes.Equal(got, block) {
			t.Errorf("%d characters do not come back", count)
		}
	}
}

// Zeros ask for the most lopsided split every time.
func TestNoInputMakesATreeDeep(t *testing.T) {
	nodes, root := codeTree(arith.NewDecoder(nil), nil, maxSymbols)
	depth := 0
	for at := root; at != 0; at = nodes[at].child[0] {
		depth++
	}
	if depth < freeDepth || depth > freeDepth+16 {
		t.Errorf("depth %d, want %d to %d", depth, freeDepth, freeDepth+16)
	}
}
