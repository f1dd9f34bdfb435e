package codetable

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/cache"
	"github.com/zizu-records/zizu/record/internal/huffman"
	"github.com/zizu-records/zizu/record/internal/parts"
)

// The trie layout numbers the nodes of the phrases' prefix tree level by level,
// from the root, 0. A code c belongs to the node select(marks, c), and the phrase
// is the labels on the way from there up to the root. The parent of node v ≥ 1
// is rank₀(select(degrees, v−1)), which is select(degrees, v−1) − (v−1).
//
//	head: block shift; nodes; the labels' book; the widths of the three arrays
//	body: degrees for each node, a 1 for each child and then a 0
//	      marks   for each node, whether a phrase ends there
//	      select(marks) for the first code of each block
//	      select(degrees) for the first node of each group
//	      the labels, a piece for each group
//
// A group is groupNodes nodes, from node 1 on. It is expanded and kept like a block.
const groupNodes = 128

// A node takes nodeBytes in an expanded group.
type node struct{ parent, label uint32 }

const nodeBytes = 8

// levelOrder returns the nodes of the prefix tree, and their marks.
func levelOrder(phrases *textlist.List) (nodes []node, marks []byte) {
	// Each phrase adds a node to every level below what it shares with the last.
	sizes := []int{1}
	eachBranch(phrases, func(depth int, rest []byte) {
		for range alphabet.Count(rest) {
			depth++
			if depth == len(sizes) {
				sizes = append(sizes, 0)
			}
			sizes[depth]++
		}
	})
	next := runningSums(sizes)
	nodes = make([]node, next[len(sizes)])
	marks = make([]byte, (len(nodes)+7)/8)
	next[0]++
	eachBranch(phrases, func(depth int, rest []byte) {
		for ; len(rest) > 0; depth++ {
			label, size := alphabet.Next(rest)
			nodes[next[depth+1]] = node{uint32(next[depth] - 1), label}
			next[depth+1]++
			rest = rest[size:]
		}
		last := next[depth] - 1
		marks[last/8] |= 1 << (last % 8)
	})
	return nodes, marks
}

// eachBranch visits each phrase as the number of letters that it shares with the
// one before, and the rest.
func eachBranch(phrases *textlist.List, visit func(depth int, rest []byte)) {
	var last []byte
	for i := range phrases.Len() {
		text := phrases.At(i)
		shared := alphabet.CommonPrefix(last, text)
		visit(alphabet.Count(text[:shared]), text[shared:])
		last = text
	}
}

func buildTrie(phrases *textlist.List) []byte {
	nodes, marks := levelOrder(phrases)
	var head bitio.Writer
	shift := blockShift(phrases)
	head.Number(shift)
	head.Number(len(nodes) - 1)

	var blockStarts []int
	for v, code := 0, 0; v < len(nodes); v++ {
		if marks[v/8]>>(v%8)&1 == 1 {
			if code%(1<<shift) == 0 {
				blockStarts = append(blockStarts, v)
			}
			code++
		}
	}

	var tally huffman.Tally
	for _, v := range nodes[1:] {
		tally.Add(0, v.label)
	}
	words, _ := tally.Fit(&head)
	degrees := make([]byte, (2*len(nodes)-1+7)/8)
	var labels bitio.Writer
	var groupStarts, groupEnds []int
	for i, v := range nodes[1:] {
		pos := i + int(v.parent)
		degrees[pos/8] |= 1 << (pos % 8)
		if i%groupNodes == 0 {
			groupStarts = append(groupStarts, pos)
		}
		word := words[tally.Event(0, v.label)]
		labels.Write(word.Bits, word.Length)
		if (i+1)%groupNodes == 0 || i+2 == len(nodes) {
			groupEnds = append(groupEnds, len(labels.Bytes()))
		}
	}
	return parts.Join(&head, degrees, marks, parts.Pack(&head, blockStarts), parts.Pack(&head, groupStarts), parts.Pack(&head, groupEnds), labels.Bytes())
}

type trie struct {
	table   *Table
	nodes   int
	book    *huffman.Book
	degrees bitmap
	marks   bitmap
	labels  parts.Pieces
	groups  cache.Shelf[[]byte]
}

