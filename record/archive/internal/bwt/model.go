package bwt

import (
	"math/bits"
	"sync"

	"github.com/zizu-records/zizu/record/archive/internal/arith"
)

type weight int32

var oddsTable = sync.OnceValue(func() *[4096]uint16 {
	var t [4096]uint16
	odds := uint64(1) << 32
	for i := range 2048 {
		p := max(1, (1<<48)/(odds+1<<32))
		t[2048+i], t[2047-i] = uint16(arith.One-p), uint16(p)
		odds += odds / 192
	}
	return &t
})

func squash(t *[4096]uint16, w weight) int { return int(t[min(max(w>>12, -2048), 2047)+2048]) }

func (w *weight) code(c *arith.Coder, bit int) int {
	p := squash(oddsTable(), *w)
	bit = c.Bit(bit, p)
	*w += weight(bit<<16 - p)
	return bit
}

func codePart(c *arith.Coder, column []uint16, symbols int) {
	nodes, root := codeTree(c, column, symbols)
	t := oddsTable()
	var runs [256]weight
	var recent [32 << 6]weight
	previous, repeats := uint16(0), uint8(0)
	for i, s := range column {
		same := runs[repeats].code(c, arith.Is(s == previous))
		repeats = repeats<<1 | uint8(same)
		if same == 0 {
			at := root
			for at >= 0 {
				n := &nodes[at]
				r := &recent[bits.Len32(uint32(int32(i)-n.visited))<<6|int(n.history&63)]
				p := squash(t, n.bias+*r)
				bit := c.Bit(arith.Is(s >= n.split), p)
				e := weight(bit<<16 - p)
				n.bias += e >> 2
				*r += e >> 3
				n.history, n.visited = n.history<<1|uint16(bit), int32(i)
				at = n.child[bit]
			}
			previous = uint16(^at)
		}
		column[i] = previous
	}
}
