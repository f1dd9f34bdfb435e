package parquet

import (
	"encoding/binary"
	"fmt"
	"math"
	"time"

	"github.com/parquet-go/parquet-go/format"

	"github.com/zizu-records/zizu/record/rows"
)

// Dates and times are text in the form that SQLite and PostgreSQL read. A second has
// as many places as it needs, and what is in UTC says so.
const (
	clockLayout     = "15:04:05.999999999"
	timestampLayout = time.DateOnly + " " + clockLayout
	utcSuffix       = "+00:00"

	day           = 24 * time.Hour
	secondsPerDay = int64(day / time.Second)
)

// infinity reads the largest number of a type, and its negative, as DuckDB means them.
// As dates they would be millions of years away, or the last nanosecond that can be stored.
func infinity(stored []byte) (name string, ok bool) {
	largest := int64(math.MaxInt64) >> (64 - 8*len(stored))
	switch signed(stored) {
	case largest:
		return "infinity", true
	case -largest:
		return "-infinity", true
	}
	return "", false
}

func asDate(buf, stored []byte) (rows.Value, bool) {
	if name, ok := infinity(stored); ok {
		return text(append(buf, name...))
	}
	return text(time.Unix(signed(stored)*secondsPerDay, 0).UTC().AppendFormat(buf, time.DateOnly))
}

func asTime(unit format.TimeUnit, utc bool) form {
	return func(buf, stored []byte) (rows.Value, bool) {
		ticks := signed(stored)
		endOfDay := int64(day / unit.Value.Duration())
		switch {
		case ticks < 0 || ticks > endOfDay:
			return rows.Value{}, false
		case ticks == endOfDay:
			buf = append(buf, "24:00:00"...)
		default:
			buf = sinceEpoch(ticks, unit).AppendFormat(buf, clockLayout)
		}
		return text(appendZone(buf, utc))
	}
}

func asTimestamp(unit format.TimeUnit, utc bool) form {
	return func(buf, stored []byte) (rows.Value, bool) {
		if name, ok := infinity(stored); ok {
			return text(append(buf, name...))
		}
		buf = sinceEpoch(signed(stored), unit).AppendFormat(buf, timestampLayout)
		return text(appendZone(buf, utc))
	}
}

func sinceEpoch(ticks int64, unit format.TimeUnit) time.Time {
	tick := unit.Value.Duration()
	perSecond := int64(time.Second / tick)
	return time.Unix(ticks/perSecond, ticks%perSecond*int64(tick)).UTC()
}

func appendZone(buf []byte, utc bool) []byte {
	if utc {
		return append(buf, utcSuffix...)
	}
	return buf
}

// asJulian reads an INT96: the nanoseconds since midnight, and a Julian day. The file
// does not say in which zone.
func asJulian(buf, stored []byte) (rows.Value, bool) {
	const epoch = 2_440_588 // the Julian day of 1970-01-01
	nanoseconds := signed(stored[:8])
	days := signed(stored[8:]) - epoch
	return text(time.Unix(days*secondsPerDay, nanoseconds).UTC().AppendFormat(buf, timestampLayout))
}

// asInterval reads months, days and milliseconds, and gives a duration of ISO 8601.
func asInterval(buf, stored []byte) (rows.Value, bool) {
	months := binary.LittleEndian.Uint32(stored)
	days := binary.LittleEndian.Uint32(stored[4:])
	milliseconds := binary.LittleEndian.Uint32(stored[8:])
	return text(fmt.Appendf(buf, "P%dM%dDT%d.%03dS", months, days, milliseconds/1000, milliseconds%1000))
}
