package importers

import "github.com/zizu-records/zizu/record"

// Report says what was read, and what was noticed on the way.
// Its notes and warnings are safe to print on a terminal.
type Report struct {
	Inputs []Input

	Rows       int64 // delivered
	Rejected   int64 // broken, and left out
	BlankLines int64 // left out
	TitleRows  int64 // left out above the header, and not blank
	PrivateUse int64 // characters in the Private Use Areas, after any char map
	Mapped     int64 // characters that the char map has replaced
	Damaged    bool  // a .zizu file is, and [Options.Salvage] let the reading go on

	Notes    []string // such as the text of a title
	Warnings []string // the first few of each kind, and a count of the rest

	// LeftOut has a sentence for each thing of the inputs that is not in the
	// table, such as title rows, rejected rows or text in no column.
	LeftOut []string

	// Hidden has a sentence for each thing that is in no cell, but travels on
	// in a .zizu file unless [Options.CellsOnly] is set.
	Hidden []string
}

// Input describes one input.
type Input struct {
	Path     string
	Format   string
	Encoding string   // empty if the format leaves no choice
	Bytes    int64    // on disk, or read from standard input
	Flags    []string // arguments that make the command read it the same way, not yet quoted for a shell

	Compressed bool           // with gzip, zstd or zizu pack
	Lost       []record.Range // under [Options.Salvage]
}
