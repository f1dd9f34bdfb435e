package archive

import (
	"bytes"
	"compress/lzw"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/zizu-records/zizu/record/archive/internal/bwt"
	"github.com/zizu-records/zizu/record/archive/internal/hhdc"
	"github.com/zizu-records/zizu/record/archive/internal/mtf"
)

type blockCodec interface {
	Encode(block []byte) []byte
	Decode(packed []byte, size int) ([]byte, bool)
}

type configuration struct {
	name string
	blockCodec
}

// configurations lists the two codecs and what their papers compare. "paper" is
// the BWT paper's best; those after it differ from it in one respect.
func configurations() []configuration {
	paper := func(v mtf.Variant, order int) bwt.Codec {
		return bwt.Codec{Stage: mtf.Config{Variant: v, Order: order}.Code}
	}
	return []configuration{
		{"bwt", bwt.Codec{}},
		{"bwt-bytes", bwt.Codec{Bytes: true}},
		{"paper", paper(mtf.Halfway, 2)},
		{"paper-bytes", bwt.Codec{Bytes: true, Stage: paper(mtf.Halfway, 2).Stage}},
		{"paper-list-mtf", paper(mtf.List, 2)},
		{"paper-heap-mtf", paper(mtf.Front, 2)},
		{"paper-mtf1", paper(mtf.MTF1, 2)},
		{"paper-mtf2", paper(mtf.MTF2, 2)},
		{"paper-order0", paper(mtf.Halfway, 0)},
		{"paper-order1", paper(mtf.Halfway, 1)},
		{"paper-order3", paper(mtf.Halfway, 3)},
		{"hhdc", hhdc.Codec{}},
		{"hhdc-order0", hhdc.Codec{Order0Only: true}},
	}
}

// eachInput runs bench on the files named after -args, or else on generated text.
func eachInput(b *testing.B, bench func(b *testing.B, data []byte)) {
	if flag.NArg() == 0 {
		text := prose(2_000_000)
		b.Run("generated-big5", func(b *testing.B) { bench(b, big5(b, text)) })
		b.Run("generated-utf8", func(b *testing.B) { bench(b, text) })
	}
	for _, path := range flag.Args() {
		data, err := os.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(filepath.Base(path), func(b *testing.B) { bench(b, data) })
	}
}

// measure times job on data, and reports the size of its result.
func measure(b *testing.B, name string, data []byte, job func(b *testing.B) (size int)) {
	b.Run(name, func(b *testing.B) {
		b.SetBytes(int64(len(data)))
		size := 0
		for b.Loop() {
			size = job(b)
		}
		b.ReportMetric(float64(size), "bytes")
	})
}

// BenchmarkPapers reruns the papers' comparisons.
func BenchmarkPapers(b *testing.B) {
	eachInput(b, func(b *testing.B, data []byte) {
		for _, c := range configurations() {
			measure(b, c.name, data, func(*testing.B) (size int) {
				for block := range slices.Chunk(data, maxBlock) {
					size += len(c.Encode(block))
				}
				return size
			})
		}
	})
}

// BenchmarkPeers sets whole archives beside bzip2 and LZW.
func BenchmarkPeers(b *testing.B) {
	eachInput(b, func(b *testing.B, data []byte) {
		for _, m := range methods() {
			archive := roundTrip(b, m.codec, data, 0)
			measure(b, string(m.codec)+"/pack", data, func(b *testing.B) int { return len(pack(b, m.codec, data, 0)) })
			measure(b, string(m.codec)+"/unpack", data, func(b *testing.B) int { return unpackedSize(b, archive) })
		}
		measure(b, "lzw/pack", data, func(b *testing.B) int { return lzwSize(b, data) })
		b.Run("bzip2", func(b *testing.B) {
			archive := bzip2(b, "-9", data)
			measure(b, "pack", data, func(b *testing.B) int { return len(bzip2(b, "-9", data)) })
			measure(b, "unpack", data, func(b *testing.B) int { return len(bzip2(b, "-d", archive)) })
		})
	})
}

// BenchmarkRepetition shows, by an even speed, that time is linear in size.
func BenchmarkRepetition(b *testing.B) {
	const phrase = "同一句話，說了又說。"
	for _, m := range methods() {
		for _, megabytes := range []int{2, 8, 25, 50} {
			data := bytes.Repeat([]byte(phrase), megabytes*1_000_000/len(phrase))
			name := fmt.Sprintf("%s/%dMB", m.codec, megabytes)
			measure(b, name, data, func(b *testing.B) int { return len(roundTrip(b, m.codec, data, 0)) })
		}
	}
}

func unpackedSize(b *testing.B, archive []byte) int {
	data, err := unpack(archive)
	if err != nil {
		b.Fatal(err)
	}
	return len(data)
}

func lzwSize(tb testing.TB, data []byte) int {
	var packed bytes.Buffer
	w := lzw.NewWriter(&packed, lzw.LSB, 8)
	_, err := w.Write(data)
	if err := errors.Join(err, w.Close()); err != nil {
		tb.Fatal(err)
	}
	return packed.Len()
}

func bzip2(b *testing.B, option string, input []byte) []byte {
	cmd := exec.Command("bzip2", option)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		b.Skip("bzip2 is not installed")
	} else if err != nil {
		b.Fatal(err)
	}
	return output
}
