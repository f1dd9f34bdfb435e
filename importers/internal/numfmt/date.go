package numfmt

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Epoch says from which day a workbook counts.
type Epoch int

// Excel's 1900 system has a 29 February 1900, which the calendar has not.
const (
	Excel1900 Epoch = iota
	Excel1904
)

const (
	day        = 24 * 60 * 60 * 1000 // in milliseconds, the finest unit that spreadsheets keep
	rocOffset  = 1911
	maxSerial  = 3e6 // beyond the year 9999
	leapSerial = 60
)

// appendSerial reports false if the number of days is no date.
func (s section) appendSerial(dst []byte, serial float64, epoch Epoch) ([]byte, bool) {
	if !(math.Abs(serial) < maxSerial) {
		return dst, false
	}
	ms := int64(math.Round(serial * day))
	if s.elapsed || !s.date && ms < day || s.clock && 0 <= ms && ms < day && epoch == Excel1900 {
		return appendClock(dst, ms), true
	}
	start := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	switch {
	case epoch == Excel1904:
		start = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	case ms < 0: // only LibreOffice writes these, and it has no false leap day
	case ms < day:
		return dst, false
	case ms/day == leapSerial:
		return s.appendTimeOfDay(append(dst, "1900-02-29"...), ms%day), true
	case ms/day < leapSerial:
		ms += day
	}
	t := time.UnixMilli(start.UnixMilli() + ms).UTC()
	if t.Year() < 1 || t.Year() > 9999 {
		return dst, false
	}
	return s.appendDate(dst, t), true
}

// AppendDate adds the text of a value that is stored as a date.
func (f Format) AppendDate(dst []byte, t time.Time) []byte {
	s := f.choose(1)
	if !s.date {
		s.tokens = nil
	}
	return s.appendDate(dst, t.Round(time.Millisecond))
}

// AppendDuration adds the text of a value that is stored as a time of day or a duration.
func (f Format) AppendDuration(dst []byte, d time.Duration, epoch Epoch) []byte {
	if days := d.Hours() / 24; f.choose(days).clock {
		return f.AppendNumber(dst, days, epoch)
	}
	return appendClock(dst, d.Round(time.Millisecond).Milliseconds())
}

func (s section) appendDate(dst []byte, t time.Time) []byte {
	if s.tokens == nil || t.Year() <= rocOffset {
		dst = t.AppendFormat(dst, time.DateOnly)
	} else {
		dst = appendROC(dst, t, s.tokens)
	}
	h, m, sec := t.Clock()
	return s.appendTimeOfDay(dst, int64(((h*60+m)*60+sec)*1000+t.Nanosecond()/1e6))
}

func (s section) appendTimeOfDay(dst []byte, ms int64) []byte {
	if ms == 0 && !s.clock {
		return dst
	}
	return appendClock(append(dst, ' '), ms)
}

func appendClock(dst []byte, ms int64) []byte {
	if ms < 0 {
		dst = append(dst, '-')
		ms = -ms
	}
	dst = appendPadded(dst, int(ms/3600_000), 2)
	return time.UnixMilli(ms).UTC().AppendFormat(dst, ":04:05.999")
}

// rocLayout returns the tokens for the date alone, or those of e/m/d if they
// would hide part of it.
func rocLayout(tokens []token) []token {
	if end := slices.IndexFunc(tokens, func(t token) bool {
		return t.symbol != 0 && !strings.ContainsRune("egmd.,", rune(t.symbol)) || t.symbol == 'd' && t.count > 2
	}); end >= 0 {
		tokens = tokens[:end]
	}
	if !has(tokens, "e") || !has(tokens, "m") || !has(tokens, "d") {
		return []token{{symbol: 'e'}, {literal: "/"}, {symbol: 'm'}, {literal: "/"}, {symbol: 'd'}}
	}
	// What follows the last symbol led up to a time or a weekday, unless it is a unit.
	for last := &tokens[len(tokens)-1]; last.symbol == 0; last = &tokens[len(tokens)-1] {
		last.literal = strings.TrimRight(last.literal, " (（")
		if last.literal != "" {
			break
		}
		tokens = tokens[:len(tokens)-1]
	}
	return tokens
}

func appendROC(dst []byte, t time.Time, layout []token) []byte {
	for _, part := range layout {
		switch part.symbol {
		case 0:
			dst = append(dst, part.literal...)
		case 'g':
			if part.count > 2 {
				dst = append(dst, "中華"...)
			}
			dst = append(dst, "民國"...)
		case 'e':
			dst = appendPadded(dst, t.Year()-rocOffset, part.count)
		case 'm':
			dst = appendPadded(dst, int(t.Month()), part.count)
		case 'd':
			dst = appendPadded(dst, t.Day(), part.count)
		default:
			dst = append(dst, part.symbol)
		}
	}
	return dst
}

// appendPadded writes at least two digits if width is two or more.
func appendPadded(dst []byte, n, width int) []byte {
	if width > 1 && n < 10 {
		dst = append(dst, '0')
	}
	return strconv.AppendInt(dst, int64(n), 10)
}
