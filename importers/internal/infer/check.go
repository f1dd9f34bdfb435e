package infer

import (
	"bytes"

	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/flat"
)

// check tries the fields on every record, and mends them: none may begin within a
// character, and the last must reach the end of the longest record.
func (n *inference) check() error {
	if err := n.measure(); err != nil {
		return err
	}
	last := &n.Fields[len(n.Fields)-1]
	if last.Holds == Packed && last.end() < n.Length {
		n.Fields = append(n.Fields, Field{Start: last.end(), Width: n.Length - last.end()})
	} else {
		last.Width = n.Length - last.Start
	}
	if n.Chars {
		return nil
	}
	return n.joinCutCharacters()
}

// measure counts the records, finds the longest, and unmarks the numbers that are not packed in all.
func (n *inference) measure() error {
	var others int64
	err := n.scan(func(r record) {
		if !bytes.HasPrefix(r.raw, n.code) {
			others++
			return
		}
		n.Records++
		width := n.ruler.Width(r.raw)
		n.Length = max(n.Length, width)
		if width < n.framing.length {
			n.warn("the last record has a length of %d, not %d: the file is cut short, has a header of another length, or needs --record-length",
				width, n.framing.length)
		}
		for i, f := range n.Fields {
			if f.Holds == Packed && f.end() <= width && !flat.IsPacked(n.cut(r.raw, f)) {
				n.warn("the field at byte %d looks like a packed number, but is none in record %d", f.Start+1, r.number)
				n.Fields[i].Holds = ""
			}
		}
	})
	if others > 0 {
		n.warn("the layout is for the records that begin with %q, and not for the %s", n.Code, wording.Count(others, "other"))
	}
	return err
}

// joinCutCharacters joins each field to the one before if any record has a character that lies in both.
func (n *inference) joinCutCharacters() error {
	cutIn := make([]int64, len(n.Fields)) // the first such record, or 0
	err := n.scan(func(r record) {
		if bytes.HasPrefix(r.raw, n.code) {
			n.findCuts(r, cutIn)
		}
	})
	var fields []Field
	for i, f := range n.Fields {
		if cutIn[i] == 0 {
			fields = append(fields, f)
			continue
		}
		fields[len(fields)-1].Width += f.Width
		if f.Doubt == "" {
			n.warn("a field seems to begin at byte %d, but that would cut a character of record %d in two", f.Start+1, cutIn[i])
		}
	}
	n.Fields = fields
	return err
}

// findCuts steps through the characters of a record, and notes the starts that it steps over.
func (n *inference) findCuts(r record, cutIn []int64) {
	at := 0
	for i := 1; i < len(n.Fields) && n.Fields[i].Start < len(r.raw); i++ {
		f := n.Fields[i]
		if f.Holds == Packed || n.Fields[i-1].Holds == Packed {
			at = f.Start
		}
		for at < f.Start {
			at += n.decoder.enc.CharLen(r.raw[at:])
		}
		if at > f.Start && cutIn[i] == 0 {
			cutIn[i] = r.number
		}
	}
}