// A bitmap answers select from the sampled places of its ones.
type bitmap struct {
	bits, samples parts.Array
	size          int
}

func openTrie(h *parts.Head, t *Table, blocks int) *trie {
	tr := &trie{table: t, nodes: h.Number(min(8*h.Section.Size, 1<<32-1)) + 1}
	groups := (tr.nodes - 1 + groupNodes - 1) / groupNodes
	tr.book = huffman.ReadBook(h.Reader, 1, t.alphabet.Len())
	tr.degrees = bitmap{bits: h.Array(2*tr.nodes-1, 1), size: 2*tr.nodes - 1}
	tr.marks = bitmap{bits: h.Array(tr.nodes, 1), size: tr.nodes}
	tr.marks.samples, tr.degrees.samples = h.Packed(blocks), h.Packed(groups)
	tr.labels = h.Pieces(groups)
	if h.OK() {
		tr.groups.Join(t.cache, groups)
	}
	return tr
}

// ones appends the places of n ones to dst, starting with the given sample.
func (m bitmap) ones(dst []int, sample, n int) ([]int, error) {
	pos, err := m.samples.At(sample)
	for err == nil && n > 0 {
		if pos >= m.size {
			return nil, m.bits.Section.Malformed()
		}
		var word int
		width := min(bitio.MaxWidth, m.size-pos)
		for word, err = m.bits.Section.Bits(m.bits.Start+pos, width); word != 0 && n > 0; n-- {
			dst = append(dst, pos+bits.TrailingZeros(uint(word)))
			word &= word - 1
		}
		pos += width
	}
	return dst, err
}

func (tr *trie) expand(b *block, first, n int) error {
	var space [1 << maxShift]int
	index := first >> tr.table.shift
	skipped := first - index<<tr.table.shift
	ends, err := tr.marks.ones(space[:0], index, skipped+n)
	if err != nil {
		return err
	}
	for _, v := range ends[skipped:] {
		for b.letters = b.letters[:0]; v > 0; {
			at, err := tr.node(v)
			if err != nil {
				return err
			}
			b.letters = append(b.letters, at.label)
			v = int(at.parent)
		}
		if len(b.letters) > tr.table.Longest || len(b.text) > maxBlockBytes {
			return tr.marks.bits.Section.Malformed()
		}
		for _, letter := range slices.Backward(b.letters) {
			b.text = tr.table.alphabet.Append(b.text, letter)
		}
		b.finish()
	}
	return nil
}

// node returns node v, which is not the root.
func (tr *trie) node(v int) (node, error) {
	index, place := (v-1)/groupNodes, (v-1)%groupNodes
	if group := tr.groups.Load(uint(index)); group != nil {
		return nodeAt(*group, place), nil
	}
	var space [groupNodes * nodeBytes]byte
	group, err := tr.appendGroup(space[:0], index)
	if err != nil {
		return node{}, err
	}
	if tr.table.cache.Admits() {
		if data := tr.table.cache.Take(len(group)); data != nil {
			copy(data, group)
			tr.groups.Store(uint(index), data)
		}
	}
	return nodeAt(group, place), nil
}

func nodeAt(group []byte, place int) node {
	data := group[place*nodeBytes:]
	return node{binary.LittleEndian.Uint32(data), binary.LittleEndian.Uint32(data[4:])}
}

func (tr *trie) appendGroup(dst []byte, index int) ([]byte, error) {
	before := index * groupNodes
	var space [groupNodes]int
	places, err := tr.degrees.ones(space[:0], index, min(groupNodes, tr.nodes-1-before))
	if err != nil {
		return nil, err
	}
	data, err := tr.labels.At(index)
	if err != nil {
		return nil, err
	}
	r := bitio.NewReader(data)
	for i, place := range places {
		parent := place - (before + i)
		if parent < 0 || parent > before+i { // a parent comes first, so that walks end
			r.Fail()
		}
		dst = binary.LittleEndian.AppendUint32(dst, uint32(parent))
		dst = binary.LittleEndian.AppendUint32(dst, tr.book.Decode(r, 0))
	}
	if !r.OK() {
		return nil, tr.degrees.bits.Section.Malformed()
	}
	return dst, nil
}
