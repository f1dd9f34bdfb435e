package flat

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// This file is about the text of an IBM host. Chinese lies between a shift-out and a
// shift-in, and every field begins unshifted. A graphic field is all Chinese, with no
// shifts. These are 王 in eight bytes:
//
//	text                   0E 4D5B 0F 40 40 40 40
//	text, padded wide      0E 4D5B 4040 4040 0F
//	graphic                4D5B 4040 4040 4040
//
// Programs also leave needless shifts, or cut off the last one. So a field is not taken
// apart as other text is. Its value is written again, and the residue keeps the difference.
const (
	shiftOut  = 0x0E
	shiftIn   = 0x0F
	hostBlank = 0x40

	hostSubstitute = 0x3F // stands for a character that was lost before

	hostLineEnds = "\x15\x25\n" // NL, LF, and the LF that a transfer to a PC adds
)

// IsHost reports whether enc is EBCDIC with shifts.
func IsHost(enc *charset.Encoding) bool { return enc.Name() == charset.CP937.Name() }

// isHostPadding reports whether b can follow a value and be no part of it.
func isHostPadding(b byte) bool { return b == hostBlank || b == 0 || b == shiftIn || b == shiftOut }

// isHostBlank reports whether b carries no data: it is padding, a tab, a page or line end, or an end mark.
func isHostBlank(b byte) bool {
	return isHostPadding(b) || strings.IndexByte("\x05\f\r\x1A"+hostLineEnds, b) >= 0
}

// hostText appends to dst the value of a field, which it decodes with enc.
func (r *Ruler) hostText(dst, raw []byte, kind Kind, enc *charset.Encoding) []byte {
	const eight = "\x40\x40\x40\x40\x40\x40\x40\x40"
	end := len(raw)
	for end >= len(eight) && string(raw[end-len(eight):end]) == eight {
		end -= len(eight)
	}
	for end > 0 && isHostPadding(raw[end-1]) {
		end--
	}
	codes := raw[:end]
	if kind == Graphic {
		codes = r.shift(codes)
	}
	trim := TrimRight
	if end == len(raw) {
		trim = TrimFixed
	}
	start := len(dst)
	dst = enc.Decode(dst, codes)
	from, to := trim.Apply(dst[start:])
	return append(dst[:start], dst[start+from:start+to]...)
}

// shift returns the codes of a graphic field as a text field would begin with them, until the next call.
func (r *Ruler) shift(codes []byte) []byte {
	r.shifted = append(r.shifted[:0], shiftOut)
	r.shifted = append(r.shifted, codes...)
	return r.shifted
}

var errSingleByte = errors.New("it has a single-byte character, and the field holds only double-byte ones")

// Unshift returns the codes of a value as a graphic field holds them.
func (r *Ruler) Unshift(codes []byte) ([]byte, error) {
	if !r.host || len(codes) == 0 {
		return codes, nil
	}
	if codes[0] != shiftOut || bytes.IndexByte(codes, shiftIn) != len(codes)-1 {
		return nil, errSingleByte
	}
	return codes[1 : len(codes)-1], nil
}

// appendCodes appends text to dst as a field of the given kind holds it, less the padding.
func (r *Ruler) appendCodes(dst, text []byte, kind Kind) ([]byte, error) {
	start := len(dst)
	dst, err := r.enc.Encode(dst, text)
	if err != nil || kind != Graphic {
		return dst, err
	}
	codes, err := r.Unshift(dst[start:])
	return append(dst[:start], codes...), err
}

// appendWideInShifts pads codes with full-width spaces, within their last shifts if they end in one.
func appendWideInShifts(dst, codes []byte, width int) []byte {
	end := len(dst) + width
	open, endsShifted := bytes.CutSuffix(codes, []byte{shiftIn})
	dst = append(dst, open...)
	if !endsShifted && end-len(dst) >= 2 {
		dst = append(dst, shiftOut)
		endsShifted = true
	}
	if endsShifted {
		for end-len(dst) >= 3 {
			dst = append(dst, hostBlank, hostBlank)
		}
		dst = append(dst, shiftIn)
	}
	for len(dst) < end {
		dst = append(dst, hostBlank)
	}
	return dst
}

// readAlike reports whether two forms of a field have one value.
func (r *Ruler) readAlike(a, b []byte, kind Kind) bool {
	return bytes.Equal(r.hostText(nil, a, kind, r.enc), r.hostText(nil, b, kind, r.enc))
}

// readHost sets the value of the field p, without the char map, and sets s.codes to the
// codes that it would be written with. It reports whether there are such codes.
func (s *Splitter) readHost(p *Part, raw []byte) bool {
	v := &s.row.Values[p.Column]
	v.Kind = rows.Text
	v.Data = s.ruler.hostText(v.Data[:0], raw, p.Kind, s.ruler.enc)
	var err error
	s.codes, err = s.ruler.appendCodes(s.codes[:0], v.Data, p.Kind)
	return err == nil
}

