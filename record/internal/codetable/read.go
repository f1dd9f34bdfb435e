package codetable

// keepOnTouch is the read of single phrases at which their block is kept. Keeping a block
// costs about as much as three reads without it, and most blocks of a large table are
// read once or never.
const keepOnTouch = 3

// Append adds the phrase for a code to dst.
func (t *Table) Append(dst []byte, code uint32) ([]byte, error) {
	s := t.slot(code)
	if !s.Found() {
		return t.appendMissing(dst, code)
	}
	if len(s.entries) > maxWholeEntryBytes {
		prefetch([]Slot{s})
	}
	return s.AppendTo(dst), nil
}

// Phrase returns the phrase for a code.
func (t *Table) Phrase(code uint) ([]byte, error) { return t.Append(nil, uint32(code)) }

// Slots sets slots[i] for codes[i], and keeps their blocks if it can. Where it cannot, the
// slot is not found, and [Table.Append] gives the phrase or the reason.
func (t *Table) Slots(codes []uint32, slots []Slot) {
	slots = slots[:len(codes)]
	if only := t.onlyBlock(); only != nil {
		for i, code := range codes {
			slots[i] = Slot{}
			if code < uint32(t.Phrases) {
				slots[i] = only.slot(uint(code))
			}
		}
		return
	}
	for i, code := range codes {
		slots[i] = t.slot(code)
		if !slots[i].Found() && code < uint32(t.Phrases) && t.cache.Admits() {
			_ = t.keep(uint(code) >> t.shift) // Append reports damage, for the phrases that it spoils
			slots[i] = t.slot(code)
		}
	}
	prefetch(slots)
}

// onlyBlock returns the block of a table that has just one, if it is kept.
func (t *Table) onlyBlock() *kept {
	if t.Phrases == 0 || t.Phrases > 1<<t.shift {
		return nil
	}
	return t.blocks.Load(0)
}

// SlotOfEach sets slots[i] for codes[i] of tables[i], if its block is kept.
func SlotOfEach(tables []*Table, codes []uint32, slots []Slot) {
	for i, t := range tables {
		slots[i] = t.slot(codes[i])
	}
	prefetch(slots)
}

// slot returns a code's slot, if its block is kept.
func (t *Table) slot(code uint32) Slot {
	if code >= uint32(t.Phrases) {
		return Slot{}
	}
	shift := t.shift & 63 // the mask spares a check
	b := t.blocks.Load(uint(code) >> shift)
	if b == nil {
		return Slot{}
	}
	return b.slot(uint(code) & (1<<shift - 1))
}

// appendMissing is Append for a block that is not kept. Its outcome depends on that phrase
// alone, and not on whether the rest of the block is sound.
func (t *Table) appendMissing(dst []byte, code uint32) ([]byte, error) {
	if code >= uint32(t.Phrases) {
		return dst, t.section.Damaged("a record names code %d, and it has only %d", code, t.Phrases)
	}
	index := uint(code) >> t.shift
	if t.touches[index].Add(1) >= keepOnTouch && t.cache.Admits() {
		_ = t.keep(index)
	}
	if s := t.slot(code); s.Found() {
		return s.AppendTo(dst), nil
	}
	b := blockPool.Get().(*block)
	defer blockPool.Put(b)
	b.reset()
	if err := t.expander.expand(b, int(code), 1); err != nil {
		return dst, err
	}
	return append(dst, b.text...), nil
}

// keep expands a block, and keeps it if the cache has room.
func (t *Table) keep(index uint) error {
	first := int(index << t.shift)
	b := blockPool.Get().(*block)
	defer blockPool.Put(b)
	b.reset()
	if err := t.expander.expand(b, first, min(1<<t.shift, t.Phrases-first)); err != nil {
		return err
	}
	k := b.keep(t.cache, len(t.touches) == 1)
	if k.data != nil {
		t.blocks.Store(index, k)
	}
	return nil
}

// KeepAll keeps every block for which the cache has room, and returns their size in memory.
func (t *Table) KeepAll() (bytes int, err error) {
	for index := range uint(len(t.touches)) {
		if t.blocks.Load(index) == nil && t.cache.Admits() {
			if err := t.keep(index); err != nil {
				return 0, err
			}
		}
		if b := t.blocks.Load(index); b != nil {
			bytes += len(b.data)
		}
	}
	return bytes, nil
}
