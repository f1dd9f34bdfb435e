package archive

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/zizu-records/zizu/record/archive/internal/bwt"
)

// An archive is a header, a frame for each block, and a frame of size 0:
//
//	header  magic[8] version[1] codec[1] check[4]
//	frame   size[4] packed size[4] sum[4] packed[…] check[4]
//
// A sum is the CRC-32C of the unpacked block. A check is the CRC-32C of all that
// precedes it, earlier checks left out, and so ties its frame to its place.
const (
	magic   = "\x89ZZA\r\n\x1a\n"
	version = 1

	headerSize    = len(magic) + 2
	frameHeadSize = 12
	checkSize     = 4
	maxBlock      = bwt.MaxBlock
)

// A frame holds one block. If packed is as long as the block, it is the block.
type frame struct {
	size   int
	sum    uint32
	packed []byte
}

func (f frame) head() []byte {
	head := binary.LittleEndian.AppendUint32(nil, uint32(f.size))
	head = binary.LittleEndian.AppendUint32(head, uint32(len(f.packed)))
	return binary.LittleEndian.AppendUint32(head, f.sum)
}

func (m method) pack(block []byte) frame {
	packed := m.encode(block)
	if len(packed) >= len(block) {
		packed = block
	}
	return frame{size: len(block), sum: checksum(0, block), packed: packed}
}

func (m method) unpack(f frame) (block []byte, ok bool) {
	block, ok = f.packed, true
	if len(f.packed) < f.size {
		block, ok = m.decode(f.packed, f.size)
	}
	return block, ok && checksum(0, block) == f.sum
}

// checksum extends crc over parts.
func checksum(crc uint32, parts ...[]byte) uint32 {
	for _, part := range parts {
		crc = crc32.Update(crc, crc32.MakeTable(crc32.Castagnoli), part)
	}
	return crc
}
