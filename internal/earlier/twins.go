package earlier

import (
	"bytes"
	"encoding/json"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// GB18030 has twin codes for 25 characters: 龴 is both the pair FE59 and 82359037.
// The first release knew only the four-byte twins, and today the pairs are written.
// Delimited text has no residue to say which twin it had. So its import notes
// "twin_pairs" among the stored options if it meets such a pair, and text without
// that note, as all from the first release is, goes back with the four-byte twins.

// HasTwinPairs reports whether text, which is whole characters of GB18030, has such a pair.
func HasTwinPairs(text []byte) bool {
	var char, frozen []byte
	for i := 0; i+1 < len(text); i++ {
		lead := text[i]
		if lead < utf8.RuneSelf {
			continue
		}
		pair := text[i : i+2] // or half of a four-byte code, whose second byte is a digit
		i++
		if lead != 0xA6 && lead != 0xA8 && lead != 0xFE {
			continue
		}
		char = charset.GB18030.Decode(char[:0], pair)
		frozen, _ = charset.GB18030.Frozen().Encode(frozen[:0], char) // what was decoded can be encoded
		if !bytes.Equal(frozen, pair) {
			return true
		}
	}
	return false
}

// Writing returns the form of the output encoding e that gives a table from source its own twins back.
func Writing(e *charset.Encoding, source rows.Source) *charset.Encoding {
	if e != charset.GB18030 || source.Encoding != e.Name() || !formats.Named(source.Format).Has(formats.Delimited) {
		return e
	}
	var options struct {
		TwinPairs bool `json:"twin_pairs"`
	}
	_ = json.Unmarshal(source.Options, &options) // there may be none
	if options.TwinPairs {
		return e
	}
	return e.Frozen()
}
