package archive

import (
	"bytes"
	"errors"
	"testing"

	"github.com/zizu-records/zizu/record/rows"
)

func FuzzRoundTrip(f *testing.F) {
	for _, data := range awkwardInputs(f) {
		f.Add(data[:min(len(data), 300)], uint8(len(data)))
	}
	f.Fuzz(func(t *testing.T, data []byte, blocks uint8) {
		for _, m := range methods() {
			roundTrip(t, m.codec, data, len(data)/int(1+blocks%4))
			if len(data) == 0 {
				continue
			}
			// The container would store a block that does not shrink, and so hide a fault.
			if got, ok := m.decode(m.encode(data), len(data)); !ok || !bytes.Equal(got, data) {
				t.Errorf("%s: the block does not come back", m.codec)
			}
		}
	})
}

func FuzzReader(f *testing.F) {
	for _, m := range methods() {
		archive, _ := smallArchive(f, m.codec)
		f.Add(archive)
	}
	f.Fuzz(func(t *testing.T, archive []byte) {
		if _, err := unpack(archive); err != nil && !errors.Is(err, rows.ErrDamaged) && !errors.Is(err, rows.ErrData) {
			t.Errorf("error of no class: %v", err)
		}
	})
}

// FuzzDecode reaches the codecs behind the checksums.
func FuzzDecode(f *testing.F) {
	for _, data := range awkwardInputs(f)[1:] {
		data = data[:min(len(data), 300)]
		for _, m := range methods() {
			f.Add(m.encode(data), uint16(len(data)-1))
		}
	}
	f.Fuzz(func(t *testing.T, packed []byte, last uint16) {
		size := int(last) + 1
		for _, m := range methods() {
			if block, ok := m.decode(packed, size); ok && len(block) != size {
				t.Errorf("%s: %d bytes, want %d", m.codec, len(block), size)
			}
		}
	})
}
