package importers

import (
	"cmp"
	"context"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/foreign"
	"github.com/zizu-records/zizu/importers/internal/infer"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/rows"
)

// InferOptions says what is known of fixed-width text. The rest is detected.
type InferOptions struct {
	Encoding     string
	Member       string // of a ZIP archive
	LayoutUnit   string // "bytes" or "chars"
	RecordLength int    // without any line end
	SkipRows     int    // records above the first row

	Stdin io.Reader // for the path "-"; by default [os.Stdin]
}

// InferredLayout is the result of [InferLayout].
type InferredLayout struct {
	Encoding     string          `json:"encoding"`
	Unit         string          `json:"unit"`          // of all places and lengths: "bytes" or "chars"
	RecordLength int             `json:"record_length"` // of the longest, without its line end
	LineEnds     bool            `json:"line_ends"`
	Records      int64           `json:"records"`
	Fields       []InferredField `json:"fields"` // they lie end to end, and cover the record
	Flags        []string        `json:"flags"`  // to pass with the layout, not yet quoted for a shell
	Warnings     []string        `json:"warnings"`

	Examples []ExampleRecord `json:"-"`
}

// InferredField is a likely field.
type InferredField struct {
	Name   string `json:"name"`
	Start  int    `json:"start"` // from 1
	Length int    `json:"length"`
	Type   string `json:"type"`  // as a layout names it: "text" or "packed"
	Holds  string `json:"holds"` // in a word or two, such as "dates"
	Doubt  string `json:"doubt"` // why it may not begin here; empty if that is plain
}

// ExampleRecord is a record to show under a ruler.
type ExampleRecord struct {
	Number int64 // from 1

	// Glyphs has what to print at each position, and is empty at the later bytes of a character.
	Glyphs []string
}

// InferLayout works out the record length and the likely fields of the fixed-width text at path.
func InferLayout(ctx context.Context, path string, o InferOptions) (*InferredLayout, error) {
	given, err := Options{Encoding: o.Encoding, Member: o.Member, LayoutUnit: o.LayoutUnit, SkipRows: &o.SkipRows}.settings()
	if err != nil {
		return nil, err
	}
	if o.RecordLength < 0 || o.RecordLength > infer.MaxLength {
		return nil, rows.Errorf(rows.ErrOption, "--record-length is %d, and must be from 1 to %d", o.RecordLength, infer.MaxLength)
	}
	log := &journal{table: new(tableJournal), report: Input{Path: path}}
	m := &member{input: input{opt: given, log: log}}
	defer m.close()
	layout, err := m.inferLayout(ctx, o)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), log.locate(err))
	}
	return layout, nil
}

func (m *member) inferLayout(ctx context.Context, o InferOptions) (_ *InferredLayout, err error) {
	m.content, err = content.Open(ctx, m.log.report.Path, cmp.Or[io.Reader](o.Stdin, os.Stdin))
	if err != nil {
		return nil, err
	}
	if err := m.enterArchive(settings{}); err != nil {
		return nil, err
	}
	if err := refuseOtherFormats(m.content); err != nil {
		return nil, err
	}
	text, err := detectText(&m.input)
	if err != nil {
		return nil, err
	}
	start := int64(text.bom)
	known := infer.Options{Encoding: text.encoding, Unit: o.LayoutUnit, Length: o.RecordLength, Skip: o.SkipRows}
	found, err := infer.Layout(m.content.Section(start, m.content.Size-start), known)
	if err != nil {
		return nil, err
	}
	layout := inferredLayoutOf(found)
	layout.Encoding = text.encoding.Name()
	m.log.flag("--layout-unit", layout.Unit)
	if o.SkipRows > 0 {
		m.log.flag("--skip-rows", strconv.Itoa(o.SkipRows))
	}
	if o.RecordLength > 0 {
		m.log.flag("--record-length", strconv.Itoa(o.RecordLength))
	}
	if found.Code != "" {
		m.log.flag("--only", layout.Fields[0].Name+"="+strings.TrimRight(found.Code, " "))
	}
	layout.Flags = m.log.report.Flags
	layout.Warnings = append(layout.Warnings, m.log.table.warnings.Lines()...)
	layout.Warnings = append(layout.Warnings, found.Warnings...)
	return layout, nil
}

// refuseOtherFormats stops at content that is plainly no fixed-width text.
func refuseOtherFormats(c *content.Content) error {
	im, _ := findImporter(func(im importer) bool { return im.name != formats.Fixed && im.sniff != nil && im.sniff(c) })
	kind, isNamed := foreign.Identify(c.Head)
	format := cmp.Or(im.name, kind.Format)
	switch {
	case format != "":
		return rows.Errorf(rows.ErrData, "its format is %s, which needs no layout", format).WithHint("zizu decode reads it as it is.")
	case isNamed:
		return kind.Err()
	}
	return nil
}

func inferredLayoutOf(found *infer.Result) *InferredLayout {
	l := &InferredLayout{Unit: "bytes", RecordLength: found.Length, LineEnds: found.HasLines, Records: found.Records, Warnings: []string{}}
	if found.Chars {
		l.Unit = "chars"
	}
	for i, f := range found.Fields {
		field := InferredField{Name: "column" + strconv.Itoa(i+1), Start: f.Start + 1, Length: f.Width, Type: "text", Holds: f.Holds, Doubt: f.Doubt}
		if f.Holds == infer.Packed {
			field.Type = infer.Packed
		}
		l.Fields = append(l.Fields, field)
	}
	for _, shown := range found.Shown {
		l.Examples = append(l.Examples, ExampleRecord(shown))
	}
	return l
}
