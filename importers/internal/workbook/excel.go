package workbook

import "github.com/zizu-records/zizu/importers/internal/numfmt"

// excel is what the sheets of an Excel workbook share, in either format.
type excel struct {
	epoch   numfmt.Epoch
	region  numfmt.Region
	strings []string
	styles  []int          // the number of each style's format
	codes   map[int]string // of the formats that are not built in
	formats map[int]numfmt.Format
	memory  budget
}

func newExcel(memory budget) *excel {
	return &excel{codes: map[int]string{}, formats: map[int]numfmt.Format{}, memory: memory}
}

// format returns General for a style that does not exist.
func (e *excel) format(style int) numfmt.Format {
	if style < 0 || style >= len(e.styles) {
		return numfmt.Format{}
	}
	id := e.styles[style]
	return cached(e.formats, id, func() numfmt.Format {
		if code, custom := e.codes[id]; custom {
			return e.region.Parse(code)
		}
		return e.region.Builtin(id)
	})
}

// cached parses a format when a cell first needs it, and keeps a bounded number.
func cached[K comparable](formats map[K]numfmt.Format, key K, parse func() numfmt.Format) numfmt.Format {
	f, ok := formats[key]
	if !ok {
		if len(formats) == maxParsedFormats {
			clear(formats)
		}
		f = parse()
		formats[key] = f
	}
	return f
}
