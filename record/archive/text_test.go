package archive

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"

	"golang.org/x/text/encoding/traditionalchinese"
)

// prose returns size bytes of made-up UTF-8 text: words of one to four common
// characters, some far more frequent than others, and with favourite successors.
func prose(size int) []byte {
	r := rand.New(rand.NewPCG(6, 6))
	var pairs []byte
	for i := range 3000 {
		pairs = append(pairs, byte(0xA5+i/94), byte(0xA1+i%94))
	}
	decoded, _ := traditionalchinese.Big5.NewDecoder().Bytes(pairs)
	chars := []rune(string(decoded))
	r.Shuffle(len(chars), func(i, j int) { chars[i], chars[j] = chars[j], chars[i] })

	words := []string{"，", "。", "。\r\n"}
	for char := rand.NewZipf(r, 1.1, 8, uint64(len(chars)-1)); len(words) < 20_000; {
		word := make([]rune, 1+r.IntN(2)+r.IntN(2)*r.IntN(3))
		for i := range word {
			word[i] = chars[char.Uint64()]
		}
		words = append(words, string(word))
	}
	var text []byte
	for word, next := 0, rand.NewZipf(r, 1.1, 2, uint64(len(words)-1)); len(text) < size; {
		if r.IntN(3) == 0 {
			word = (word*7 + 3) % len(words)
		} else {
			word = int(next.Uint64())
		}
		text = append(text, words[word]...)
	}
	return text[:size]
}

// big5 converts the result of prose, dropping a character that its end cuts.
func big5(tb testing.TB, text []byte) []byte {
	tb.Helper()
	converted, err := traditionalchinese.Big5.NewEncoder().Bytes(bytes.ToValidUTF8(text, nil))
	if err != nil {
		tb.Fatal(err)
	}
	return converted
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

// pack returns an archive of data, in blocks of the given size unless that is 0.
func pack(tb testing.TB, codec Codec, data []byte, blockSize int) []byte {
	tb.Helper()
	var archive bytes.Buffer
	w, err := NewWriter(&archive, codec)
	if err != nil {
		tb.Fatal(err)
	}
	if blockSize > 0 {
		w.method.blockSize = blockSize
	}
	_, err = w.Write(data)
	if err := errors.Join(err, w.Close()); err != nil {
		tb.Fatal(err)
	}
	return archive.Bytes()
}

// unpack returns what the archive delivers before any error.
func unpack(archive []byte) ([]byte, error) {
	r, err := NewReader(bytes.NewReader(archive))
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r)
}

func roundTrip(tb testing.TB, codec Codec, data []byte, blockSize int) (archive []byte) {
	tb.Helper()
	archive = pack(tb, codec, data, blockSize)
	if got, err := unpack(archive); err != nil || !bytes.Equal(got, data) {
		tb.Fatalf("%s: %d bytes in blocks of %d do not come back (error: %v)", codec, len(data), blockSize, err)
	}
	return archive
}

func eachCodec(t *testing.T, test func(t *testing.T, codec Codec)) {
	t.Helper()
	for _, m := range methods() {
		t.Run(string(m.codec), func(t *testing.T) { test(t, m.codec) })
	}
}
