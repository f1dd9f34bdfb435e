package flat

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// LayoutExt ends the name of the layout that lies beside a fixed-width file.
const LayoutExt = ".layout.csv"

// Layout lists the fields of fixed-width text in the order of their places. None overlap.
type Layout []Field

// Field is one line of a layout.
type Field struct {
	Name         string
	Column       int // its place in the list as it was written
	Start, Width int // from 0
}

// End returns the length of a record.
func (l Layout) End() int { return l[len(l)-1].Start + l[len(l)-1].Width }

// Names returns the names of the columns.
func (l Layout) Names() []string {
	names := make([]string, len(l))
	for _, f := range l {
		names[f.Column] = f.Name
	}
	return names
}

// Marshal returns the layout as a file.
func (l Layout) Marshal() []byte {
	lines := [][]string{{"column", "start", "length"}}
	for _, f := range l {
		lines = append(lines, []string{f.Name, strconv.Itoa(f.Start + 1), strconv.Itoa(f.Width)})
	}
	var file bytes.Buffer
	_ = csv.NewWriter(&file).WriteAll(lines) // a buffer cannot fail
	return file.Bytes()
}

// ParseLayout reads a CSV file with the columns column, start and length, among
// any others. Starts count from 1 if the first is 1, and otherwise from 0.
func ParseLayout(content []byte) (Layout, error) {
	r := layoutReader(content)
	header, _ := r.Read() // a fault shows as missing names
	var at [3]int
	for i, name := range [...]string{"column", "start", "length"} {
		at[i] = slices.IndexFunc(header, func(s string) bool { return strings.EqualFold(strings.TrimSpace(s), name) })
		if at[i] < 0 {
			return nil, layoutError("its header has no %q", name)
		}
	}
	var l Layout
	for {
		line, err := r.Read()
		switch {
		case errors.Is(err, io.EOF):
			return l, l.settle()
		case err != nil:
			return nil, layoutError("%w", err)
		case strings.TrimSpace(strings.Join(line, "")) == "":
			continue
		case len(l) == rows.MaxColumns:
			return nil, layoutError("it has more than 4,096 columns, which is the limit")
		}
		line = append(line, make([]string, len(header))...)
		f := Field{line[at[0]], len(l), position(line[at[1]]), position(line[at[2]])}
		if number, _ := r.FieldPos(0); f.Start < 0 || f.Width < 1 || f.Start+f.Width > MaxRecord {
			return nil, layoutError("line %d: %q and %q are not a start and a length within 16 MiB", number, line[at[1]], line[at[2]])
		}
		l = append(l, f)
	}
}

// layoutReader reads a layout however a spreadsheet has saved it.
func layoutReader(content []byte) *csv.Reader {
	guess := charset.Detect(content)
	text := guess.Encoding.Decode(nil, content[guess.BOM:])
	if !bytes.ContainsRune(text, '\n') {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	r := csv.NewReader(bytes.NewReader(text))
	r.FieldsPerRecord = -1
	if i := bytes.IndexAny(text, ",;\t"); i >= 0 {
		r.Comma = rune(text[i])
	}
	return r
}

func position(text string) int {
	n, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || n > MaxRecord {
		return -1
	}
	return n
}

// settle makes the starts count from 0, and sorts and checks the fields.
func (l Layout) settle() error {
	if len(l) == 0 {
		return layoutError("it has no columns")
	}
	fromOne := l[0].Start == 1
	slices.SortStableFunc(l, func(a, b Field) int { return cmp.Compare(a.Start, b.Start) })
	for i := range l {
		if fromOne {
			l[i].Start--
		}
		if l[i].Start < 0 {
			return layoutError("%q starts at 0, but the first line counts from 1", l[i].Name)
		}
		if i > 0 && l[:i].End() > l[i].Start {
			return layoutError("%q and %q overlap", l[i-1].Name, l[i].Name)
		}
	}
	return nil
}

func layoutError(format string, args ...any) error {
	return rows.Errorf(rows.ErrOption, "--layout: "+format, args...).
		WithHint("A layout is a CSV file with the header column,start,length and a line such as name,1,20 for each field.")
}
