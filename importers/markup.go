package importers

import (
	"io"
	"regexp"

	"github.com/zizu-records/zizu/importers/internal/encodings"
	"github.com/zizu-records/zizu/importers/internal/textio"
)

// This file has what JSON, XML and HTML share.

// decodeMarkup settles the encoding, of which the text may have declared one, and
// returns the way to read it as UTF-8. It leaves a char map for the cells, since a
// character may be written as an escape.
func decodeMarkup(in *input, declared string) (open func() io.Reader, err error) {
	var found encodings.Finding
	if in.opt.Encoding == "" {
		found, err = encodings.AsDeclared(declared, in.content.Reader(), in.content.Head)
	} else {
		found, err = findTextEncoding(in)
	}
	if err != nil {
		return nil, err
	}
	if _, err := useFinding(in, found); err != nil {
		return nil, err
	}
	start := int64(found.BOM)
	return func() io.Reader {
		text := in.content.Section(start, in.content.Size-start)
		if found.Valid {
			return text
		}
		return textio.NewDecoder(text, found.Encoding)
	}, nil
}

// The patterns of a declaration of the encoding, which is their first group.
const (
	xmlDeclaration  = `^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)`
	htmlDeclaration = `(?i)<(?:meta\s[^>]*charset|\?xml[^>]*encoding)\s*=\s*["']?\s*([\w-]+)`
)

func declaredEncoding(head []byte, pattern string) string {
	match := regexp.MustCompile(pattern).FindSubmatch(head)
	if match == nil {
		return ""
	}
	return string(match[1])
}

// noteTableUnused is for a --table that names nothing in an input with only
// one table. It is no error, since the flag may speak of the output.
func noteTableUnused(in *input) {
	if in.opt.Table != "" {
		in.log.note("it has no table called %q, so its only one is read", in.opt.Table)
	}
}
