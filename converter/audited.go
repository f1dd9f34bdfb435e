package converter

import (
	"slices"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record"
)

// Audited is the result of [Audit]. It holds no cell values, but for those that
// Import's notes and warnings quote.
type Audited struct {
	Import importers.Report `json:"-"`

	Inputs      []AuditedInput `json:"inputs"`
	Rows        int            `json:"rows"`
	Rejected    int64          `json:"rejected"`
	SourceBytes int64          `json:"source_bytes"`
	Price       float64        `json:"price"` // of 10⁹ bytes for a month
	Currency    string         `json:"currency"`

	// Selection says that a sheet, table or columns were chosen. The source is then a
	// file that holds the selection alone, in SelectionFormat.
	Selection       bool   `json:"selection"`
	SelectionFormat string `json:"selection_format,omitempty"`

	// CompressedAsCSV says that gzip, bzip2, xz and zstd were given the table as CSV,
	// since the source is a workbook, a database or the like.
	CompressedAsCSV bool `json:"compressed_as_csv"`

	TextEncoding string `json:"text_encoding"` // of the layouts padded and variable

	Layouts     []Layout `json:"layouts"`
	LeftOut     []string `json:"left_out"`    // layouts that cannot hold the table; Import's warnings say why
	Missing     []string `json:"missing"`     // layouts whose program is not on the PATH, or failed
	Recommended string   `json:"recommended"` // the smallest layout that reads any row at once
	Smallest    string   `json:"smallest"`    // the smallest of all

	Columns []AuditedColumn `json:"columns"`
}

func newAudited(o AuditOptions) *Audited {
	return &Audited{Price: o.Price, Currency: o.Currency, LeftOut: []string{}, Missing: []string{}}
}

// Layout returns the one with a name, or the zero Layout if it was left out or is missing.
func (a *Audited) Layout(name string) Layout {
	if i := slices.IndexFunc(a.Layouts, func(l Layout) bool { return l.Name == name }); i >= 0 {
		return a.Layouts[i]
	}
	return Layout{}
}

// AuditedInput identifies one input.
type AuditedInput struct {
	Path     string `json:"path"`
	Format   string `json:"format"`
	Encoding string `json:"encoding"`
	Bytes    int64  `json:"bytes"`
	SHA256   string `json:"sha256"`
}

// Layout is what the table costs in one layout.
//
// The names are source, padded, variable, partitioned-floating, partitioned-fixed,
// partitioned-none, even-min-worst, even-plain, even, learned-plain, learned-trie,
// learned, sqlite, parquet, gzip, bzip2, xz, zstd, bwt and hhdc.
type Layout struct {
	Name         string  `json:"name"`
	Bytes        int64   `json:"bytes"`
	RandomAccess bool    `json:"random_access"`
	BytesPerRow  float64 `json:"bytes_per_row"`
	Saving       float64 `json:"saving"` // as a share of the source; negative if it is larger
	CostPerYear  float64 `json:"cost_per_year"`

	// CostPerTerabyteYear is a year's cost if the source had 10¹² bytes of such data.
	CostPerTerabyteYear float64 `json:"cost_per_terabyte_year"`

	// These are the times to open the file and read its middle row, and all rows.
	// They are 0 for a layout that is not timed.
	RowSeconds   float64 `json:"row_seconds,omitempty"`
	TableSeconds float64 `json:"table_seconds,omitempty"`

	// Command is the command and flags that write it, such as "encode --tables trie".
	Command string `json:"command,omitempty"`
	// Program is the outside command that wrote it, such as "gzip -9".
	Program string `json:"program,omitempty"`
	// Library names what wrote it in the place of a program, which may do better.
	Library string `json:"library,omitempty"`

	// The rest is for .zizu files. OtherBytes is the header, schema and checksums.
	RecordBytes  int            `json:"record_bytes,omitempty"`
	RecordsBytes int64          `json:"records_bytes,omitempty"`
	TableBytes   int64          `json:"table_bytes,omitempty"`
	OtherBytes   int64          `json:"other_bytes,omitempty"`
	MemoryBytes  int64          `json:"memory_bytes,omitempty"` // of the code tables and rules, all expanded
	Columns      []LayoutColumn `json:"columns,omitempty"`
}

// LayoutColumn is one column's share of a .zizu file.
type LayoutColumn struct {
	Name         string `json:"name"`
	Length       int    `json:"length"`
	RecordBits   int    `json:"record_bits"`
	RecordsBytes int64  `json:"records_bytes"`
	TableBytes   int64  `json:"table_bytes"` // the code tables and the rules, or the overflow
	MemoryBytes  int64  `json:"memory_bytes"`
}

// AuditedColumn is what a migration needs to know of a column.
type AuditedColumn struct {
	ColumnStats

	Nulls      int `json:"nulls"`
	Empty      int `json:"empty"`
	Duplicates int `json:"duplicates"` // rows whose value an earlier row has

	PrivateUse int `json:"private_use"`  // characters
	StrayBytes int `json:"stray_bytes"`  // that were not text in the source's encoding
	NotInCP950 int `json:"not_in_cp950"` // characters

	// Patterns is what the learned layout found in the column, and uses.
	Patterns []record.Pattern `json:"patterns"`

	// Tests has the paper's tests at the best L, then at the min-worst point.
	Tests []PaperTest `json:"tests"`
}

// PaperTest tells whether phrase coding beats partitioned storage at one L, by the
// conditions (9) and (12) of Hwang and Hsueh. These are model figures.
type PaperTest struct {
	Length int `json:"length"`

	PhraseSpace      float64 `json:"phrase_space"` // S(L), in cells for each row
	PartitionedSpace float64 `json:"partitioned_space"`
	WinsSpace        bool    `json:"wins_space"`

	PhraseAccess      float64 `json:"phrase_access"` // T2, in memory references
	PartitionedAccess float64 `json:"partitioned_access"`
	WinsAccess        bool    `json:"wins_access"`
}
