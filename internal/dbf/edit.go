package dbf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"sync"
	"time"
)

// This file holds what it takes to change the records of a table that exists.

// WithRecords returns a copy of a header's bytes that counts so many records.
func WithRecords(header []byte, records int64) []byte {
	header = bytes.Clone(header)
	little.PutUint32(header[4:], uint32(records))
	return header
}

var decimal = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
})

// Check refuses text that other programs could not read as a value of f's type.
func (f Field) Check(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	switch f.Type {
	case 'N', 'F':
		if !decimal().Match(text) {
			return errors.New("its field holds numbers")
		}
	case 'D':
		if _, err := time.Parse("20060102", string(text)); err != nil {
			return errors.New("its field holds dates, as in 20240131")
		}
	case 'L':
		if len(text) > 1 || !bytes.ContainsAny(text, "TtFfYyNn?") {
			return errors.New("its field holds T or F")
		}
	}
	return nil
}

// SetFlags records whether f is NULL, and whether it is shorter than its field, as far as it can be either.
func (f Field) SetFlags(flags []byte, null, short bool) {
	f.null.set(flags, null)
	f.short.set(flags, short)
}

func (f flag) set(flags []byte, on bool) {
	bit := int(f) - 1
	if bit < 0 || bit/8 >= len(flags) {
		return
	}
	flags[bit/8] &^= 1 << (bit % 8)
	if on {
		flags[bit/8] |= 1 << (bit % 8)
	}
}

// Bytes returns the content of the memo file.
func (m *Memos) Bytes() []byte { return m.data }

// AppendMemo adds a memo at the end of m, whose data it changes, and returns the
// bytes of the field f that point to it.
func (h *Header) AppendMemo(m *Memos, f Field, memo []byte, isText bool) (pointer []byte, err error) {
	if len(memo) == 0 {
		return f.pointerTo(0), nil
	}
	var block []byte
	switch {
	case m.foxPro:
		var kind uint32 // a picture
		if isText {
			kind = 1
		}
		block = binary.BigEndian.AppendUint32(block, kind)
		block = binary.BigEndian.AppendUint32(block, uint32(len(memo)))
		block = append(block, memo...)
	case h.Version != 0x83:
		const lead = 8
		block = little.AppendUint32([]byte("\xFF\xFF\x08\x00"), uint32(lead+len(memo)))
		block = append(block, memo...)
	case bytes.IndexByte(memo, EndMark) >= 0:
		return nil, errors.New("the byte 1A would end a dBASE III memo")
	default:
		block = append(bytes.Clone(memo), EndMark, EndMark)
	}
	pointer = f.pointerTo(m.fillBlock())
	m.data = append(m.data, block...)
	nextFree := uint32(m.fillBlock())
	if m.foxPro {
		binary.BigEndian.PutUint32(m.data, nextFree)
	} else {
		little.PutUint32(m.data, nextFree)
	}
	return pointer, nil
}

// fillBlock pads the file to the end of its last block, and returns the number of the next.
func (m *Memos) fillBlock() int64 {
	const headerSize = 512
	size := int64(len(m.data))
	next := (max(size, headerSize) + m.block - 1) / m.block
	m.data = append(m.data, make([]byte, next*m.block-size)...)
	return next
}

// pointerTo is the inverse of blockNumber. Block 0 stands for no memo.
func (f Field) pointerTo(block int64) []byte {
	switch {
	case f.Width == 4:
		return little.AppendUint32(nil, uint32(block))
	case block == 0:
		return bytes.Repeat([]byte(" "), f.Width)
	}
	return fmt.Appendf(nil, "%*d", f.Width, block)
}
