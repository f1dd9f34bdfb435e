package importers

import (
	"bytes"

	"github.com/zizu-records/zizu/importers/internal/encodings"
	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// This file finds the encoding of fixed-width text. The bytes of a packed number say
// nothing about it, so only the text fields may speak. To cut those out, the line ends
// must be known, which are one thing in EBCDIC and another in all the rest. So the first
// question is whether the records are a host's, and the second which encoding they have if not.

func (r *fixedReader) findEncoding() (textEncoding, error) {
	in := r.in
	given, _ := charset.Lookup(in.opt.Encoding) // nil if there is none
	isPlain := !r.layout.HasTypes()
	guess := encodings.OfHead(in.content.Head)
	beginsBinary := r.layout[0].IsBinary() && r.layout[0].Start == 0
	if guess.BOM > 0 && !beginsBinary {
		if isPlain {
			return detectText(in)
		}
		enc, err := useEncoding(in, guess.Encoding)
		return textEncoding{encoding: enc, bom: guess.BOM}, err
	}
	host, ascii, err := r.voteOnHost()
	if err != nil {
		return textEncoding{}, err
	}
	var enc *charset.Encoding
	switch {
	case host || given == charset.CP937:
		enc, err = useFinding(in, encodings.Finding{Encoding: charset.CP937, Doubt: doubtHost(given, host, ascii)})
	case isPlain:
		return detectText(in)
	default:
		enc, err = r.detectInFields()
	}
	return textEncoding{encoding: enc}, err
}

// doubtHost returns nil unless the fields contradict --encoding about EBCDIC.
func doubtHost(given *charset.Encoding, host, ascii bool) *rows.Error {
	switch {
	case given == charset.CP937 && ascii:
		return rows.Errorf(rows.ErrData, "--encoding says cp937, but the fields have the spaces and digits of ASCII").
			WithHint("Leave out --encoding to have it detected.")
	case given != nil && given != charset.CP937 && host:
		return rows.Errorf(rows.ErrData, "--encoding says %s, but the fields have the blanks and digits of EBCDIC", given.Name()).
			WithHint("If they come from an IBM host, pass --encoding cp937.")
	}
	return nil
}

// voteOnHost reports whether the first records are plainly EBCDIC, or plainly not. Zoned
// numbers count only if the text leaves it open, since a transfer may translate the text alone.
func (r *fixedReader) voteOnHost() (host, ascii bool, _ error) {
	if err := r.frame(charset.CP937, 0); err != nil {
		return false, false, err
	}
	var ofText, ofZoned flat.HostVotes
	r.scan(0)
	for n, size := 0, 0; n < sampleRecords && size < sampleBytes && r.scanner.Scan(); n++ {
		size += len(r.scanner.Bytes())
		r.cut(r.scanner.Bytes())
		var text, zoned [][]byte
		for i, f := range r.layout {
			if !f.IsNumber() {
				text = append(text, r.cuts[r.fields[i]])
			} else if !f.IsBinary() {
				zoned = append(zoned, r.cuts[r.fields[i]])
			}
		}
		ofText.Add(text)
		ofZoned.Add(zoned)
	}
	// A line that is too long, or a failure to read, will be met again.
	host, ascii = ofText.Verdict()
	if !host && !ascii {
		host, ascii = ofZoned.Verdict()
	}
	return host, ascii, nil
}

// detectInFields finds the encoding, which extends ASCII, of the first text fields that are not ASCII.
func (r *fixedReader) detectInFields() (*charset.Encoding, error) {
	const enough = 64 << 10
	if err := r.frame(charset.UTF8, 0); err != nil {
		return nil, err
	}
	sample := []byte("\n") // so that no value is taken for a byte order mark
	r.scan(0)
	for len(sample) < enough && r.scanner.Scan() {
		r.cut(r.scanner.Bytes())
		for i, f := range r.layout {
			text, _, _ := bytes.Cut(r.cuts[r.fields[i]], []byte{0})
			// A record of another type may have a number here.
			if !f.IsNumber() && !textio.IsASCII(text) && !flat.HasBinary(text) {
				sample = append(sample, bytes.TrimRight(text, " ")...)
				sample = append(sample, '\n')
			}
		}
	}
	if err := r.scanErr(); err != nil {
		return nil, err
	}
	return detectEncoding(r.in, sample)
}
