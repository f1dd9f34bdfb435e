package tree

import (
	"cmp"
	"slices"
	"strings"
)

// This file decides which node of an outline holds the records.

// List is a place in a document that holds records.
type List struct {
	Path    string // empty at the top of JSON
	Records int64

	node *node
}

func listOf(n *node) List { return List{Path: n.path(), Records: n.items, node: n} }

// IsAtTop reports whether the records stand by themselves, as in JSON Lines.
func (l List) IsAtTop() bool { return l.node.parent.parent == nil }

// Lists returns the places that may be the document's table: the outermost lists of
// records. Without any, it returns the places of single records.
func (o *Outline) Lists() []List {
	var found []*node
	if o.doc.Syntax == XML {
		found = o.xmlLists()
	} else {
		found = o.jsonLists()
	}
	data := slices.DeleteFunc(slices.Clone(found), (*node).isAboutData)
	if len(data) > 0 {
		found = data
	}
	lists := make([]List, len(found))
	for i, n := range found {
		lists[i] = listOf(n)
	}
	return lists
}

func (o *Outline) jsonLists() []*node {
	top := o.root.entries()
	switch {
	case top == nil:
		return nil
	case o.doc.Syntax == JSONLines, top.records > 1:
		return []*node{top}
	case top.records == 0 && top.entries() == nil:
		return nil
	case top.records == 0:
		return []*node{top.entries()}
	}
	found := top.outermost(func(n *node) bool { return n.role == entry && n.records > 0 })
	if len(found) == 0 {
		return []*node{top}
	}
	return found
}

func (o *Outline) xmlLists() []*node {
	lists := o.root.outermost((*node).isList)
	if slices.ContainsFunc(lists, func(n *node) bool { return !n.isAboutData() }) {
		return lists
	}
	// One record repeats nothing, and is known by being flat.
	isOnlyValues := func(n *node) bool { return n.most > 1 && len(n.parent.elements()) == 1 }
	return o.root.outermost(func(n *node) bool {
		elements := n.elements()
		switch {
		case n.isList() || isOnlyValues(n):
			return true
		case len(elements) == 0:
			return n.hasAttrs
		}
		isRecord := func(child *node) bool { return child.records > 0 && child.filled == 0 || len(child.elements()) > 0 }
		return !slices.ContainsFunc(elements, isRecord) && !isOnlyValues(elements[0])
	})
}

// isList reports whether n is an element that could be a record, and is repeated.
func (n *node) isList() bool { return n.most > 1 && n.records > 0 }

// elements returns n's children other than its attributes.
func (n *node) elements() []*node {
	return slices.DeleteFunc(slices.Clone(n.children), func(child *node) bool { return child.role == attribute })
}

// outermost returns the nodes below n that match, and are below no other that does.
func (n *node) outermost(match func(*node) bool) []*node {
	var found []*node
	for _, child := range n.children {
		switch {
		case child.role == attribute:
		case match(child):
			found = append(found, child)
		default:
			found = append(found, child.outermost(match)...)
		}
	}
	return found
}

// isAboutData reports whether n lies under a name that portals give to their
// description of a table, such as CKAN's "fields" or the inline schema of .NET.
func (n *node) isAboutData() bool {
	about := []string{"fields", "columns", "schema", "meta", "metadata", "head", "header", "links", "_links"}
	for ; n != nil; n = n.parent {
		if slices.Contains(about, strings.ToLower(n.name)) {
			return true
		}
	}
	return false
}

// Find returns the places whose path is the given one, or else ends in it.
func (o *Outline) Find(path string) []List {
	path = strings.Trim(path, "/")
	holdsRecords := func(n *node) bool { return n.records > 0 || o.doc.Syntax == XML && n.most > 1 }
	found := o.root.outermost(func(n *node) bool { return holdsRecords(n) && n.path() == path })
	if len(found) == 0 {
		found = o.root.outermost(func(n *node) bool { return holdsRecords(n) && strings.HasSuffix(n.path(), "/"+path) })
	}
	var lists []List
	for _, n := range found {
		lists = append(lists, listOf(n))
	}
	return lists
}

// Outside returns the paths of the values that lie outside the records of l.
func (o *Outline) Outside(l List) []string {
	var paths []string
	for inner := l.node; inner.parent != nil; inner = inner.parent {
		var level []string
		if inner.parent.filled > 0 {
			level = append(level, cmp.Or(inner.parent.path(), "/"))
		}
		for _, sibling := range inner.parent.children {
			if sibling != inner && sibling.holdsData() {
				level = append(level, cmp.Or(sibling.path(), "/"))
			}
		}
		paths = append(level, paths...)
	}
	return paths
}

func (n *node) holdsData() bool {
	return n.filled > 0 || slices.ContainsFunc(n.children, (*node).holdsData)
}
