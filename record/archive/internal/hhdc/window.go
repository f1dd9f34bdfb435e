package hhdc

// A window finds strings among the latest bytes, whatever their context. Only
// the encoder needs one: the code of such a string is its distance.
type window struct {
	block  []byte
	reach  int            // the greatest distance
	added  int            // the places before this are in the chains
	latest [1 << 13]int32 // for each hash of two bytes, its latest place plus 1
	before [codes]int32   // likewise the one before each place
}

func (w *window) chain(at int) *int32 {
	return &w.latest[(int(w.block[at])<<5^int(w.block[at+1]))%len(w.latest)]
}

// match returns the longest string that starts at block[at] and also earlier,
// and of those the nearest. If there is none, length is below minLength.
func (w *window) match(at int) (distance, length int) {
	const maxTries = 32
	s := w.block[at:min(at+lmax, len(w.block))]
	if len(s) < minLength {
		return 0, 0
	}
	for ; w.added < at; w.added++ {
		head := w.chain(w.added)
		w.before[w.added%codes], *head = *head, int32(w.added+1)
	}
	from := int(*w.chain(at)) - 1
	for tries := 0; tries < maxTries && from >= max(at-w.reach, 0) && length < len(s); tries++ {
		if earlier := w.block[from:]; earlier[length] == s[length] {
			n := 0
			for n < len(s) && earlier[n] == s[n] {
				n++
			}
			if n > length {
				distance, length = at-from, n
			}
		}
		from = int(w.before[from%codes]) - 1
	}
	return distance, length
}
