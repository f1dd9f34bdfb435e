package archive

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/zizu-records/zizu/record/rows"
)

func awkwardInputs(tb testing.TB) [][]byte {
	return [][]byte{
		nil,
		{0},
		[]byte("ab"),
		bytes.Repeat([]byte{0xA4}, 1001),
		bytes.Repeat([]byte{0}, 5000),
		[]byte(strings.Repeat("\xa4\x40\xa4\x41\xa4\x42\xa4\x43\xa4\x44\xfa\x40\x81\xfe\xa4\x45\xa4\x46\xa4\n", 40) + "\xa4"),
		[]byte(strings.Repeat("字組字組字組𠀀\xed\xa0\x80\xe5\xad字組字組字組字組字組字組\xc0\x80", 40) + "\xe5"),
		noise(3000),
		prose(3000),
		big5(tb, prose(3000)),
	}
}

func TestAwkwardInputsComeBack(t *testing.T) {
	eachCodec(t, func(t *testing.T, codec Codec) {
		for _, data := range awkwardInputs(t) {
			for _, blockSize := range []int{0, len(data) - 1, len(data), len(data) + 1, len(data) / 3} {
				roundTrip(t, codec, data, blockSize)
			}
		}
	})
}

// Splices of the awkward inputs cut characters and mix encodings. The codecs are
// called directly, since the container would store what they fail to shrink.
func TestSplicesComeBackInEveryConfiguration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	inputs := awkwardInputs(t)
	for range 40 {
		data := []byte{byte(r.Uint32())}
		for range r.IntN(5) {
			input := inputs[r.IntN(len(inputs))]
			input = input[r.IntN(len(input)+1):]
			data = append(data, input[:r.IntN(len(input)+1)]...)
		}
		for _, c := range configurations() {
			checkCodec(t, c, data)
		}
	}
}

func checkCodec(t *testing.T, c configuration, block []byte) (size int) {
	t.Helper()
	packed := c.Encode(block)
	if got, ok := c.Decode(packed, len(block)); !ok || !bytes.Equal(got, block) {
		t.Fatalf("%s: %d bytes do not come back: %.40q", c.name, len(block), block)
	}
	return len(packed)
}

func TestEachIdeaMakesProseSmaller(t *testing.T) {
	text := big5(t, prose(400_000))
	sizes := map[string]int{"lzw": lzwSize(t, text)}
	for _, c := range configurations() {
		sizes[c.name] = checkCodec(t, c, text)
	}
	for _, pair := range [][2]string{
		{"bwt", "bwt-bytes"}, {"bwt", "paper"}, {"paper", "paper-bytes"},
		{"hhdc", "hhdc-order0"}, {"hhdc", "lzw"},
	} {
		if a, b := pair[0], pair[1]; sizes[a] >= sizes[b] {
			t.Errorf("%s takes %d bytes, and %s only %d", a, sizes[a], b, sizes[b])
		}
	}
}

// A sort that compared suffixes would not finish these.
func TestFullBlocksOfRepetition(t *testing.T) {
	for _, phrase := range []string{"x", "同一句話，說了又說。"} {
		data := bytes.Repeat([]byte(phrase), maxBlock/len(phrase)+1)
		if archive := roundTrip(t, BWT, data, 0); len(archive) > 2000 {
			t.Errorf("%q repeated takes %d bytes", phrase, len(archive))
		}
	}
}

func TestNoiseHardlyGrows(t *testing.T) {
	eachCodec(t, func(t *testing.T, codec Codec) {
		if extra := len(roundTrip(t, codec, noise(100_000), 0)) - 100_000; extra != 46 {
			t.Errorf("noise grew by %d bytes, want 46", extra)
		}
	})
}

func TestArchiveDependsOnlyOnItsContent(t *testing.T) {
	text := prose(1_100_000)
	eachCodec(t, func(t *testing.T, codec Codec) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		want := pack(t, codec, text, 400_000)

		runtime.GOMAXPROCS(8)
		var got bytes.Buffer
		w, _ := NewWriter(&got, codec)
		w.method.blockSize = 400_000
		_, err := io.CopyBuffer(w, iotest.HalfReader(bytes.NewReader(text)), make([]byte, 1999))
		if err := errors.Join(err, w.Close()); err != nil || !bytes.Equal(got.Bytes(), want) {
			t.Errorf("more cores and smaller writes changed the archive (error: %v)", err)
		}
	})
}

func TestOnlyAFewBlocksAreHeld(t *testing.T) {
	const blockSize, blocks = 1000, 40
	data := noise(blockSize * blocks)
	var archive bytes.Buffer
	w, _ := NewWriter(&archive, HHDC)
	w.method.blockSize = blockSize
	if _, err := w.Write(data); err != nil || archive.Len() < (blocks-maxJobs)*blockSize {
		t.Errorf("only %d bytes were written before Close (error: %v)", archive.Len(), err)
	}
	before := archive.Len()
	r, _ := NewReader(&archive)
	if _, err := r.Read(make([]byte, 1)); err != nil || before-archive.Len() > (maxJobs+2)*blockSize {
		t.Errorf("%d bytes were read for the first one (error: %v)", before-archive.Len(), err)
	}
}

func TestReaderKeepsTheContractOfIO(t *testing.T) {
	text := prose(5000)
	r, err := NewReader(iotest.OneByteReader(bytes.NewReader(pack(t, BWT, text, 2000))))
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(iotest.TestReader(r, text), r.Close()); err != nil {
		t.Error(err)
	}
	if _, err := r.Read(make([]byte, 1)); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("Read after Close: %v", err)
	}
}

func TestWriterMisuse(t *testing.T) {
	if _, err := NewWriter(io.Discard, "zip"); !errors.Is(err, rows.ErrOption) {
		t.Errorf("unknown codec: %v", err)
	}
	var archive bytes.Buffer
	w, _ := NewWriter(&archive, BWT)
	if err := errors.Join(w.Close(), w.Close()); err != nil || !bytes.Equal(archive.Bytes(), pack(t, BWT, nil, 0)) {
		t.Errorf("a second Close changed the archive (error: %v)", err)
	}
	if _, err := w.Write([]byte("late")); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("Write after Close: %v", err)
	}
}

// The fixtures hold made-up text, and must never be made again: they stand for
// the archives that people keep. Each has blocks of UTF-8, Big5, ASCII and noise.
func TestFormat1AlwaysOpens(t *testing.T) {
	const want = "6cddfae63523bb26eee83e5dc3afa1546bfeb7c386a9b230349935c0b3695599"
	eachCodec(t, func(t *testing.T, codec Codec) {
		archive, err := os.ReadFile("testdata/format1." + string(codec))
		if err != nil {
			t.Fatal(err)
		}
		data, err := unpack(archive)
		if got := fmt.Sprintf("%x", sha256.Sum256(data)); err != nil || got != want || !Sniff(archive) {
			t.Errorf("SHA-256 %s, error %v, sniffed %t", got, err, Sniff(archive))
		}
	})
}
