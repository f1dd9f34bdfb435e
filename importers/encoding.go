package importers

import (
	"errors"
	"io"

	"github.com/zizu-records/zizu/importers/internal/encodings"
	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/internal/earlier"
	"github.com/zizu-records/zizu/record/charset"
)

// This file is where a format gets its encoding. Package encodings finds one;
// here --encoding and the char map have their say, and the journal is told.

const doubtfulEncodings = "doubtful encodings"

// useEncoding returns the encoding to read with: that of --encoding, or else e,
// with any char map. It records the choice in the report.
func useEncoding(in *input, e *charset.Encoding) (*charset.Encoding, error) {
	if in.opt.Encoding != "" {
		given, err := charset.Lookup(in.opt.Encoding)
		if err != nil {
			return nil, err
		}
		e = given
	}
	in.log.report.Encoding = e.Name()
	in.log.flag("--encoding", e.Name())
	if in.opt.CharMap == nil {
		return e, nil
	}
	return withCharMap(in, e)
}

// useFinding is useEncoding for an encoding that was found, and passes on the doubts about it.
func useFinding(in *input, found encodings.Finding) (*charset.Encoding, error) {
	if found.Note != "" && in.opt.CharMap == nil {
		in.log.note("%s", found.Note)
	}
	if found.Doubt != nil {
		if err := in.log.warn(doubtfulEncodings, found.Doubt); err != nil {
			return nil, err
		}
	}
	return useEncoding(in, found.Encoding)
}

// detectEncoding is useEncoding for the encoding that sample appears to be in.
func detectEncoding(in *input, sample []byte) (*charset.Encoding, error) {
	if in.opt.Encoding != "" {
		return checkEncoding(in, nil, "", sample)
	}
	found, err := encodings.OfSample(sample)
	if err != nil {
		return nil, err
	}
	return useFinding(in, found)
}

// checkEncoding is useEncoding for an encoding that a claimant, such as "its .cpg
// file", names. It warns if sample, which is lines of the input's text, speaks for
// another. With --encoding, that is the claim, and claimed may be nil.
func checkEncoding(in *input, claimed *charset.Encoding, claimant string, sample []byte) (*charset.Encoding, error) {
	if in.opt.Encoding != "" {
		given, err := charset.Lookup(in.opt.Encoding)
		if err != nil {
			return nil, err
		}
		claimed = given
		claimant = encodings.Flag
	}
	return useFinding(in, encodings.Finding{Encoding: claimed, Doubt: encodings.Check(claimed, claimant, sample)})
}

// suspectHongKong speaks up, once an input has been read, if its user-defined characters look like HKSCS.
func suspectHongKong(in *input) error {
	if in.log.report.Encoding != charset.CP950.Name() || in.opt.CharMap != nil {
		return nil
	}
	doubt, sure := in.log.userDefined.HongKong()
	if sure {
		return in.log.warn(doubtfulEncodings, doubt)
	}
	if doubt != nil {
		in.log.note("%s", doubt)
	}
	return nil
}

// noteTwinPairs records which twin codes a text in GB18030 has, so that an export can return them.
func noteTwinPairs(in *input) error {
	if in.log.report.Encoding != charset.GB18030.Name() {
		return nil
	}
	blocks := textio.NewBlocks(in.content.Reader(), charset.GB18030)
	for !in.opt.TwinPairs {
		block, err := blocks.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		in.opt.TwinPairs = earlier.HasTwinPairs(block)
	}
	return nil
}

// textEncoding says how to decode an input that is all text.
type textEncoding struct {
	encoding *charset.Encoding
	bom      int  // the size of the byte order mark
	ready    bool // it is valid UTF-8, and decoding would change nothing
}

// detectText is detectEncoding for an input that is all text. It may read the whole of it.
func detectText(in *input) (textEncoding, error) {
	found, err := findTextEncoding(in)
	if err != nil {
		return textEncoding{}, err
	}
	e, err := useFinding(in, found)
	return textEncoding{encoding: e, bom: found.BOM, ready: found.Valid && e == charset.UTF8}, err
}

func findTextEncoding(in *input) (encodings.Finding, error) {
	if in.opt.Encoding == "" {
		return encodings.OfText(in.content.Reader(), in.content.Head)
	}
	given, err := charset.Lookup(in.opt.Encoding)
	if err != nil {
		return encodings.Finding{}, err
	}
	found, err := encodings.AsGiven(given, in.content.Reader(), in.content.Head)
	if err == nil && found.Encoding != given {
		in.opt.Encoding = found.Encoding.Name()
	}
	return found, err
}
