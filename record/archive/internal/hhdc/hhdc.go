// Package hhdc is hashed high-order dictionary coding, after Tan Zhao-xin's
// "Hash High Order Dictionary Coding and Its Implementation".
//
// A block becomes a series of 12-bit codes, each for a byte or an earlier string.
// A code of order 1 or 2 names a string among those that followed the same byte,
// or the same hash of two bytes, so that one number serves 256 dictionaries.
package hhdc

// The paper's constants. A string is shorter than its lmax, which counts the context.
const (
	lmax      = 12
	minLength = 2
	maxLength = lmax - 1
	pathNodes = maxLength - minLength + 1 // the most that one insertion adds

	nearOffsets = lmax - 1
	nearLengths = lmax - minLength + 1

	codeBits   = 12
	lengthBits = 4
	hashFactor = 73
)

// The segments of the code space. Codes below the first are single bytes.
const (
	order1Base = 256
	order2Base = 1024
	nearBase   = 2048 // strings too recent for the decoder to have inserted
	order0Base = nearBase + nearOffsets*nearLengths
	codes      = 1 << codeBits
)

// Codec packs blocks. The zero value is the codec of archives.
type Codec struct {
	// Order0Only leaves out orders 1 and 2, for comparison. Order 0 gets their codes.
	Order0Only bool
}

// Encode packs a block.
func (z Codec) Encode(block []byte) []byte {
	d := z.newDictionary()
	var w bitWriter
	for at := 0; at < len(block); {
		d.learn(block[:at])
		code, length := d.longest(block, at)
		w.write(code, codeBits)
		if _, ok := z.order0Path(code); ok {
			w.write(length, lengthBits)
		}
		at += length
	}
	w.write(0, 7) // completes the last byte, if there is one
	return w.data
}

// longest returns the code for the longest string at block[at:]. Of equals it
// takes the highest order, and order 0 last, since its length costs extra.
func (d *dictionary) longest(block []byte, at int) (code, length int) {
	s := block[at:min(at+lmax, len(block))]
	code, length = int(s[0]), 1
	offer := func(c, n int) {
		if n > length {
			code, length = c, n
		}
	}
	if d.high[0] != nil {
		order1, order2 := d.trees(block[:at])
		found := order2.match(s)
		offer(order2Base+int(found)-1, int(order2.nodes[found].length))
		found = order1.match(s)
		offer(order1Base+int(found)-1, int(order1.nodes[found].length))
	}
	for offset := 1; offset <= min(nearOffsets, at); offset++ {
		n := 0
		for n < len(s) && block[at-offset+n] == s[n] {
			n++
		}
		offer(nearBase+(offset-1)*nearLengths+n-minLength, n)
	}
	found := d.order0.nodes[d.order0.match(s)]
	offer(order0Code(int(found.path)), int(found.length))
	return code, length
}

// order0Code returns the code of a path. Without high orders there are more
// paths than their segment holds, and the rest wrap round into the vacant ones.
func order0Code(path int) int {
	if order0Base+path < codes {
		return order0Base + path
	}
	return order0Base + path - codes + order1Base
}

// order0Path undoes order0Code, if code is of order 0.
func (z Codec) order0Path(code int) (path int, ok bool) {
	if code >= order0Base {
		return code - order0Base, true
	}
	return code - order1Base + codes - order0Base, z.Order0Only && order1Base <= code && code < nearBase
}

// Decode unpacks a block of the given size. It fails on a code that names no
// string; other damage may go unnoticed.
func (z Codec) Decode(packed []byte, size int) (block []byte, ok bool) {
	d := z.newDictionary()
	r := bitReader{data: packed}
	block = make([]byte, 0, size)
	for len(block) < size && !r.overrun {
		code := r.read(codeBits)
		if code < order1Base {
			block = append(block, byte(code))
			continue
		}
		d.learn(block)
		var start, length int
		if path, ok := z.order0Path(code); ok {
			start, length = d.locatePath(path, r.read(lengthBits))
		} else {
			start, length = d.locate(block, code)
		}
		if start < 0 || len(block)+length > size {
			return nil, false
		}
		for i := range length { // byte by byte, since a near string may overlap its copy
			block = append(block, block[start+i])
		}
	}
	return block, !r.overrun && len(r.data) == 0
}

// locatePath returns the string of an order-0 code; start is negative if there is none.
func (d *dictionary) locatePath(path, n int) (start, length int) {
	if path >= len(d.order0.starts) || n < minLength || n > maxLength {
		return -1, 0
	}
	return int(d.order0.starts[path]), n
}

// locate does the same for any other code that follows block.
func (d *dictionary) locate(block []byte, code int) (start, length int) {
	if near := code - nearBase; near >= 0 {
		return len(block) - (near/nearLengths + 1), near%nearLengths + minLength
	}
	t, order2 := d.trees(block)
	id := code - order1Base + 1
	if code >= order2Base {
		t, id = order2, code-order2Base+1
	}
	if id >= len(t.nodes) {
		return -1, 0
	}
	return int(t.starts[t.nodes[id].path]), int(t.nodes[id].length)
}
