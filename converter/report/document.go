package report

import (
	"math"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/internal/figures"
)

// A document is what a report says. The page and the workbook are two views of it.
type document struct {
	Lang, Title, Subject string
	Sections             []*section
	Appendix             []*section // one for each column that has charts
}

// A section is a part of the page, and a sheet of the workbook.
type section struct {
	ID, Title string
	Sheet     string // never made from the data, whose names a sheet may not bear
	Blocks    []block
}

// A block has one of its fields set.
type block struct {
	Lead, Text, Note, Caution string
	Table                     *table
	List                      *table // of names and values, with no headings
	Ranking                   *chart
	Plots                     []*chart
}

// A basis tells a figure that was measured from one that a formula gave.
type basis struct {
	Label string
	Model bool
}

type table struct {
	Title string
	Basis basis
	Main  bool // it stands out on the page
	Heads []head
	Rows  []row
}

// A head describes a column of a table.
type head struct {
	Title  string
	Kind   kind
	Digits int // after the decimal point
	Model  bool

	SourceBytes int64 // for a cost: the size that counts as a terabyte
}

type kind string

const (
	label    kind = "label"
	prose    kind = "prose"
	code     kind = "code"
	amount   kind = "amount"
	size     kind = "size"     // in bytes
	bulk     kind = "bulk"     // in bytes, shown in round units
	duration kind = "duration" // in milliseconds
	share    kind = "share"
	price    kind = "price"
	cost     kind = "cost" // of the row's size for a year, if the source were a terabyte
)

type row struct {
	Tone  tone
	Cells []cell
}

type tone string

const (
	chosen   tone = "chosen"
	baseline tone = "baseline"
	archive  tone = "archive"
	total    tone = "total"
)

// A cell holds text or a number. The zero cell is blank.
type cell struct {
	text    string
	number  float64
	numeric bool
}

func text(s string) cell { return cell{text: s} }

func number[T int | int64 | float64](n T) cell { return cell{number: float64(n), numeric: true} }

func optional(x *float64) cell {
	if x == nil {
		return cell{}
	}
	return number(*x)
}

func (t *table) add(cells ...cell) { t.Rows = append(t.Rows, row{Cells: cells}) }

// Show returns a cell of the head's column as people read it.
func (h head) Show(c cell) string {
	switch {
	case c == cell{}:
		return "–"
	case !c.numeric:
		return c.text
	case h.Kind == share:
		return decimal(100*c.number, h.Digits) + "%"
	case h.Kind == bulk:
		return byteSize(int64(c.number))
	case h.Kind == duration:
		return roundTime(c.number)
	case h.Kind == price:
		return decimal(c.number, -1)
	}
	return decimal(c.number, h.Digits)
}

// texts returns the headings and the cells.
func (t *table) texts() [][]string {
	lines := make([][]string, 1+len(t.Rows))
	for i, h := range t.Heads {
		lines[0] = append(lines[0], h.Title)
		for j, r := range t.Rows {
			lines[1+j] = append(lines[1+j], h.Show(r.Cells[i]))
		}
	}
	return lines
}

// A chart draws some columns of a table against its first.
type chart struct {
	Title, Note string
	Basis       basis
	Unit        string // of the series
	data        *table
	series      []series
	logarithmic bool // along the first column
}

type series struct {
	column int
	shape  shape
	ink    int // an index into palette
}

type shape string

const (
	line shape = "line"
	bars shape = "bars"
	ring shape = "ring" // around a single point
)

// palette has colours that colour-blind readers can tell apart.
var palette = [...]string{"0B6E75", "D9822B", "7B5EA7", "6B7785", "A9C7CC"}

// The places in the palette.
const (
	teal = iota
	amber
	violet
	slate
	mist
)

func (t tone) ink() int {
	switch t {
	case chosen:
		return teal
	case baseline:
		return slate
	case archive:
		return amber
	}
	return mist
}

func grouped[T int | int64](n T) string { return figures.Grouped(int64(n)) }

// decimal is strconv.FormatFloat with commas between the thousands.
func decimal(x float64, digits int) string {
	if math.Abs(x) >= 1e15 {
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	whole, fraction, found := strings.Cut(strconv.FormatFloat(math.Abs(x), 'f', digits, 64), ".")
	n, _ := strconv.ParseInt(whole, 10, 64) // fewer than 16 digits
	if whole = grouped(n); found {
		whole += "." + fraction
	}
	if x < 0 && strings.ContainsAny(whole, "123456789") {
		return "-" + whole
	}
	return whole
}

func percent(x float64) string { return decimal(100*x, 1) + "%" }

// scaled returns x in the largest of the units, each 1000 of the one before, that keeps it from 1 up.
func scaled(x float64, digits int, units ...string) string {
	if x < 1000 {
		return decimal(x, -1) + units[0]
	}
	for x >= 1000 && len(units) > 1 {
		x, units = x/1000, units[1:]
	}
	return decimal(x, digits) + units[0]
}

func byteSize(n int64) string { return scaled(float64(n), 1, " B", " kB", " MB", " GB", " TB") }

// roundTime gives about two digits, since another run would change a third.
func roundTime(milliseconds float64) string {
	switch {
	case milliseconds >= 1000:
		return decimal(milliseconds/1000, 1) + " s"
	case milliseconds >= 10:
		return decimal(milliseconds, 0) + " ms"
	case milliseconds >= 1:
		return decimal(milliseconds, 1) + " ms"
	}
	return decimal(max(milliseconds, 0.01), 2) + " ms"
}
