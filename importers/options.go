package importers

import (
	"cmp"
	"encoding/json"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/dialect"
	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Options says how to read a table. The zero value detects everything.
type Options struct {
	Format    string // one of [Formats]
	Encoding  string // a name that charset.Lookup knows
	Delimiter string // one or more characters, in which \t and \x01 are spelled so, or "tab"
	Quote     string // the character around a field, or "none"; by default "
	Escape    string // the character before one that is plain text, as \ is in MySQL
	Sheet     string // of a workbook; "*" joins those with the same columns
	Table     string // of a database; in JSON or XML the path of the records, and in HTML a table's number
	Query     string // SQL, in place of Table
	Member    string // of a ZIP archive

	Layout     string // path of the layout of fixed-width text: CSV, or a COBOL copybook
	LayoutUnit string // "bytes", the default, or "chars"
	CharMap    string // path of a list of user-defined characters

	// RecordLength is that of a fixed-width record, without any line end. By default
	// it is the length of the line, or if there are no lines, of the layout.
	RecordLength int

	// Only selects fixed-width records by conditions such as "type=D". A record
	// must have one of the values given for each column that they name.
	Only []string

	SkipRows   *int // lines or sheet rows above the header; nil detects them
	HeaderRows *int // rows that name the columns; nil means 1

	Columns []string // those to keep, in this order, as for [rows.Schema.Lookup]

	// Rejects is the path of a CSV file for broken rows, which otherwise stop
	// the reading. It appears once the table has been read to its end.
	Rejects string
	Force   bool // may replace Rejects
	Strict  bool // makes every warning an error

	// MaxRejects stops the reading at the first broken row beyond so many; nil means no limit.
	MaxRejects *int64

	// RejectsTo gets the broken rows in place of the file Rejects, for a caller
	// that puts files in place itself. It has them all once Read returns io.EOF.
	RejectsTo io.Writer

	// CellsOnly drops whatever is in no cell and would travel on with the table:
	// the Head and Tail of its source, and the Residue of its rows.
	CellsOnly bool

	// Salvage leaves out the rows of a .zizu file that damage has made
	// unreadable, and lists them in [Input.Lost].
	Salvage bool

	// Stored is the source of an earlier import. The options given then fill
	// what is unset here, for inputs of the same format.
	Stored rows.Source

	Stdin io.Reader // for the path "-"; nil means os.Stdin

	// Progress is called now and then with the bytes of input read and their total.
	Progress func(done, total int64)

	listed bool // [List] made these options, and has accounted for the input's other tables
}

// settings are the options that decide the cells, with files by their content.
// As JSON they are rows.Source.Options, so the keys must never change.
type settings struct {
	Format     string   `json:"format,omitempty"`
	Encoding   string   `json:"encoding,omitempty"`
	Delimiter  string   `json:"delimiter,omitempty"`
	Quote      string   `json:"quote,omitempty"`
	Escape     string   `json:"escape,omitempty"`
	Sheet      string   `json:"sheet,omitempty"`
	Table      string   `json:"table,omitempty"`
	Query      string   `json:"query,omitempty"`
	Member     string   `json:"member,omitempty"`
	Layout     []byte   `json:"layout,omitempty"`
	LayoutUnit string   `json:"layout_unit,omitempty"`
	CharMap    []byte   `json:"char_map,omitempty"`
	SkipRows   *int     `json:"skip_rows,omitempty"`
	HeaderRows *int     `json:"header_rows,omitempty"`
	Columns    []string `json:"columns,omitempty"`
	DropBroken bool     `json:"drop_broken,omitempty"` // there was a rejects file
	TwinPairs  bool     `json:"twin_pairs,omitempty"`  // no option, but a finding: see package earlier

	RecordLength int      `json:"record_length,omitempty"`
	Only         []string `json:"only,omitempty"`
	LayoutTypes  bool     `json:"layout_types,omitempty"` // the layout's types are heeded, which the first release did not do

	// These decide no cell, and are not stored.
	salvage   bool
	listed    bool
	cellsOnly bool
}

func (s settings) dialect() (delimited.Dialect, error) {
	return dialect.Given(s.Delimiter, s.Quote, s.Escape)
}

func (s settings) parseLayout() (flat.Description, error) {
	o := flat.LayoutOptions{Untyped: !s.LayoutTypes}
	if len(s.Only) > 0 {
		o.Wanted, _, _ = strings.Cut(s.Only[0], "=")
	}
	return flat.ParseLayout(s.Layout, o)
}

func (s settings) grid() grid.Options {
	return grid.Options{SkipRows: s.SkipRows, HeaderRows: s.HeaderRows}
}

// settings checks the options and reads the files that they name.
func (o Options) settings() (s settings, err error) {
	s = settings{
		Format:       strings.ToLower(o.Format),
		Encoding:     o.Encoding,
		Delimiter:    dialect.ParseDelimiter(o.Delimiter),
		Quote:        o.Quote,
		Escape:       o.Escape,
		Sheet:        o.Sheet,
		Table:        o.Table,
		Query:        o.Query,
		Member:       o.Member,
		LayoutUnit:   o.LayoutUnit,
		SkipRows:     o.SkipRows,
		HeaderRows:   o.HeaderRows,
		Columns:      o.Columns,
		DropBroken:   o.Rejects != "" || o.RejectsTo != nil,
		RecordLength: o.RecordLength,
		Only:         o.Only,
		salvage:      o.Salvage,
		listed:       o.listed,
		cellsOnly:    o.CellsOnly,
	}
	if s.Format != "" {
		if _, err := importerNamed(s.Format); err != nil {
			return s, err
		}
	}
	if s.Delimiter == "" && s.Format == formats.TSV {
		s.Delimiter = "\t"
	}
	if s.Layout, err = readOptionFile("--layout", o.Layout); err != nil {
		return s, err
	}
	s.LayoutTypes = s.Layout != nil
	if s.CharMap, err = readOptionFile("--char-map", o.CharMap); err != nil {
		return s, err
	}
	return s, s.check()
}

func (s settings) check() error {
	switch {
	case s.SkipRows != nil && *s.SkipRows < 0:
		return rows.Errorf(rows.ErrOption, "--skip-rows is %d, and cannot be negative", *s.SkipRows)
	case s.HeaderRows != nil && (*s.HeaderRows < 0 || *s.HeaderRows > grid.MaxHeaderRows):
		return rows.Errorf(rows.ErrOption, "--header-rows is %d, and must be from 0 to %d", *s.HeaderRows, grid.MaxHeaderRows)
	case !slices.Contains([]string{"", "bytes", "chars"}, s.LayoutUnit):
		return rows.Errorf(rows.ErrOption, "--layout-unit is %q, and must be bytes or chars", s.LayoutUnit)
	case s.RecordLength < 0 || s.RecordLength > flat.MaxRecord:
		return rows.Errorf(rows.ErrOption, "--record-length is %d, and must be from 1 to %d", s.RecordLength, flat.MaxRecord)
	}
	for _, condition := range s.Only {
		if !strings.Contains(condition, "=") {
			return rows.Errorf(rows.ErrOption, "--only takes COLUMN=VALUE, and got %q", condition)
		}
	}
	if _, err := s.dialect(); err != nil {
		return err
	}
	if s.Encoding != "" {
		if _, err := charset.Lookup(s.Encoding); err != nil {
			return err
		}
	}
	return nil
}

func checkPaths(paths []string, rejects string) error {
	if len(paths) == 0 {
		return rows.Errorf(rows.ErrOption, "no input is named")
	}
	i := slices.Index(paths, content.Stdin)
	if i >= 0 && slices.Contains(paths[i+1:], content.Stdin) {
		return rows.Errorf(rows.ErrOption, "standard input is named twice, and can be read only once")
	}
	if rejects == "-" {
		return rows.Errorf(rows.ErrOption, "--rejects needs the name of a file")
	}
	if target, err := os.Stat(rejects); err == nil {
		for _, path := range paths {
			if source, err := os.Stat(path); err == nil && os.SameFile(source, target) {
				return rows.Errorf(rows.ErrOption, "--rejects names the input %s", path)
			}
		}
	}
	return nil
}

func readOptionFile(flag, path string) ([]byte, error) {
	if path == "" {
		return nil, nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, rows.Errorf(rows.ErrOption, "%s: %w", flag, err)
	}
	return data, nil
}

func storedSettings(source rows.Source) (s settings, err error) {
	if len(source.Options) == 0 {
		return s, nil
	}
	err = json.Unmarshal(source.Options, &s)
	if err = cmp.Or(err, s.check()); err != nil {
		return s, rows.Errorf(rows.ErrDamaged, "the stored import options cannot be read: %s", err.Error())
	}
	return s, nil
}

// or fills what is unset in s from stored.
func (s settings) or(stored settings) settings {
	s.Encoding = cmp.Or(s.Encoding, stored.Encoding)
	s.Delimiter = cmp.Or(s.Delimiter, stored.Delimiter)
	s.Quote = cmp.Or(s.Quote, stored.Quote)
	s.Escape = cmp.Or(s.Escape, stored.Escape)
	s.Sheet = cmp.Or(s.Sheet, stored.Sheet)
	s.Member = cmp.Or(s.Member, stored.Member)
	s.LayoutUnit = cmp.Or(s.LayoutUnit, stored.LayoutUnit)
	s.RecordLength = cmp.Or(s.RecordLength, stored.RecordLength)
	s.SkipRows = cmp.Or(s.SkipRows, stored.SkipRows)
	s.HeaderRows = cmp.Or(s.HeaderRows, stored.HeaderRows)
	s.DropBroken = s.DropBroken || stored.DropBroken
	if s.Table == "" && s.Query == "" {
		s.Table, s.Query = stored.Table, stored.Query
	}
	if s.Layout == nil {
		s.Layout = stored.Layout
		s.LayoutTypes = stored.LayoutTypes
	}
	if len(s.Only) == 0 {
		s.Only = stored.Only
	}
	if s.CharMap == nil {
		s.CharMap = stored.CharMap
	}
	if len(s.Columns) == 0 {
		s.Columns = stored.Columns
	}
	return s
}

// marshal returns the form to store, which is empty if no option was given.
func (s settings) marshal() []byte {
	s.Format = ""              // rows.Source has a field for it
	text, _ := json.Marshal(s) // these types cannot fail
	if string(text) == "{}" {
		return nil
	}
	return text
}
