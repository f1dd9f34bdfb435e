package dbf

// Visual FoxPro ends a record with a hidden field of flags. Going through the
// fields in order, it gives a bit to each that varies in length, and then a bit to
// each that may be NULL. So "name V NULL, age I NULL" has the bits 0 (name is
// shorter than its field), 1 (name is NULL) and 2 (age is NULL).

// flag is the number of a bit, counted from 1. Zero means that there is none.
type flag int

func (f flag) isSet(flags []byte) bool {
	bit := int(f) - 1
	return bit >= 0 && bit/8 < len(flags) && flags[bit/8]>>(bit%8)&1 != 0
}

func (h *Header) numberFlags() {
	var last flag
	for i := range h.Fields {
		f := &h.Fields[i]
		if f.HoldsFlags() {
			h.flags = i + 1
		}
		if f.IsVarying() {
			last++
			f.short = last
		}
		if f.Nullable {
			last++
			f.null = last
		}
	}
}

// HoldsFlags reports whether f is the hidden field of flags, and so no column.
func (f Field) HoldsFlags() bool { return f.Type == '0' }

// Flags returns the flags among a record's fields, if it has any.
func (h *Header) Flags(fields [][]byte) []byte {
	if h.flags == 0 {
		return nil
	}
	return fields[h.flags-1]
}

// HasFlags reports whether the records have flags. Without them no field varies in length.
func (h *Header) HasFlags() bool { return h.flags > 0 }

// IsVarying reports whether a value may be shorter than f, with no padding.
func (f Field) IsVarying() bool { return f.Type == 'V' || f.Type == 'Q' }

// IsNull reports whether f is NULL in the record that has these flags.
func (f Field) IsNull(flags []byte) bool { return f.null.isSet(flags) }

// CutValue parts the bytes of a varying field into its value and the unused room.
// A short value has its length in the last byte, which is in neither.
func (f Field) CutValue(raw, flags []byte) (value, unused []byte) {
	if len(raw) == 0 || !f.short.isSet(flags) {
		return raw, nil
	}
	last := len(raw) - 1
	n := min(int(raw[last]), last)
	return raw[:n], raw[n:last]
}
