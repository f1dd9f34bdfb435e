package hhdc

// A node ends a string of at least minLength bytes.
type node struct {
	char           byte
	length         uint8
	child, brother uint16 // 0 for none
	path           uint16 // the insertion that made it
}

// A tree holds the strings that followed one context.
type tree struct {
	first  [256]uint16 // for each first byte, its first child
	nodes  []node      // in order of arrival, from 1
	starts []int32     // where in the block each path's string starts
}

// newTrees returns trees of the given capacity.
func newTrees(count, nodes, paths int) []tree {
	trees := make([]tree, count)
	for i := range trees {
		trees[i].nodes = make([]node, 1, 1+nodes)
		trees[i].starts = make([]int32, 0, paths)
	}
	return trees
}

// match returns the node of the longest prefix of s in t: node 0, of length 0, if none.
func (t *tree) match(s []byte) (found uint16) {
	nodes, next := t.nodes, t.first[s[0]]
	for i := 1; next != 0 && i < len(s); {
		if n := &nodes[next]; n.char == s[i] {
			found, next = next, n.child
			i++
		} else {
			next = n.brother
		}
	}
	return found
}

// insert adds the string at block[start:], and its prefixes. A tree that might
// run out of codes is emptied first.
func (t *tree) insert(block []byte, start int) {
	if cap(t.nodes)-len(t.nodes) < pathNodes || len(t.starts) == cap(t.starts) {
		*t = tree{nodes: t.nodes[:1], starts: t.starts[:0]}
	}
	s := block[start : start+maxLength]
	link, known := &t.first[s[0]], 1
	if found := t.match(s); found != 0 {
		link, known = &t.nodes[found].child, int(t.nodes[found].length)
	}
	if known == maxLength {
		return
	}
	for i := known; i < maxLength; i++ {
		id := len(t.nodes)
		t.nodes = append(t.nodes, node{char: s[i], length: uint8(i + 1), brother: *link, path: uint16(len(t.starts))})
		*link = uint16(id)
		link = &t.nodes[id].child
	}
	t.starts = append(t.starts, int32(start))
}

// A dictionary holds the strings of a block under each order of context.
type dictionary struct {
	order0   *tree
	high     [2][]tree // of orders 1 and 2, by context; nil without high orders
	inserted int       // the strings that start before this are in the trees
}

func (z Codec) newDictionary() *dictionary {
	paths := codes - order0Base
	d := new(dictionary)
	if z.Order0Only {
		paths += nearBase - order1Base
	} else {
		d.high[0] = newTrees(256, order2Base-order1Base, order2Base-order1Base)
		d.high[1] = newTrees(256, nearBase-order2Base, nearBase-order2Base)
	}
	d.order0 = &newTrees(1, paths*pathNodes, paths)[0]
	return d
}

// trees returns the trees of orders 1 and 2 for the string that follows before.
func (d *dictionary) trees(before []byte) (order1, order2 *tree) {
	var c0, c1 byte
	if n := len(before); n >= 2 {
		c0, c1 = before[n-2], before[n-1]
	}
	return &d.high[0][c1], &d.high[1][c0*hashFactor+c1]
}

// learn inserts the strings that lie wholly within known, the block so far.
func (d *dictionary) learn(known []byte) {
	for ; d.inserted+maxLength <= len(known); d.inserted++ {
		d.order0.insert(known, d.inserted)
		if d.high[0] != nil {
			order1, order2 := d.trees(known[:d.inserted])
			order1.insert(known, d.inserted)
			order2.insert(known, d.inserted)
		}
	}
}
