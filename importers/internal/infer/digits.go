package infer

import (
	"strings"
	"time"
)

// This file parts fields that are all digits, by what their values have in common.

func (s *survey) findInDigits() {
	for at := 0; at < s.width; at++ {
		width, doubt := s.dateAt(at)
		if width > 0 {
			s.addAmongDigits(at, doubt)
			s.addAmongDigits(at+width, doubt)
			at += width - 1
		} else if s.beginsWithZeros(at) {
			s.starts.add(at, "its zeros may end the number before")
		}
	}
}

func (s *survey) addAmongDigits(at int, doubt string) {
	if 0 < at && at < s.width && s.tallies[at-1].digits() > 0 && s.tallies[at].digits() > 0 {
		s.starts.add(at, doubt)
	}
}

// beginsWithZeros reports whether a column of zeros follows one of any digits, and more digits follow it.
func (s *survey) beginsWithZeros(at int) bool {
	const fewValues, shortest = 5, 3
	if at == 0 || at+shortest > s.width {
		return false
	}
	before, here := s.tallies[at-1], s.tallies[at]
	if !most(before.digits(), len(s.rows)) || 2*before[zero] > before.digits() || !most(here[zero], len(s.rows)) {
		return false
	}
	for next := at + 1; next < at+shortest; next++ {
		if _, begins := s.starts[next]; begins || !most(s.tallies[next].digits(), len(s.rows)) {
			return false
		}
	}
	return s.distinct(at-1) >= fewValues
}

// The widths of 20240131, and of 1130131, which counts the years of the Republic of China.
const (
	westernDate = 8
	rocDate     = 7
)

// dateAt returns the width of the dates that begin at a position, or 0.
func (s *survey) dateAt(at int) (width int, doubt string) {
	const convincing, fewROC = 20, 8 // a few small numbers can pass for ROC dates
	for _, width := range []int{westernDate, rocDate} {
		if at+width > s.width || s.hasStartWithin(at, at+width) {
			continue
		}
		dates := s.distinctDates(at, width)
		switch {
		case dates >= convincing:
			return width, ""
		case dates >= fewROC || dates > 0 && width == westernDate:
			return width, "a date seems to lie among the digits"
		}
	}
	return 0, ""
}

func (s *survey) hasStartWithin(start, end int) bool {
	for at := start + 1; at < end; at++ {
		if _, ok := s.starts[at]; ok {
			return true
		}
	}
	return false
}

// distinctDates counts the different dates in a stretch. It is 0 unless nearly all values are dates.
func (g grid) distinctDates(at, width int) int {
	dates := map[string]bool{}
	var good, bad int
	for _, row := range g.rows {
		text := spell(row[at : at+width])
		switch {
		case strings.Trim(text, "0"+blanks) == "":
		case isDate(text) && len(text) == width:
			dates[text] = true
			good++
		default:
			bad++
		}
		if 50*bad > len(g.rows) {
			return 0
		}
	}
	if 50*bad > good {
		return 0
	}
	return len(dates)
}

func isDate(text string) bool {
	const leapYear = "2000"
	if len(text) != westernDate && len(text) != rocDate || strings.Trim(text, "0123456789") != "" {
		return false
	}
	year, day := text[:len(text)-4], text[len(text)-4:]
	if len(year) == 4 && (year < "1880" || year > "2099") || len(year) == 3 && (year < "001" || year > "150") {
		return false
	}
	_, err := time.Parse("20060102", leapYear+day)
	return err == nil
}