// padsHost reports whether s.codes with the padding are raw. It leaves them so in s.buf.
func (s *Splitter) padsHost(padding Padding, width int, raw []byte) bool {
	s.buf = s.ruler.AppendPadded(s.buf[:0], s.codes, padding, width)
	return bytes.Equal(s.buf, raw)
}

func (s *Splitter) addHost(i int, raw []byte) {
	p := &s.shape.Parts[i]
	hasCodes := s.readHost(p, raw)
	v := &s.row.Values[p.Column]
	if s.hasMap {
		v.Data = s.ruler.hostText(v.Data[:0], raw, p.Kind, s.mapped)
	}
	padded := hasCodes && s.noteHostPadding(i, raw)
	if !padded && (!hasCodes || !s.ruler.readAlike(s.buf, raw, p.Kind)) {
		s.edit(i, editBytes, raw)
		return
	}
	if s.hasMap {
		s.noteMappedHost(i, v.Data)
	}
	if !padded {
		s.noteSplice(i, s.buf, raw)
	}
}

// noteHostPadding reports whether some padding makes raw of s.codes. If none does, s.buf has the usual one.
func (s *Splitter) noteHostPadding(i int, raw []byte) bool {
	p := &s.shape.Parts[i]
	if s.padsHost(p.Padding, p.Width, raw) {
		return true
	}
	for padding := range paddings {
		if s.padsHost(padding, p.Width, raw) {
			s.row.Residue = appendNumbers(s.row.Residue, i, editPadding, int(padding))
			return true
		}
	}
	return s.padsHost(p.Padding, p.Width, raw)
}

// noteMappedHost keeps the codes of a value that the char map has changed. They are
// kept for the whole value, since one character cannot be written without its shifts.
func (s *Splitter) noteMappedHost(i int, text []byte) {
	var err error
	s.char, err = s.ruler.appendCodes(s.char[:0], text, s.shape.Parts[i].Kind)
	if err != nil || !bytes.Equal(s.char, s.codes) {
		s.noteCode(i, 0, text, s.codes)
	}
}

// noteSplice keeps the stretch of raw in which it differs from written.
func (s *Splitter) noteSplice(i int, written, raw []byte) {
	same := textlist.CommonPrefix(written, raw)
	written = written[same:]
	raw = raw[same:]
	for len(written) > 0 && len(raw) > 0 && written[len(written)-1] == raw[len(raw)-1] {
		written = written[:len(written)-1]
		raw = raw[:len(raw)-1]
	}
	s.row.Residue = appendNumbers(s.row.Residue, i, editSplice, same, len(written))
	s.row.Residue = appendBytes(s.row.Residue, raw)
}

// splice applies the next edit to the field dst[start:]. It fails if that would change the value.
func (j *Joiner) splice(dst []byte, start int, kind Kind) ([]byte, bool) {
	e := j.next
	j.nextEdit()
	written := dst[start:]
	if !j.ruler.host || e.offset > len(written) || e.removed > len(written)-e.offset {
		return dst, false
	}
	field := slices.Concat(written[:e.offset], e.raw, written[e.offset+e.removed:])
	alike := j.ruler.readAlike(written, field, kind)
	return append(dst[:start], field...), alike
}

// BeginsShifted reports whether a field of a host has a shift-in before any shift-out,
// and so seems to begin within Chinese text.
func BeginsShifted(raw []byte) bool {
	first := bytes.IndexAny(raw, "\x0E\x0F")
	return first > 0 && raw[first] == shiftIn && slices.Min(raw[:first]) >= hostBlank
}

// HostVotes weighs some fields to tell EBCDIC from the encodings that extend ASCII.
// It goes by what fields are full of, blanks and digits, and by the shifts.
type HostVotes struct {
	records, host, ascii int
}

// Add counts the fields of one record.
func (v *HostVotes) Add(fields [][]byte) {
	v.records++
	for _, raw := range fields {
		switch {
		case slices.ContainsFunc(raw, func(b byte) bool { return b == ' ' || '0' <= b && b <= '9' }):
			v.ascii++ // EBCDIC has no use for these bytes
		case looksLikeHost(raw):
			v.host++
		}
	}
}

func looksLikeHost(raw []byte) bool {
	out := bytes.IndexByte(raw, shiftOut)
	if bytes.HasSuffix(raw, []byte{hostBlank, hostBlank}) || out >= 0 && bytes.IndexByte(raw[out:], shiftIn) > 2 {
		return true
	}
	digits := 0
	for _, b := range raw {
		digits += oneIf(0xF0 <= b && b <= 0xF9)
	}
	return 3*digits > 2*len(raw) // the rest may be a letter or a sign; in Big5 and GBK, half at most are such bytes
}

// Verdict reports whether the fields are plainly EBCDIC, or plainly not. They may be neither.
func (v *HostVotes) Verdict() (host, ascii bool) {
	plainly := func(votes, against int) bool { return 2*votes >= v.records && votes > 4*against }
	return plainly(v.host, v.ascii), plainly(v.ascii, v.host)
}
