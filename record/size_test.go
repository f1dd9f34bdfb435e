package record

import "testing"

// The encoder is deterministic, so these sizes move only when its choices do. A
// change that makes one smaller puts the new figure here.
func TestEncodedSizes(t *testing.T) {
	small, large, wide := sampleTable(t, 1000), sampleTable(t, 20_000), wideSample(t, 10_000)
	for _, test := range []struct {
		name  string
		table table
		o     Options
		bytes int
	}{
		{"small", small, Options{}, 13_950},
		{"large", large, Options{}, 197_557},
		{"wide", wide, Options{}, 142_440},
		{"wide, format 1", wide, Options{FormatVersion: 1}, 315_081},
		{"small, format 1", small, Options{FormatVersion: 1}, 15_748},
		{"large, format 1", large, Options{FormatVersion: 1}, 255_604},
		{"large, three codes", large, Options{FormatVersion: 1, Length: 3}, 271_616},
		{"large, trie", large, Options{FormatVersion: 1, Tables: Trie}, 310_989},
		{"large, plain", large, Options{FormatVersion: 1, Tables: Plain}, 387_737},
		{"large, even", large, Options{Method: Even}, 270_498},
		{"large, partitioned", large, Options{Method: Partitioned}, 1_545_802},
		{"every kind of value", fixtureTable(), Options{FormatVersion: 1}, 4920},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			if got := len(encodeTable(t, test.table, test.o)); got != test.bytes {
				t.Errorf("the file has %d bytes, want %d", got, test.bytes)
			}
		})
	}
}
