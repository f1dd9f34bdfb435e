package flat

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/zizu-records/zizu/record/rows"
)

const (
	unixJulianDay = 2440588
	dayMillis     = 24 * 60 * 60 * 1000
	timeLayout    = "2006-01-02 15:04:05.999"
)

var little = binary.LittleEndian

// Size returns the width of a field of kind k, or 0 if any will do.
func (k Kind) Size() int {
	return [kinds]int{Int32: 4, Float64: 8, Currency: 8, DateTime: 8}[k]
}

// value reads a binary field of the right size, appending its text to buf.
func (k Kind) value(buf, raw []byte) rows.Value {
	switch k {
	case Int32:
		return rows.Value{Kind: rows.Integer, Data: strconv.AppendInt(buf, int64(int32(little.Uint32(raw))), 10)}
	case Float64:
		if f := math.Float64frombits(little.Uint64(raw)); !math.IsNaN(f) {
			return rows.Value{Kind: rows.Real, Data: appendReal(buf, f)}
		}
		return rows.Value{Kind: rows.Null, Data: buf}
	case Currency:
		n := little.Uint64(raw)
		if int64(n) < 0 {
			buf = append(buf, '-')
			n = -n
		}
		return rows.Value{Data: fmt.Appendf(buf, "%d.%04d", n/10000, n%10000)}
	case DateTime:
		day := int64(little.Uint32(raw))
		millis := int64(little.Uint32(raw[4:]))
		if day == 0 || len(bytes.TrimLeft(raw, " ")) == 0 {
			return rows.Value{Data: buf}
		}
		return rows.Value{Data: time.UnixMilli((day-unixJulianDay)*dayMillis+millis).UTC().AppendFormat(buf, timeLayout)}
	}
	return rows.Value{Kind: rows.Blob, Data: append(buf, raw...)}
}

// appendReal writes the fewest digits that restore f, with an exponent only if it is huge or tiny.
func appendReal(dst []byte, f float64) []byte {
	if size := math.Abs(f); f != 0 && (size < 1e-7 || size >= 1e21) {
		return strconv.AppendFloat(dst, f, 'g', -1, 64)
	}
	return strconv.AppendFloat(dst, f, 'f', -1, 64)
}

// appendValue is the inverse of value. It adds nothing if text is not of the kind.
func (k Kind) appendValue(dst, text []byte) []byte {
	switch k {
	case Int32:
		if n, err := strconv.ParseInt(string(text), 10, 32); err == nil {
			return little.AppendUint32(dst, uint32(n))
		}
	case Float64:
		if f, err := strconv.ParseFloat(string(text), 64); err == nil {
			return little.AppendUint64(dst, math.Float64bits(f))
		}
	case Currency:
		whole, fraction, _ := bytes.Cut(text, []byte("."))
		if n, err := strconv.ParseInt(string(whole)+string(fraction), 10, 64); err == nil && len(fraction) == 4 {
			return little.AppendUint64(dst, uint64(n))
		}
	case DateTime:
		if len(text) == 0 {
			return little.AppendUint64(dst, 0)
		}
		if t, err := time.Parse(timeLayout, string(text)); err == nil {
			millis := t.UnixMilli() + unixJulianDay*dayMillis
			return little.AppendUint32(little.AppendUint32(dst, uint32(millis/dayMillis)), uint32(millis%dayMillis))
		}
	default:
		return append(dst, text...)
	}
	return dst
}

// HasBinary reports whether raw has control bytes that no text has. It does not suit UTF-16.
func HasBinary(raw []byte) bool {
	return slices.ContainsFunc(raw, func(b byte) bool {
		return b < ' ' && strings.IndexByte("\x00\t\n\f\r\x1A\x1B", b) < 0
	})
}

// HasBinary is the function of that name for text in the ruler's encoding.
func (r *Ruler) HasBinary(raw []byte) bool {
	if !r.host {
		return HasBinary(raw)
	}
	return slices.ContainsFunc(raw, func(b byte) bool {
		return b < hostBlank && b != hostSubstitute && !isHostBlank(b)
	})
}

// IsPacked reports whether raw can be a packed decimal number: a digit in each half of a
// byte, and a sign in the last half.
func IsPacked(raw []byte) bool {
	for i, b := range raw {
		high, low := b>>4, b&0xF
		if i == len(raw)-1 {
			return high <= 9 && (low == 0xC || low == 0xD || low == 0xF)
		}
		if high > 9 || low > 9 {
			break
		}
	}
	return false
}
