package earlier

import (
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/rows"
)

// Misreading returns a note for a file of format 1 that differs from its source: how the
// first release could misread such a source. It is empty if none of those faults can be
// the cause. A file does not tell which release made it, so the note only says "if".
func Misreading(source rows.Source, sameColumns bool) string {
	faults := faultsIn(formats.Named(source.Format), sameColumns)
	if faults == "" {
		return ""
	}
	return "the first release of zizu could " + faults + "; if it made this file and the source is unchanged, encode the source again"
}

func faultsIn(format formats.Format, sameColumns bool) string {
	switch {
	case format.Has(formats.Delimited) && !sameColumns:
		return "miss a title, a second byte order mark or an unusual delimiter"
	case format.Has(formats.Sheets) && !sameColumns:
		return "take a title for the header"
	case !sameColumns:
		return ""
	case format.Has(formats.Sheets):
		return "misread fractions, amounts in 萬, dates from outside Taiwan, errors, and some styles and formulas"
	case format.Name == formats.SQLite:
		return "read a WITHOUT ROWID table in the order of an index, and join a lone surrogate to the next character"
	case format.Name == formats.Fixed:
		return "take a byte of a packed number for a line end"
	}
	return ""
}
