package hhdc

// A bitWriter packs numbers into bytes, lowest bit first.
type bitWriter struct {
	data        []byte
	held, count int
}

func (w *bitWriter) write(v, bits int) {
	w.held |= v << w.count
	for w.count += bits; w.count >= 8; w.count -= 8 {
		w.data = append(w.data, byte(w.held))
		w.held >>= 8
	}
}

// A bitReader undoes a bitWriter. Past the end it sets overrun and returns 0.
type bitReader struct {
	data        []byte
	held, count int
	overrun     bool
}

func (r *bitReader) read(bits int) int {
	for ; r.count < bits; r.count += 8 {
		if len(r.data) == 0 {
			r.overrun = true
			return 0
		}
		r.held |= int(r.data[0]) << r.count
		r.data = r.data[1:]
	}
	v := r.held & (1<<bits - 1)
	r.held >>= bits
	r.count -= bits
	return v
}
