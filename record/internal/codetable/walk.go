package codetable

// Walk shows visit each phrase of the block in which a code lies, and keeps none of them.
// A phrase is valid only during its visit.
func (t *Table) Walk(code uint32, visit func(code int, phrase []byte)) error {
	if int(code) >= t.Phrases {
		return t.section.Damaged("a record names code %d, and it has only %d", code, t.Phrases)
	}
	first := int(code) >> t.shift << t.shift
	n := min(1<<t.shift, t.Phrases-first)
	b := blockPool.Get().(*block)
	defer blockPool.Put(b)
	b.reset()
	if err := t.expander.expand(b, first, n); err != nil {
		return err
	}
	for i := range n {
		visit(first+i, b.text[b.cuts[i]:b.cuts[i+1]])
	}
	return nil
}
