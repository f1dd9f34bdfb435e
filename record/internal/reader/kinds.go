package reader

import (
	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/rows"
)

// Kinds returns the column's usual kind, and those whose tags are in its alphabet.
func (c *Column) Kinds() (kinds []rows.Kind, err error) {
	owner := c
	if coding, ok := c.Coding.(*format.Phrases); ok && coding.Shared {
		owner = c.table.Columns[coding.Owner]
	}
	a, err := owner.readAlphabet() // which spares opening the tables
	if err != nil {
		return nil, err
	}
	letters := a.Letters()
	for kind := range rows.Blob + 1 {
		if kind == c.Usual || letters.Of(chars.Byte+rune(format.Tag(kind))) >= 0 {
			kinds = append(kinds, kind)
		}
	}
	return kinds, nil
}

func alphabetOf(d decoder) *alphabet.Alphabet {
	if segments, ok := d.(*segmentDecoder); ok {
		return segments.Alphabet
	}
	return d.(*phraseDecoder).alphabet
}
