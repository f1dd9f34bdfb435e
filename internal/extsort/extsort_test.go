package extsort

import (
	"bytes"
	"context"
	"errors"
	"os"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/internal/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m) }

func sorted(ctx context.Context, budget int, items [][]byte) ([][]byte, error) {
	s := New(budget)
	defer s.Close()
	for _, item := range items {
		if err := s.Add(item); err != nil {
			return nil, err
		}
	}
	if err := s.Sort(ctx); err != nil {
		return nil, err
	}
	var got [][]byte
	c := s.Cursor(ctx)
	for ; c.Item() != nil; c.Next() {
		got = append(got, bytes.Clone(c.Item()))
	}
	return got, c.Err()
}

func TestOrderIsThatOfASortInMemory(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Zeros test the padding of short prefixes, and few letters make long ones equal.
		item := rapid.SliceOfN(rapid.SampledFrom([]byte{0, 0, 0, 1, 255}), 1, 12)
		items := rapid.SliceOfN(item, 0, 60).Draw(t, "items")
		budget := rapid.SampledFrom([]int{1, 100, 1 << 20}).Draw(t, "budget")
		got, err := sorted(t.Context(), budget, items)
		want := slices.SortedFunc(slices.Values(items), bytes.Compare)
		if err != nil || !slices.EqualFunc(got, want, bytes.Equal) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestItemsMayCrossAndExceedTheBuffer(t *testing.T) {
	var items [][]byte
	for i := range 40 {
		items = append(items, bytes.Repeat([]byte{byte(i * 37)}, 1+i*bufferBytes/25))
	}
	got, err := sorted(t.Context(), 5*bufferBytes, items)
	slices.SortFunc(items, bytes.Compare)
	if err != nil || !slices.EqualFunc(got, items, bytes.Equal) {
		t.Errorf("the items came back changed or out of order, with the error %v", err)
	}
}

func TestCancelledSortFailsAndLeavesNoFile(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var items [][]byte
	for i := range 100 {
		items = append(items, []byte(strconv.Itoa(i)))
	}
	for _, budget := range []int{100, 1 << 20} {
		if _, err := sorted(ctx, budget, items); !errors.Is(err, context.Canceled) {
			t.Errorf("with a budget of %d, the error is %v", budget, err)
		}
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}
