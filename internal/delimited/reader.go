// Package delimited reads and writes the records of CSV and its relatives, in UTF-8.
//
// A record ends at LF, CRLF or CR, and a byte 1A that ends the input is dropped.
// A field has one of these forms:
//
//	text      everything up to the next delimiter or line end, quotes included
//	"text"    anything, line ends as they are, with "" for a quote
//	="text"   how spreadsheets are told to keep leading zeros
//
// A [Dialect] may have another quote or none, and an escape character.
//
// Unlike encoding/csv, it changes no byte of a field, and a quote that is never
// closed costs one line, not the rest of the file.
package delimited

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

const (
	// maxFields is above rows.MaxColumns, since a spreadsheet may save all its empty columns.
	maxFields = 1 << 15
	// maxFieldBytes is the length of the largest cell if it is all quotes.
	maxFieldBytes = 2*rows.MaxCellBytes + 2
	// maxBrokenBytes bounds the search for the end of a broken line.
	maxBrokenBytes = 4 * maxFieldBytes
	bufferBytes    = 64 << 10
	endOfFile      = 0x1A
	// none stands for a quote or escape that a dialect lacks. UTF-8 never has this byte.
	none = 0xFF
)

// What Read refuses, and what may be wrong with a [Record].
var (
	ErrLongField  = errors.New("a field is too long")
	ErrManyFields = errors.New("a record has too many fields")
	ErrUnclosed   = errors.New("a quote is not closed")
	ErrLongQuote  = errors.New("a quote is not closed within 1 MiB, the limit of a cell")

	errMore = errors.New("the record goes on past the buffer")
)

// Record is one line, or several if a quoted field holds line ends.
type Record struct {
	Fields  []rows.Value // none for a blank line
	Written int          // the fields after this many are empty and unquoted
	Line    int64        // where it begins, from 1
	Raw     []byte       // its text, without the line end
	Mended  bool         // a field began with a quote, and held one that was not doubled
	Broken  error        // if set, Fields mean nothing and the record ends with the line at fault
}

// Reader splits a stream into records.
type Reader struct {
	delimiter []byte
	quote     byte
	escape    byte
	padded    bool

	src   io.Reader
	buf   []byte // read from src; the next record starts at pos
	pos   int
	least int // size of buf
	eof   bool

	line      int64
	breaks    int64  // line ends within the record's fields
	rewritten []byte // the record's fields that had doubled quotes or escapes
	record    Record
}

// NewReader returns a Reader of src.
func NewReader(src io.Reader, d Dialect) *Reader {
	return &Reader{
		delimiter: []byte(d.Delimiter),
		quote:     cmp.Or(d.Quote, none),
		escape:    cmp.Or(d.Escape, none),
		padded:    d.Padded && !strings.Contains(d.Delimiter, " "),
		src:       src,
		least:     bufferBytes,
		line:      1,
	}
}

// Read returns the next record, which is valid until the next call, or io.EOF.
// With any other error the record still gives the line.
func (r *Reader) Read() (*Record, error) {
	for {
		err := r.parse()
		if err != errMore { //nolint:errorlint // never wrapped, and this runs for every row
			return &r.record, err
		}
		if err := r.fill(); err != nil {
			return &r.record, err
		}
	}
}

// fill at least doubles the unparsed text, so parsing a record anew stays linear.
func (r *Reader) fill() error {
	rest := r.buf[r.pos:]
	size := max(2*len(rest), r.least)
	if size > cap(r.buf) {
		r.buf = make([]byte, size)
	}
	r.buf = r.buf[:cap(r.buf)]
	kept := copy(r.buf, rest)
	n, err := io.ReadFull(r.src, r.buf[kept:])
	r.buf = r.buf[:kept+n]
	r.pos = 0
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		r.buf = bytes.TrimSuffix(r.buf, []byte{endOfFile})
		r.eof = true
		return nil
	}
	return err
}

// parse reads the record at pos, and moves on only if the buffer holds all of it.
func (r *Reader) parse() error {
	rec := &r.record
	*rec = Record{Fields: rec.Fields[:0], Line: r.line}
	r.rewritten = r.rewritten[:0]
	r.breaks = 0
	s := r.buf[r.pos:]
	if len(s) == 0 && r.eof {
		return io.EOF
	}
	for start := 0; ; {
		data, size := r.field(s[start:])
		end := start + size
		switch {
		case size > maxFieldBytes && rec.Broken == nil, size > maxBrokenBytes:
			return ErrLongField
		case !r.eof && end+len(r.delimiter)+1 >= len(s):
			return errMore // what ends the field may be cut in two
		case len(rec.Fields) == maxFields:
			return ErrManyFields
		}
		if size > 0 {
			rec.Written = len(rec.Fields) + 1
		}
		last := end == len(s) || isLineEnd(s[end])
		if r.escape != none && r.isNull(s[start:end]) {
			rec.Fields = append(rec.Fields, rows.Value{Kind: rows.Null})
		} else if end > 0 || !last {
			rec.Fields = append(rec.Fields, rows.Value{Data: data})
		}
		if last {
			rec.Raw = s[:end]
			r.pos += end + lineEndSize(s[end:])
			r.line += r.breaks + 1
			return nil
		}
		start = end + len(r.delimiter)
	}
}

