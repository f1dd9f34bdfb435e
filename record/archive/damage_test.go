package archive

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/zizu-records/zizu/record/rows"
)

// smallArchive has two packed blocks and a stored one.
func smallArchive(tb testing.TB, codec Codec) (archive, data []byte) {
	data = append(bytes.Repeat(prose(30), 8), noise(20)...)
	return pack(tb, codec, data, 120), data
}

// pieces cuts a sound archive into its header and its frames.
func pieces(archive []byte) [][]byte {
	var all [][]byte
	for size := headerSize + checkSize; ; {
		all, archive = append(all, archive[:size]), archive[size:]
		if len(archive) == 0 {
			return all
		}
		size = frameHeadSize + int(binary.LittleEndian.Uint32(archive[4:])) + checkSize
	}
}

// seal joins pieces with fresh checks, so that damage gets past them.
func seal(pieces [][]byte) []byte {
	var archive bytes.Buffer
	w := Writer{w: &archive}
	for _, piece := range pieces {
		w.put(piece[:len(piece)-checkSize])
	}
	return archive.Bytes()
}

func wantDamaged(t *testing.T, what string, archive, data []byte) {
	t.Helper()
	got, err := unpack(archive)
	if !errors.Is(err, rows.ErrDamaged) {
		t.Fatalf("%s: error %v, want damage", what, err)
	}
	if !bytes.HasPrefix(data, got) {
		t.Fatalf("%s: wrong bytes were delivered", what)
	}
}

func TestEveryFlipAndCutIsDamage(t *testing.T) {
	eachCodec(t, func(t *testing.T, codec Codec) {
		archive, data := smallArchive(t, codec)
		for i := range archive {
			wantDamaged(t, fmt.Sprint("cut at ", i), archive[:i], data)
			for _, mask := range []byte{0x01, 0x80, 0xFF} {
				archive[i] ^= mask
				wantDamaged(t, fmt.Sprint("flip at ", i), archive, data)
				archive[i] ^= mask
			}
		}
	})
}

func TestFramesOutOfPlaceAreDamage(t *testing.T) {
	eachCodec(t, func(t *testing.T, codec Codec) {
		archive, data := smallArchive(t, codec)
		p, other := pieces(archive), pieces(pack(t, codec, noise(len(data)), 120))
		for what, order := range map[string][][]byte{
			"swapped":         {p[0], p[2], p[1], p[3], p[4]},
			"first dropped":   {p[0], p[2], p[3], p[4]},
			"last dropped":    {p[0], p[1], p[2], p[4]},
			"repeated":        {p[0], p[1], p[1], p[2], p[3], p[4]},
			"foreign":         {p[0], p[1], other[2], p[3], p[4]},
			"trailing zero":   {archive, {0}},
			"another archive": {archive, archive},
		} {
			wantDamaged(t, what, slices.Concat(order...), data)
		}
	})
}

// A flip may fall on bits that no decoder reads, and then the content is whole.
func TestFlipsBehindTheChecksGiveNoWrongBytes(t *testing.T) {
	eachCodec(t, func(t *testing.T, codec Codec) {
		archive, data := smallArchive(t, codec)
		p := pieces(archive)
		for i := range len(p[2]) - checkSize {
			for _, mask := range []byte{0x01, 0x04, 0x80} {
				p[2][i] ^= mask
				if got, err := unpack(seal(p)); err != nil || !bytes.Equal(got, data) {
					wantDamaged(t, fmt.Sprint("sealed flip at ", i), seal(p), data)
				}
				p[2][i] ^= mask
			}
		}
	})
}

func TestOtherFilesAreNotDamage(t *testing.T) {
	withHeaderByte := func(at int) []byte {
		p := pieces(pack(t, BWT, nil, 0))
		p[0][at] = 9
		return seal(p)
	}
	for _, test := range []struct {
		file []byte
		want string
	}{
		{withHeaderByte(len(magic)), "upgrade"},
		{withHeaderByte(len(magic) + 1), "upgrade"},
		{[]byte("a,b"), "not a zizu archive"},
		{prose(100), "not a zizu archive"},
	} {
		_, err := unpack(test.file)
		if !errors.Is(err, rows.ErrData) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: error %v, want %q", test.file, err, test.want)
		}
		if Sniff(test.file) != (test.want == "upgrade") {
			t.Errorf("%q: sniffed %t", test.file, Sniff(test.file))
		}
	}
}

var errDevice = errors.New("the device failed")

func TestFailedReadIsNotDamage(t *testing.T) {
	archive, _ := smallArchive(t, BWT)
	for i := range len(archive) + 1 {
		r, err := NewReader(io.MultiReader(bytes.NewReader(archive[:i]), iotest.ErrReader(errDevice)))
		if err == nil {
			_, err = io.Copy(io.Discard, r)
		}
		if !errors.Is(err, errDevice) || errors.Is(err, rows.ErrDamaged) {
			t.Fatalf("failure at byte %d: error %v", i, err)
		}
	}
}

// A flakyWriter fails once, after the given number of writes.
type flakyWriter struct{ writes int }

func (w *flakyWriter) Write(p []byte) (int, error) {
	if w.writes--; w.writes == -1 {
		return 0, errDevice
	}
	return len(p), nil
}

func TestCloseReportsAnyFailedWrite(t *testing.T) {
	for writes := 0; ; writes++ {
		device := &flakyWriter{writes}
		w, err := NewWriter(device, HHDC)
		if err == nil {
			w.method.blockSize = 10
			_, _ = w.Write(noise(80))
			err = w.Close()
		}
		if device.writes >= 0 {
			return // every write has had its turn to fail
		}
		if !errors.Is(err, errDevice) {
			t.Fatalf("failure of write %d: error %v", writes, err)
		}
	}
}
