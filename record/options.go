package record

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/encoder"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/partition"
	"github.com/zizu-records/zizu/record/internal/planner"
	"github.com/zizu-records/zizu/record/rows"
)

// Method is the way in which values become records.
type Method string

// The methods.
const (
	Learned     Method = "learned"     // phrase coding, with cuts fitted to each column
	Even        Method = "even"        // phrase coding, with the even cuts of Hwang and Hsueh
	Partitioned Method = "partitioned" // the baseline: characters in linked segments
)

// Tables is the layout of the code tables of Learned and Even.
type Tables string

// The layouts.
const (
	Front Tables = "front" // front-coded and Huffman-coded
	Trie  Tables = "trie"  // a succinct prefix tree
	Plain Tables = "plain" // k characters an entry
)

// Link is how Partitioned leads from one segment of a value to the next.
type Link string

// The links.
const (
	LinkFloating Link = "floating" // a pointer in each segment that goes on
	LinkFixed    Link = "fixed"    // a pointer in every segment
	LinkNone     Link = "none"     // segments in a row, and a sparse row index
)

// Files store these as their places in the lists.
var (
	methods = []Method{format.Learned: Learned, format.Even: Even, format.Partitioned: Partitioned}
	layouts = []Tables{codetable.Front: Front, codetable.Trie: Trie, codetable.Plain: Plain}
	links   = []Link{partition.Floating: LinkFloating, partition.Fixed: LinkFixed, partition.None: LinkNone}
)

// Length is L: the codes, or cells, that a value has in its record. It is a
// number from 1 to MaxLength, or one of the two rules.
type Length int

// The rules for choosing L, and its limit.
const (
	Auto      Length = 0  // the smallest file, with L up to the min-worst point
	MinWorst  Length = -1 // the min-worst point of the column's lengths
	MaxLength Length = 4096
)

// Options says how to encode a table. The zero Options gives the smallest file.
type Options struct {
	Method Method // Learned by default
	Tables Tables // Front by default
	Link   Link   // LinkFloating by default

	// Length applies to the columns that Lengths does not name.
	// Names, here and in Index, are as for [rows.Schema.Lookup].
	Length  Length
	Lengths map[string]Length

	// CodeBits, from 12 to 32, is the width of every code.
	// The default, 0, gives each the least that fits.
	CodeBits int

	// FormatVersion is the format to write, 1 or 2. The default, 0, takes format 2 where
	// that saves 3% and 256 bytes. Only Learned with no CodeBits can be written in format 2.
	FormatVersion int

	// Index names the columns that get an index for [File.Find].
	Index []string

	// Force lets [Create] replace a file.
	Force bool

	// Progress is called, from one goroutine at a time, as the work that follows
	// the reading of the rows gets done. A listener of package progress hears the same.
	Progress func(done, total int)
}

// resolve checks the options and returns what they mean for each column.
func (o *Options) resolve(schema *rows.Schema) ([]encoder.ColumnOptions, error) {
	if n := len(schema.Columns); n == 0 || n > rows.MaxColumns {
		return nil, rows.Errorf(rows.ErrData, "the table has %d columns, and must have 1 to %d", n, rows.MaxColumns)
	}
	method, err1 := choose("method", o.Method, methods)
	layout, err2 := choose("tables", o.Tables, layouts)
	link, err3 := choose("link", o.Link, links)
	if err := cmp.Or(err1, err2, err3, o.checkFit(methods[method])); err != nil {
		return nil, err
	}
	settings := planner.Settings{
		Method:   format.Method(method),
		Layout:   codetable.Layout(layout),
		Link:     partition.Link(link),
		Length:   int(o.Length),
		CodeBits: o.CodeBits,
	}
	all := slices.Repeat([]encoder.ColumnOptions{{Settings: settings}}, len(schema.Columns))
	for _, name := range slices.Sorted(maps.Keys(o.Lengths)) {
		i, err := schema.Lookup(name)
		if err != nil {
			return nil, err
		}
		all[i].Length = int(o.Lengths[name])
	}
	for _, name := range o.Index {
		i, err := schema.Lookup(name)
		if err != nil {
			return nil, err
		}
		all[i].Indexed = true
	}
	for _, c := range all {
		if err := checkLength(c.Settings); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// choose returns the place of value among the known ones, of which the first is the default.
func choose[T ~string](option string, value T, known []T) (int, error) {
	if i := slices.Index(known, cmp.Or(value, known[0])); i >= 0 {
		return i, nil
	}
	names := make([]string, len(known))
	for i, name := range known {
		names[i] = string(name)
	}
	return 0, rows.Errorf(rows.ErrOption, "--%s cannot be %q", option, value).
		WithHint("Use one of %s.", strings.Join(names, ", "))
}

func (o *Options) checkFit(method Method) error {
	switch {
	case o.CodeBits != 0 && (o.CodeBits < 12 || o.CodeBits > 32):
		return rows.Errorf(rows.ErrOption, "--code-bits cannot be %d", o.CodeBits).
			WithHint("Use 12 to 32, or leave it out for the least that fits.")
	case o.FormatVersion < 0 || o.FormatVersion > format.LatestVersion:
		return rows.Errorf(rows.ErrOption, "--format-version cannot be %d", o.FormatVersion).
			WithHint("Use 1 or 2, or leave it out for the smaller file.")
	case o.FormatVersion == 2 && o.version() != 2:
		return rows.Errorf(rows.ErrOption, "format 2 is only for the learned method, without --code-bits").
			WithHint("Leave out --format-version.")
	case o.Link != "" && method != Partitioned:
		return rows.Errorf(rows.ErrOption, "the %s method has no links", method).
			WithHint("Leave out --link, or add --method partitioned.")
	}
	return nil
}

// version returns the format to write, or 0 if the encoder is to choose.
func (o *Options) version() int {
	if cmp.Or(o.Method, Learned) != Learned || o.CodeBits != 0 {
		return 1
	}
	return o.FormatVersion
}

func checkLength(s planner.Settings) error {
	switch {
	case s.Length < planner.MinWorst || s.Length > format.MaxLength:
		return rows.Errorf(rows.ErrOption, "--length cannot be %d", s.Length).
			WithHint("Use auto, min-worst or 1 to %d.", MaxLength)
	case s.Length > 0 && s.Length < s.MinLength():
		return rows.Errorf(rows.ErrOption, "a segment of one cell has no room for a character beside its pointer").
			WithHint("Use a --length of 2 or more, or --link none.")
	}
	return nil
}
