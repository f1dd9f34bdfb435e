package rule

// These functions read several fields of one row. A read mostly waits for memory, so each
// first touches what all the fields will need, in a loop that does not branch on what it
// loads. The processor then waits for all of it at once.

// LocateAll is [Located.Locate] for each field. pending is scratch.
func LocateAll(found []Located, pending []uint32) error {
	pending = pending[:len(found)]
	for i := range pending {
		pending[i] = uint32(i)
	}
	for len(pending) > 0 {
		for _, i := range pending {
			found[i].touchStep()
		}
		passed := 0
		for _, i := range pending {
			moved, err := found[i].advance()
			if err != nil {
				return err
			}
			pending[passed] = i
			if moved {
				passed++
			}
		}
		pending = pending[:passed]
	}
	return nil
}

func (at *Located) touchStep() {
	s := at.Step
	if s.next != nil {
		at.touched += byte(s.exceptions.cached(at.Place))
	}
	if s.bits.Width > 0 {
		at.touched += s.bits.Section.Touch(s.bits.Start + int(at.Place)*s.bits.Width)
	}
}

// CodeAll is [Step.Code] for fields that have been located, and whose parents' codes are
// known. It sets codes[fields[i]] for found[i].
func CodeAll(found []Located, fields []int, codes []uint32) (err error) {
	for i := range found {
		found[i].touchTarget(codes)
	}
	for i := range found {
		at := &found[i]
		if codes[fields[i]], err = at.Step.Code(at.parentValue(codes), at.Offset); err != nil {
			return err
		}
	}
	return nil
}

func (at *Located) parentValue(codes []uint32) uint32 {
	if at.Step.Parent == ByRow {
		return at.Place
	}
	return codes[at.Step.Parent]
}

func (at *Located) touchTarget(codes []uint32) {
	s := at.Step
	if parent := at.parentValue(codes); s.starts.words != nil && parent < s.parentValues {
		if i := s.starts.cached(parent).through(parent); int(i) < len(s.targets.bases) {
			at.touched += byte(s.targets.bases[i].Load())
		}
	}
}
