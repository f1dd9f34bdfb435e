package converter

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/census"
	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// CharsOptions says what [Chars] looks for, and what it writes.
type CharsOptions struct {
	Encoding string // a target: the characters that it lacks are listed too
	Map      string // path of a char map to write, for the user to fill in
	Force    bool   // may replace Map
}

// Census is the result of [Chars].
type Census struct {
	Imports    []importers.Report `json:"-"` // one for each table
	PassedOver []PassedOver       `json:"-"`
	Tables     int                `json:"tables"`
	Rows       int64              `json:"rows"`
	Characters []Character        `json:"characters"` // kind by kind, and the most frequent first
}

// Character is one that needs care, or a stray byte.
type Character struct {
	Kind      string `json:"kind"`       // "private-use", "unmappable" or "stray"
	CodePoint string `json:"code_point"` // as U+E001; empty for a stray byte
	Lacking   bool   `json:"lacking"`    // a target was named, and has no code for it
	Count     int64  `json:"count"`

	// The rest describes its first occurrence.
	Code     string `json:"code"` // the source's bytes in hexadecimal; those of UTF-8 if its format has no choice
	Input    string `json:"input"`
	Part     string `json:"part"`      // the sheet or the table, if the input has such
	FirstRow int64  `json:"first_row"` // 0 if it is in the column's name
	Column   string `json:"column"`
	Example  string `json:"example"` // a few characters around it, safe to print
}

// Chars lists the private-use characters and stray bytes in the cells and column
// names of a source, after any char map. Each input is read by itself, as is each
// of its sheets or tables, so they need not have the same columns.
func Chars(ctx context.Context, src Source, o CharsOptions) (*Census, error) {
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Census, error) {
		if err := src.list(j); err != nil {
			return nil, err
		}
		target, err := charsTarget(o.Encoding, src.Options.CharMap)
		if err != nil {
			return nil, err
		}
		mapFile := io.Discard
		if o.Map != "" {
			if mapFile, err = createOutput(j, job.Target{Role: job.Output, Path: o.Map, Force: o.Force}); err != nil {
				return nil, err
			}
		}
		result, err := takeCensus(ctx, j, src, target)
		if err != nil {
			return nil, err
		}
		_, err = mapFile.Write(charMapToFill(result.Characters))
		return result, err
	})
}

// charsTarget returns the encoding called name as an export would use it, or nil if there is no name.
func charsTarget(name, charMap string) (*charset.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	target, err := charset.LookupOutput(name)
	if err != nil {
		return nil, err
	}
	return withCharMap(target, charMap)
}

// withCharMap returns e with the char map at path, if there is a path.
func withCharMap(e *charset.Encoding, path string) (*charset.Encoding, error) {
	if path == "" {
		return e, nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, rows.Errorf(rows.ErrOption, "--char-map: %w", err)
	}
	e, err = e.WithCharMap(content)
	return e, rows.InFile(path, err)
}

func takeCensus(ctx context.Context, j *job.Job, src Source, target *charset.Encoding) (*Census, error) {
	found := census.New(target)
	result := &Census{Characters: []Character{}}
	tables, err := src.takeInventory(ctx, j, "")
	if err != nil {
		return nil, err
	}
	result.PassedOver = tables.passedOver
	rejects, err := newSharedRejects(j, src)
	if err != nil {
		return nil, err
	}
	defer rejects.discard()
	for _, p := range tables.parts {
		if err := cmp.Or(p.err, rejects.begin(&p.options)); err != nil {
			return nil, err
		}
		report, err := countTable(ctx, j, p, found)
		if err != nil {
			return nil, err
		}
		if err := rejects.keep(); err != nil {
			return nil, err
		}
		result.Imports = append(result.Imports, report)
		result.Tables++
		result.Rows += report.Rows
	}
	for _, e := range found.Entries() {
		result.Characters = append(result.Characters, characterOf(e))
	}
	return result, nil
}

func countTable(ctx context.Context, j *job.Job, p part, found *census.Census) (importers.Report, error) {
	src := p.source()
	t, err := src.open(ctx, j)
	if err != nil {
		return importers.Report{}, err
	}
	defer t.Close()
	schema := t.Schema()
	encoding, err := charset.Lookup(cmp.Or(schema.Source.Encoding, charset.UTF8.Name()))
	if err != nil {
		return importers.Report{}, err
	}
	if encoding, err = withCharMap(encoding, src.Options.CharMap); err != nil {
		return importers.Report{}, err
	}
	labels := make([]string, len(schema.Columns))
	for i, name := range schema.Names() {
		labels[i] = cmp.Or(charset.Printable([]byte(name)), "#"+strconv.Itoa(i+1))
	}
	place := census.Place{Input: t.Report().Inputs[0].Path, Part: cmp.Or(p.name, schema.Name)}
	count := func(row rows.Row) {
		for i, v := range row.Values {
			if v.Kind == rows.Text {
				place.Column = labels[i]
				found.Add(v.Data, encoding, &place)
			}
		}
	}
	count(rows.Strings(schema.Names()...))
	for row, err := range rows.All(t) {
		if err != nil {
			return importers.Report{}, err
		}
		place.Row++
		count(row)
	}
	return t.Report(), nil
}

func characterOf(e *census.Entry) Character {
	c := Character{
		Kind: e.Kind, Lacking: e.Lacking, Count: e.Count, Code: fmt.Sprintf("%X", e.Code),
		Input: e.First.Input, Part: e.First.Part, FirstRow: e.First.Row, Column: e.First.Column, Example: e.Example,
	}
	if e.Kind != chars.Stray {
		c.CodePoint = fmt.Sprintf("%U", e.Char)
	}
	return c
}

// charMapToFill returns a char map whose characters are all left empty. It is made
// to survive a spreadsheet, which would take the Big5 code 8E40 for a number. The
// kind comes third: a reader that passes over the empty cell finds no character there.
func charMapToFill(characters []Character) []byte {
	file := []byte("\uFEFFcode,character,kind,source code,count,input,part,row,column,example\r\n")
	for _, c := range characters {
		if c.Kind == chars.Stray {
			continue // it is no character, and has no code to map
		}
		code := ""
		if c.Code != "" {
			code = "0x" + c.Code
		}
		file = fmt.Appendf(file, "%s,,%s,%s,%d", c.CodePoint, c.Kind, code, c.Count)
		for _, remark := range []string{c.Input, c.Part, strconv.FormatInt(c.FirstRow, 10), c.Column, c.Example} {
			oneLine := charset.Printable([]byte(remark))
			file = append(file, ',')
			file = delimited.AppendField(file, delimited.Guard([]byte(oneLine)), ',')
		}
		file = append(file, "\r\n"...)
	}
	return file
}
