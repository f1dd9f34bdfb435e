package encodings

import (
	"io"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// AsDeclared is [OfText] for a text that may name its own encoding, as XML and
// HTML do, and that is otherwise expected in UTF-8. Programs copy such a line from a
// template, so it counts only unless a byte order mark or the text itself speaks against it.
func AsDeclared(name string, text *io.SectionReader, head []byte) (Finding, error) {
	guess := OfHead(head)
	if guess.BOM > 0 || guess.Encoding.Unit() == 2 {
		return OfText(text, head)
	}
	var s Survey
	if err := s.addText(fromStart(text)); err != nil {
		return Finding{}, err
	}
	isASCII := s.valid.count == 0 && s.invalid.count == 0
	declared, err := charset.Lookup(name)
	isUnknown := err != nil && name != ""
	// .NET declares UTF-16 for a string, whatever it is then saved in.
	saysNothing := name == "" || err == nil && declared.Unit() == 2
	switch {
	case isASCII, s.invalid.count == 0 && (saysNothing || declared == charset.UTF8):
		return Finding{Encoding: charset.UTF8, Valid: true}, nil
	case !saysNothing && !isUnknown && declared != charset.UTF8 && Check(declared, name, s.Sample()) == nil:
		return Finding{Encoding: declared}, nil
	}
	found, err := OfText(text, head)
	if err != nil || saysNothing || found.Doubt != nil || found.Encoding == declared {
		return found, err
	}
	if isUnknown {
		found.Doubt = rows.Errorf(rows.ErrData, "it declares the encoding %.40q, which cannot be read, and is read as %s", name, found.Encoding.Name()).
			WithHint("If the declaration is right, convert the file to UTF-8 first.")
		return found, nil
	}
	found.Doubt = rows.Errorf(rows.ErrData, "it declares %s, but is read as %s, which is likelier: %s",
		declared.Name(), found.Encoding.Name(), contrast(s.Sample(), declared, found.Encoding)).
		WithHint("--encoding settles it.")
	return found, nil
}
