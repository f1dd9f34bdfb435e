package parquet

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/parquet-go/parquet-go/format"

	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record/rows"
)

// A form makes a cell of a stored value, which has its column's width. It may build
// the cell in buf. It reports false for a value that the type does not allow.
type form func(buf, stored []byte) (rows.Value, bool)

// maxDecimalBytes is about 300 digits, and four times what any writer uses.
const (
	maxDecimalBytes = 128
	maxScale        = 300
)

// formOf returns the form of a column and the SQL type that holds its cells unchanged,
// which is empty for text. The form is nil if the two types do not go together.
func formOf(logical format.LogicalTypeValue, physical format.Type, width int) (form, string) {
	isInteger := physical == format.Int32 || physical == format.Int64
	isFixed := physical == format.FixedLenByteArray
	isBytes := isFixed || physical == format.ByteArray
	switch t := logical.(type) {
	case *format.StringType, *format.EnumType, *format.JsonType:
		return when(isBytes, asText), ""
	case *format.IntType:
		if !t.IsSigned {
			return when(isInteger, asUnsigned), "BIGINT"
		}
		return when(isInteger, asSigned), "BIGINT"
	case *format.DecimalType:
		return when((isInteger || isBytes) && 0 <= t.Scale && t.Scale <= maxScale, asDecimal(int(t.Scale), isInteger)), ""
	case *format.DateType:
		return when(physical == format.Int32, asDate), "DATE"
	case *format.TimeType:
		return when(isInteger && t.Unit.Value != nil, asTime(t.Unit, t.IsAdjustedToUTC)), ""
	case *format.TimestampType:
		return when(physical == format.Int64 && t.Unit.Value != nil, asTimestamp(t.Unit, t.IsAdjustedToUTC)), ""
	case *intervalType:
		return when(isFixed && width == 12, asInterval), ""
	case *format.UUIDType:
		return when(isFixed && width == 16, asUUID), ""
	case *format.Float16Type:
		return when(isFixed && width == 2, asHalf), "DOUBLE"
	}
	return physicalForm(physical)
}

func physicalForm(physical format.Type) (form, string) {
	switch physical {
	case format.Boolean:
		return asBoolean, "BOOLEAN"
	case format.Int32, format.Int64:
		return asSigned, "BIGINT"
	case format.Int96:
		return asJulian, ""
	case format.Float:
		return asFloat, "DOUBLE"
	case format.Double:
		return asDouble, "DOUBLE"
	}
	return asBlob, "BLOB"
}

func when(allowed bool, f form) form {
	if !allowed {
		return nil
	}
	return f
}

func text(data []byte) (rows.Value, bool) { return rows.Value{Data: data}, true }

func asText(buf, stored []byte) (rows.Value, bool) { return text(append(buf, stored...)) }

func asBlob(buf, stored []byte) (rows.Value, bool) {
	return rows.Value{Kind: rows.Blob, Data: append(buf, stored...)}, true
}

func asBoolean(buf, stored []byte) (rows.Value, bool) {
	return text(strconv.AppendBool(buf, stored[0] != 0))
}

// signed reads an INT32 or an INT64.
func signed(stored []byte) int64 {
	if len(stored) == 4 {
		return int64(int32(binary.LittleEndian.Uint32(stored)))
	}
	return int64(binary.LittleEndian.Uint64(stored))
}

func asSigned(buf, stored []byte) (rows.Value, bool) {
	return rows.Value{Kind: rows.Integer, Data: strconv.AppendInt(buf, signed(stored), 10)}, true
}

// asUnsigned gives text for a number that is too large for an INTEGER.
func asUnsigned(buf, stored []byte) (rows.Value, bool) {
	n := uint64(signed(stored))
	if len(stored) == 4 {
		n &= math.MaxUint32
	}
	digits := strconv.AppendUint(buf, n, 10)
	if n > math.MaxInt64 {
		return text(digits)
	}
	return rows.Value{Kind: rows.Integer, Data: digits}, true
}

// asReal gives text for NaN, which is no REAL.
func asReal(buf []byte, f float64) (rows.Value, bool) {
	if math.IsNaN(f) {
		return text(append(buf, "NaN"...))
	}
	return rows.Value{Kind: rows.Real, Data: sqlitedb.AppendReal(buf, f)}, true
}

func asDouble(buf, stored []byte) (rows.Value, bool) {
	return asReal(buf, math.Float64frombits(binary.LittleEndian.Uint64(stored)))
}

// asFloat gives the fewest digits that restore the 32 bits: 0.1, not 0.10000000149011612.
func asFloat(buf, stored []byte) (rows.Value, bool) {
	f := math.Float32frombits(binary.LittleEndian.Uint32(stored))
	shortest := strconv.AppendFloat(buf, float64(f), 'g', -1, 32)
	wide, err := strconv.ParseFloat(string(shortest), 64)
	if err != nil {
		return rows.Value{}, false
	}
	return asReal(shortest[:0], wide)
}

// asHalf reads IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction.
func asHalf(buf, stored []byte) (rows.Value, bool) {
	bits := binary.LittleEndian.Uint16(stored)
	exponent := int(bits >> 10 & 0x1F)
	fraction := float64(bits & 0x3FF)
	var f float64
	switch {
	case exponent == 0:
		f = math.Ldexp(fraction, -24)
	case exponent < 0x1F:
		f = math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		f = math.Inf(1)
	default:
		f = math.NaN()
	}
	if bits>>15 == 1 {
		f = -f
	}
	return asReal(buf, f)
}

// asDecimal gives text with all the places of the scale, as in 12.50.
func asDecimal(scale int, isInteger bool) form {
	return func(buf, stored []byte) (rows.Value, bool) {
		var digits []byte
		switch {
		case isInteger:
			digits = strconv.AppendInt(make([]byte, 0, 20), signed(stored), 10)
		case len(stored) == 0 || len(stored) > maxDecimalBytes:
			return rows.Value{}, false
		default:
			digits = twosComplement(stored).Append(nil, 10)
		}
		digits, negative := bytes.CutPrefix(digits, []byte("-"))
		if negative {
			buf = append(buf, '-')
		}
		if len(digits) <= scale {
			digits = append(bytes.Repeat([]byte("0"), scale+1-len(digits)), digits...)
		}
		point := len(digits) - scale
		buf = append(buf, digits[:point]...)
		if scale > 0 {
			buf = append(buf, '.')
		}
		return text(append(buf, digits[point:]...))
	}
}

func twosComplement(bigEndian []byte) *big.Int {
	n := new(big.Int).SetBytes(bigEndian)
	if bigEndian[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(bigEndian))))
	}
	return n
}

func asUUID(buf, stored []byte) (rows.Value, bool) {
	return text(fmt.Appendf(buf, "%x-%x-%x-%x-%x", stored[:4], stored[4:6], stored[6:8], stored[8:10], stored[10:]))
}
