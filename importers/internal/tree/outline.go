package tree

import (
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

const (
	maxNodes     = 1 << 16
	maxNameBytes = 16 << 20 // of all nodes
)

// Outline is the shape of a document.
type Outline struct {
	Comments int

	doc  Document
	root *node // above the items at the top
}

// A node stands for all the items that have one path.
type node struct {
	name     string
	role     role
	parent   *node
	children []*node // in the order in which they first appear
	byKey    map[string]*node
	place    int // among its parent's children

	items   int64
	arrays  int64 // of the items, those that are JSON arrays
	records int64 // those that could be records: objects, and elements with children or attributes
	bare    int64 // the leaves that have no attributes
	filled  int64 // the leaves that hold more than white space
	most    int   // items within one item of the parent

	hasAttrs bool

	// During the survey, the latest item of the parent, by number, has had run of these.
	lastParent int64
	run        int
}

// A cursor follows a walk through the outline.
type cursor struct {
	frames []frame // the open items, outermost first
	key    []byte
}

type frame struct {
	node *node
	next int // the child that is likely to come next, since records tend to agree in order
}

func (c *cursor) top() *frame { return &c.frames[len(c.frames)-1] }

func (c *cursor) push(n *node) { c.frames = append(c.frames, frame{node: n}) }

func (c *cursor) pop() { c.frames = c.frames[:len(c.frames)-1] }

// find returns a child of the innermost open item's node, or nil with its key in c.key.
func (c *cursor) find(r role, name []byte) *node {
	f := c.top()
	children := f.node.children
	if f.next < len(children) && children[f.next].role == r && children[f.next].name == string(name) {
		f.next++
		return children[f.next-1]
	}
	c.key = append(c.key[:0], byte(r))
	c.key = append(c.key, name...)
	n := f.node.byKey[string(c.key)]
	if n != nil {
		f.next = n.place + 1
	}
	return n
}

// Survey reads the whole document once.
func Survey(d Document) (*Outline, error) {
	o := &Outline{doc: d, root: new(node)}
	s := &surveyor{outline: o, tape: &tape{r: d.Open()}}
	s.push(o.root)
	var err error
	o.Comments, err = d.walk(s.tape, s)
	return o, err
}

// surveyor is the visitor that builds an outline.
type surveyor struct {
	cursor
	outline   *Outline
	tape      *tape
	nodes     int
	nameBytes int
}

func (s *surveyor) leaf(it *item) error {
	n, err := s.enter(it)
	if err != nil {
		return err
	}
	s.pop()
	if len(it.attrs) > 0 {
		n.records++
	} else {
		n.bare++
	}
	if !isBlank(it.value.Data) {
		n.filled++
	}
	return nil
}

func (s *surveyor) open(it *item) error {
	n, err := s.enter(it)
	if err != nil {
		return err
	}
	if it.isArray {
		n.arrays++
	} else {
		n.records++
	}
	return nil
}

func (s *surveyor) close(int64) error {
	s.pop()
	return nil
}

func (s *surveyor) broken(error, int64, int64) error { return nil }

// enter counts an item and its attributes, and leaves it open.
func (s *surveyor) enter(it *item) (*node, error) {
	s.tape.release(it.start)
	n, err := s.count(it.role, it.name)
	if err != nil {
		return nil, err
	}
	s.push(n)
	for _, a := range it.attrs {
		child, err := s.count(attribute, a.name)
		if err != nil {
			return nil, err
		}
		n.hasAttrs = true
		child.bare++
		if !isBlank(a.value) {
			child.filled++
		}
	}
	return n, nil
}

func (s *surveyor) count(r role, name []byte) (*node, error) {
	parent := s.top().node
	n := s.find(r, name)
	if n == nil {
		s.nodes++
		s.nameBytes += len(name)
		if s.nodes > maxNodes || s.nameBytes > maxNameBytes {
			return nil, rows.Errorf(rows.ErrData, "it has more than 65,536 different names, or 16 MiB of them, which is the limit").
				WithHint("If its keys are data, such as IDs, convert it to an array of objects.")
		}
		n = parent.add(string(s.key))
	}
	n.items++
	if n.lastParent != parent.items {
		n.lastParent = parent.items
		n.run = 0
	}
	n.run++
	n.most = max(n.most, n.run)
	return n, nil
}

func (n *node) add(key string) *node {
	child := &node{name: key[1:], role: role(key[0]), parent: n, place: len(n.children)}
	if n.byKey == nil {
		n.byKey = map[string]*node{}
	}
	n.byKey[key] = child
	n.children = append(n.children, child)
	return child
}

// entries returns the node for what n's arrays hold, or nil.
func (n *node) entries() *node { return n.byKey[string(rune(entry))] }

// path joins the names from the top with slashes. An array and its entries have the same path.
func (n *node) path() string {
	if n.parent == nil {
		return ""
	}
	above := n.parent.path()
	switch n.role {
	case entry:
		return above
	case attribute:
		return above + "@" + n.name
	}
	return strings.TrimPrefix(above+"/"+n.name, "/")
}
