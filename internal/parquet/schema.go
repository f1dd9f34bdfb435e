package parquet

import (
	"strings"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/zizu-records/zizu/record/rows"
)

// Column is a column of a file that is read: a field at the top of its schema.
type Column struct {
	rows.Column

	// Unreadable says what the column is, such as "a list", if it cannot be read.
	Unreadable string

	leaf     int // its chunk in each row group
	physical format.Type
	width    int // of a value in bytes; 0 if each has its own
	form     form
}

// columnsOf reads a schema, which is a tree listed from the root down, and also
// returns the number of its leaves.
func columnsOf(schema []format.SchemaElement) (columns []Column, leaves int, err error) {
	if len(schema) == 0 {
		return nil, 0, damaged("its schema is empty")
	}
	rest := schema[1:]
	for len(rest) > 0 {
		columns = append(columns, columnOf(&rest[0], leaves))
		for due := 1; due > 0; due-- {
			if len(rest) == 0 || rest[0].NumChildren.V < 0 || int(rest[0].NumChildren.V) >= len(rest) {
				return nil, 0, damaged("its schema is not a tree")
			}
			if !isGroup(&rest[0]) {
				leaves++
			}
			due += int(rest[0].NumChildren.V)
			rest = rest[1:]
		}
	}
	if len(columns) != int(schema[0].NumChildren.V) {
		return nil, 0, damaged("its schema is not a tree")
	}
	return columns, leaves, nil
}

func isGroup(e *format.SchemaElement) bool { return e.NumChildren.V > 0 || !e.Type.Valid }

func columnOf(e *format.SchemaElement, leaf int) Column {
	c := Column{
		Column:   rows.Column{Name: strings.Clone(e.Name)},
		leaf:     leaf,
		physical: e.Type.V,
		width:    widthOf(e),
	}
	logical := logicalType(e)
	_, isList := logical.(*format.ListType)
	_, isMap := logical.(*format.MapType)
	switch {
	case isList || e.RepetitionType.V == format.Repeated:
		c.Unreadable = "a list"
	case isMap:
		c.Unreadable = "a map"
	case isGroup(e):
		c.Unreadable = "a nested structure"
	case c.width <= 0 && c.physical != format.ByteArray || e.RepetitionType.V < 0 || e.RepetitionType.V > format.Repeated:
		c.Unreadable = "of no known type"
	default:
		c.form, c.Type = formOf(logical, c.physical, c.width)
		if c.form == nil {
			c.Unreadable = "of a type that the format does not allow, " + logical.String() + " in " + c.physical.String()
		}
	}
	return c
}

func widthOf(e *format.SchemaElement) int {
	switch e.Type.V {
	case format.Boolean:
		return 1 // once it is decoded
	case format.Int32, format.Float:
		return 4
	case format.Int64, format.Double:
		return 8
	case format.Int96:
		return 12
	case format.FixedLenByteArray:
		return int(e.TypeLength.V)
	}
	return 0
}

// intervalType stands for the one converted type that has no logical type.
type intervalType struct{}

func (*intervalType) FieldID() int16 { return 9 }
func (*intervalType) String() string { return "INTERVAL" }

// logicalType returns the meaning of a field, or nil. Older files have only its converted type.
func logicalType(e *format.SchemaElement) format.LogicalTypeValue {
	if e.LogicalType.Value != nil || !e.ConvertedType.Valid {
		return e.LogicalType.Value
	}
	millis := format.TimeUnit{Value: new(format.MilliSeconds)}
	micros := format.TimeUnit{Value: new(format.MicroSeconds)}
	switch e.ConvertedType.V {
	case deprecated.UTF8, deprecated.Enum, deprecated.Json:
		return new(format.StringType)
	case deprecated.List:
		return new(format.ListType)
	case deprecated.Map, deprecated.MapKeyValue:
		return new(format.MapType)
	case deprecated.Decimal:
		return &format.DecimalType{Scale: e.Scale.V, Precision: e.Precision.V}
	case deprecated.Date:
		return new(format.DateType)
	case deprecated.TimeMillis:
		return &format.TimeType{IsAdjustedToUTC: true, Unit: millis}
	case deprecated.TimeMicros:
		return &format.TimeType{IsAdjustedToUTC: true, Unit: micros}
	case deprecated.TimestampMillis:
		return &format.TimestampType{IsAdjustedToUTC: true, Unit: millis}
	case deprecated.TimestampMicros:
		return &format.TimestampType{IsAdjustedToUTC: true, Unit: micros}
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32:
		return &format.IntType{BitWidth: 32}
	case deprecated.Uint64:
		return &format.IntType{BitWidth: 64}
	case deprecated.Interval:
		return new(intervalType)
	}
	return nil // the physical type says all
}
