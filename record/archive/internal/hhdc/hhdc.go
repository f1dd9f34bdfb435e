// Package hhdc is hashed high-order dictionary coding, after Tan Zhao-xin's
// "Hash High Order Dictionary Coding and Its Implementation".
//
// A block becomes a series of 12-bit codes, each for a byte or an earlier string.
// A code of order 1 or 2 names a string among those that followed the same byte,
// or the same hash of two bytes, so that one number serves 256 dictionaries.
package hhdc

// The paper's constants. In a tree, the context takes one of the lmax bytes.
const (
	lmax      = 12
	minLength = 2
	maxLength = lmax - 1

	nearDistances = lmax - 1
	nearLengths   = lmax - minLength + 1

	codeBits   = 12
	lengthBits = 4
	hashFactor = 73
)

// The segments of the code space. Codes below the first are single bytes.
const (
	order1Base = 256
	order2Base = 1024
	nearBase   = 2048 // strings too recent for the decoder to have inserted
	order0Base = nearBase + nearDistances*nearLengths
	codes      = 1 << codeBits
)

// Codec packs blocks. The zero value is the codec of archives.
type Codec struct {
	// Order0Only leaves out orders 1 and 2, for comparison. Order 0 gets their codes.
	Order0Only bool
}

// Order 0 has a code for each distance from lmax to farthest. Without high
// orders the distances go on from there, in the vacant segments.
const farthest = lmax + codes - order0Base - 1

// Encode packs a block.
func (z Codec) Encode(block []byte) []byte {
	f, recent := new(forest), &window{block: block, reach: farthest}
	if z.Order0Only {
		recent.reach += nearBase - order1Base
	}
	var w bitWriter
	for at := 0; at < len(block); {
		code, length := int(block[at]), 1
		if !z.Order0Only {
			code, length = f.longest(block, at)
		}
		// Of strings equally long, the higher order wins: it needs no length.
		switch distance, n := recent.match(at); {
		case n <= length:
			w.write(code, codeBits)
		case distance <= nearDistances:
			length = n
			w.write(nearBase+(distance-1)*nearLengths+n-minLength, codeBits)
		default:
			length = n
			w.write(order0Code(distance), codeBits)
			w.write(n, lengthBits)
		}
		at += length
	}
	w.write(0, 7) // completes the last byte, if there is one
	return w.data
}

// longest returns the code of the longest string at block[at:] in the trees, or else of its byte.
func (f *forest) longest(block []byte, at int) (code, length int) {
	f.learn(block[:at])
	s := block[at:min(at+maxLength, len(block))]
	order1, order2 := f.trees(block[:at])
	switch m1, m2 := order1.match(s), order2.match(s); {
	case m1.length > m2.length:
		return order1Base + m1.number, m1.length
	case m2.length >= minLength:
		return order2Base + m2.number, m2.length
	}
	return int(s[0]), 1
}

func order0Code(distance int) int {
	if distance > farthest {
		return order1Base + distance - farthest - 1
	}
	return order0Base + distance - lmax
}

// Decode unpacks a block of the given size. It fails on a code that names no
// string; other damage may go unnoticed.
func (z Codec) Decode(packed []byte, size int) (block []byte, ok bool) {
	f, r := new(forest), &bitReader{data: packed}
	block = make([]byte, 0, size)
	for len(block) < size && !r.overrun {
		code := r.read(codeBits)
		if code < order1Base {
			block = append(block, byte(code))
			continue
		}
		start, length := z.locate(f, r, block, code)
		if start < 0 || length < minLength || length > min(lmax, size-len(block)) {
			return nil, false
		}
		for i := range length { // byte by byte, since a near string may overlap its copy
			block = append(block, block[start+i])
		}
	}
	return block, !r.overrun && len(r.data) == 0
}

// locate returns where in block the string of a code lies; start is negative if there is none.
func (z Codec) locate(f *forest, r *bitReader, block []byte, code int) (start, length int) {
	switch {
	case code >= order0Base:
		return len(block) - (lmax + code - order0Base), r.read(lengthBits)
	case code >= nearBase:
		return len(block) - (1 + (code-nearBase)/nearLengths), minLength + (code-nearBase)%nearLengths
	case z.Order0Only:
		return len(block) - (farthest + 1 + code - order1Base), r.read(lengthBits)
	}
	f.learn(block)
	order1, order2 := f.trees(block)
	if code >= order2Base {
		return order2.locate(code - order2Base)
	}
	return order1.locate(code - order1Base)
}