// field returns the value of the field that s begins with, and its size in s.
// A field that may go on past the buffer takes all of s.
func (r *Reader) field(s []byte) (data []byte, size int) {
	open := r.padding(s)
	if open < len(s) && s[open] == r.quote {
		data, size = r.quoted(s[open:])
		return data, open + size
	}
	if r.escape != none {
		size = r.fieldEnd(s)
		r.breaks += countLineEnds(s[:size])
		return r.unescape(s[:size:size], false), size
	}
	if len(s) > 1 && s[0] == '=' && s[1] == '"' && r.quote == '"' {
		i := 2 + bytes.IndexAny(s[2:], "\"\r\n")
		if i < 2 && !r.eof {
			return nil, len(s)
		}
		if i >= 2 && s[i] == '"' && r.fieldEnd(s[i+1:]) == 0 {
			return s[2:i:i], i + 1
		}
	}
	size = r.fieldEnd(s)
	return s[:size:size], size
}

// padding counts the spaces that s begins with, if they may pad a quoted field.
func (r *Reader) padding(s []byte) (n int) {
	for r.padded && n < len(s) && s[n] == ' ' {
		n++
	}
	return n
}

// quoted is field for one that begins with a quote.
func (r *Reader) quoted(s []byte) (data []byte, size int) {
	doubled := false
	for i := 1; ; i += 2 {
		n := r.indexQuote(s[i:])
		switch {
		case n < 0 && len(s) > maxFieldBytes, i+n >= maxFieldBytes:
			return r.broken(s, ErrLongQuote)
		case n < 0 && r.eof:
			return r.broken(s, ErrUnclosed)
		case n < 0:
			return nil, len(s)
		}
		i += n
		if i+1 < len(s) && s[i+1] == r.quote {
			doubled = true
			continue
		}
		size = i + 1 + r.padding(s[i+1:])
		if size < len(s) && s[size] != r.delimiter[0] || len(r.delimiter) > 1 {
			rest := r.fieldEnd(s[size:])
			if rest > 0 {
				return r.mend(s, i, size+rest)
			}
		}
		data = s[1:i:i]
		r.breaks += countLineEnds(data)
		switch {
		case r.escape != none:
			data = r.unescape(data, doubled)
		case doubled:
			data = r.undouble(data)
		}
		return data, size
	}
}

// mend reads the field s[:end], which opens with a quote and has a single one
// at s[at], where it cannot close. It accepts "a "b" c" and "a" b. Otherwise
// the first quote was never closed, and the second belongs to another field.
func (r *Reader) mend(s []byte, at, end int) (data []byte, size int) {
	if !r.eof && end+len(r.delimiter) > len(s) {
		return nil, len(s)
	}
	before := s[:at]
	closed := s[end-1] == r.quote
	if countLineEnds(s[:end]) > 0 || bytes.HasSuffix(before, r.delimiter) || !closed && bytes.Contains(before, r.delimiter) {
		return r.broken(s, ErrUnclosed)
	}
	r.record.Mended = true
	data = s[:end:end]
	if closed {
		data = s[1 : end-1 : end-1]
	}
	if r.escape != none {
		data = r.unescape(data, false)
	}
	return data, end
}

// broken gives up the rest of the line.
func (r *Reader) broken(s []byte, why error) (data []byte, size int) {
	r.record.Broken = why
	return nil, indexStop(s, '\n')
}

func (r *Reader) undouble(s []byte) []byte {
	start := len(r.rewritten)
	for {
		i := bytes.IndexByte(s, r.quote)
		if i < 0 {
			r.rewritten = append(r.rewritten, s...)
			return r.rewritten[start:len(r.rewritten):len(r.rewritten)]
		}
		r.rewritten = append(r.rewritten, s[:i+1]...)
		s = s[i+2:]
	}
}

// indexQuote returns the index of the first quote in s that is not escaped, or -1.
func (r *Reader) indexQuote(s []byte) int {
	if r.escape == none {
		return bytes.IndexByte(s, r.quote)
	}
	i := r.indexUnescaped(s, func(rest []byte) bool { return rest[0] == r.quote })
	if i == len(s) {
		return -1
	}
	return i
}

// fieldEnd returns the index of the first delimiter or line end in s that is not escaped, or len(s).
func (r *Reader) fieldEnd(s []byte) int {
	if r.escape != none {
		return r.indexUnescaped(s, r.endsField)
	}
	for i := 0; ; i++ {
		i += indexStop(s[i:], r.delimiter[0])
		if len(r.delimiter) == 1 || i == len(s) || r.endsField(s[i:]) {
			return i
		}
	}
}

func (r *Reader) endsField(rest []byte) bool {
	return isLineEnd(rest[0]) || rest[0] == r.delimiter[0] && bytes.HasPrefix(rest, r.delimiter)
}
