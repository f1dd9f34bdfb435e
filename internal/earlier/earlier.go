// Package earlier recognises the cells that an earlier release stored in another form
// than the same bytes are read in today. Nothing is lost in those: the stored file
// still restores its source, and must not be said to differ from it. The package
// also knows which twin codes such a file goes back to, and what that release misread.
package earlier

import (
	"bytes"
	"strconv"

	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Form reports whether stored, a cell of a file made from source, is how an earlier
// release read the bytes that now give read. If so it names that form, in a plural
// such as "numbers with an exponent". The two cells must not be equal.
func Form(source rows.Source, stored, read rows.Value) (form string, ok bool) {
	enc, err := charset.Lookup(source.Encoding)
	if err != nil {
		return "", false
	}
	fromDBF := source.Format == formats.DBF
	switch {
	case fromDBF && stored.Kind == rows.Real && read.Kind == rows.Real:
		return "numbers with an exponent", hasExponent(stored.Data, read.Data)
	case (fromDBF || source.Format == formats.Fixed) && stored.Kind == rows.Text && read.Kind == rows.Blob:
		return "binary fields as text", isDecoded(stored.Data, read.Data, enc)
	case enc == charset.GB18030 && stored.Kind == rows.Text && read.Kind == rows.Text:
		return "rare codes of gb18030 as bytes that are not text", bytes.Equal(reread(stored.Data, enc), read.Data)
	}
	return "", false
}

func hasExponent(stored, read []byte) bool {
	n, err := strconv.ParseFloat(string(read), 64)
	return err == nil && strconv.FormatFloat(n, 'g', -1, 64) == string(stored)
}

// isDecoded reports whether stored is blob as a memo's text, or as a field's less its padding.
func isDecoded(stored, blob []byte, enc *charset.Encoding) bool {
	stored = reread(stored, enc)
	text := enc.Decode(nil, blob)
	_, end := flat.TrimRight.Apply(text)
	from, to := flat.TrimFixed.Apply(text)
	return bytes.Equal(stored, text) || bytes.Equal(stored, text[:end]) || bytes.Equal(stored, text[from:to])
}

// reread returns text as its bytes in enc are read today.
func reread(text []byte, enc *charset.Encoding) []byte {
	codes, err := enc.Frozen().Encode(nil, text)
	if err != nil {
		return text
	}
	return enc.Decode(nil, codes)
}
