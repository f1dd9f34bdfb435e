// Package archive packs any stream of bytes, Chinese text above all, for
// sending or shelving. Unlike a .zizu file, an archive is read from its start.
//
// The stream is cut into blocks, which are packed and unpacked in parallel.
// The same input gives the same archive on any number of cores, and no byte of
// a block is delivered until its checksums have matched. The format is
// described in docs/format.md.
package archive

import (
	"runtime"

	"github.com/zizu-records/zizu/record/archive/internal/bwt"
	"github.com/zizu-records/zizu/record/archive/internal/hhdc"
)

// Codec names a method of compression.
type Codec string

// The codecs.
const (
	BWT  Codec = "bwt"  // block sorting over whole characters: the smaller by far
	HHDC Codec = "hhdc" // hashed high-order dictionary coding
)

// Sniff reports whether head, the first eight or more bytes of a file, begins an archive.
func Sniff(head []byte) bool {
	return len(head) >= len(magic) && string(head[:len(magic)]) == magic
}

// A method is a codec as the container sees it.
type method struct {
	codec     Codec
	id        byte
	blockSize int // what the writer puts in a block; readers take up to maxBlock
	encode    func(block []byte) []byte
	decode    func(packed []byte, size int) (block []byte, ok bool)
}

func methods() []method {
	return []method{
		{BWT, 1, maxBlock, bwt.Codec{}.Encode, bwt.Codec{}.Decode},
		// Its trees keep few strings, so small blocks cost little.
		{HHDC, 2, 1 << 20, hhdc.Codec{}.Encode, hhdc.Codec{}.Decode},
	}
}

// A pipeline runs a few jobs at once and hands back their results in order.
// A job touches nothing but its own block, so one that is abandoned just ends.
type pipeline[T any] struct {
	results []chan T
}

// maxJobs bounds the memory in use, however many cores there are.
const maxJobs = 4

func (p *pipeline[T]) full() bool  { return len(p.results) >= min(runtime.GOMAXPROCS(0), maxJobs) }
func (p *pipeline[T]) empty() bool { return len(p.results) == 0 }

func (p *pipeline[T]) start(job func() T) {
	result := make(chan T, 1)
	p.results = append(p.results, result)
	go func() { result <- job() }()
}

// next waits for the oldest job.
func (p *pipeline[T]) next() T {
	result := p.results[0]
	p.results = p.results[1:]
	return <-result
}
