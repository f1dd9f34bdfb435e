// Package delimited reads and writes the records of CSV and its relatives, in UTF-8.
//
// A record ends at LF, CRLF or CR, and a byte 1A that ends the input is dropped.
// A field has one of these forms:
//
//	text      everything up to the next delimiter or line end, quotes included
//	"text"    anything, line ends as they are, with "" for a quote
//	="text"   how spreadsheets are told to keep leading zeros
//
// Unlike encoding/csv, it changes no byte of a field, and a quote that is never
// closed costs one line, not the rest of the file.
package delimited

import (
	"bytes"
	"errors"
	"io"

	"github.com/zizu-records/zizu/record/rows"
)

// Common holds the delimiters that readers detect, and so writers must beware of.
const Common = ",\t;|"

const (
	// maxFields is above rows.MaxColumns, since a spreadsheet may save all its empty columns.
	maxFields = 1 << 15
	// maxFieldBytes is the length of the largest cell if it is all quotes.
	maxFieldBytes = 2*rows.MaxCellBytes + 2
	// maxBrokenBytes bounds the search for the end of a broken line.
	maxBrokenBytes = 4 * maxFieldBytes
	bufferBytes    = 64 << 10
	endOfFile      = 0x1A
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
	src       io.Reader
	delimiter []byte
	buf       []byte // read from src; the next record starts at pos
	pos       int
	least     int // size of buf
	eof       bool
	line      int64
	breaks    int64  // line ends within the record's fields
	unquoted  []byte // the record's fields that had doubled quotes
	record    Record
}

// NewReader returns a Reader of src. The delimiter is one character, and not a quote or line end.
func NewReader(src io.Reader, delimiter string) *Reader {
	return &Reader{src: src, delimiter: []byte(delimiter), least: bufferBytes, line: 1}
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
	if size := max(2*len(rest), r.least); size > cap(r.buf) {
		r.buf = make([]byte, size)
	}
	r.buf = r.buf[:cap(r.buf)]
	kept := copy(r.buf, rest)
	n, err := io.ReadFull(r.src, r.buf[kept:])
	r.buf, r.pos = r.buf[:kept+n], 0
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		r.buf, r.eof = bytes.TrimSuffix(r.buf, []byte{endOfFile}), true
		return nil
	}
	return err
}

// parse reads the record at pos, and moves on only if the buffer holds all of it.
func (r *Reader) parse() error {
	rec, s := &r.record, r.buf[r.pos:]
	rec.Fields, rec.Written, rec.Line, rec.Mended, rec.Broken = rec.Fields[:0], 0, r.line, false, nil
	r.unquoted, r.breaks = r.unquoted[:0], 0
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
		if end > 0 || !last {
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
	if len(s) > 0 && s[0] == '"' {
		return r.quoted(s)
	}
	if len(s) > 1 && s[0] == '=' && s[1] == '"' {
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

func (r *Reader) quoted(s []byte) (data []byte, size int) {
	doubled := false
	for i := 1; ; i += 2 {
		n := bytes.IndexByte(s[i:], '"')
		switch {
		case n < 0 && len(s) > maxFieldBytes, i+n >= maxFieldBytes:
			return r.broken(s, ErrLongQuote)
		case n < 0 && r.eof:
			return r.broken(s, ErrUnclosed)
		case n < 0:
			return nil, len(s)
		}
		if i += n; i+1 < len(s) && s[i+1] == '"' {
			doubled = true
			continue
		}
		if i+1 < len(s) && s[i+1] != r.delimiter[0] || len(r.delimiter) > 1 {
			if rest := r.fieldEnd(s[i+1:]); rest > 0 {
				return r.mend(s, i, i+1+rest)
			}
		}
		data = s[1:i:i]
		r.breaks += countLineEnds(data)
		if doubled {
			data = r.undouble(data)
		}
		return data, i + 1
	}
}

// mend reads the field s[:end], which opens with a quote and has a single one
// at s[at], where it cannot close. It accepts "a "b" c" and "a" b. Otherwise
// the first quote was never closed, and the second belongs to another field.
func (r *Reader) mend(s []byte, at, end int) (data []byte, size int) {
	if !r.eof && end+len(r.delimiter) > len(s) {
		return nil, len(s)
	}
	before, closed := s[:at], s[end-1] == '"'
	if countLineEnds(before) > 0 || bytes.HasSuffix(before, r.delimiter) || !closed && bytes.Contains(before, r.delimiter) {
		return r.broken(s, ErrUnclosed)
	}
	r.record.Mended = true
	if closed {
		return s[1 : end-1 : end-1], end
	}
	return s[:end:end], end
}

// broken gives up the rest of the line.
func (r *Reader) broken(s []byte, why error) (data []byte, size int) {
	r.record.Broken = why
	return nil, indexStop(s, '\n')
}

func (r *Reader) undouble(s []byte) []byte {
	start := len(r.unquoted)
	for {
		i := bytes.IndexByte(s, '"')
		if i < 0 {
			r.unquoted = append(r.unquoted, s...)
			return r.unquoted[start:len(r.unquoted):len(r.unquoted)]
		}
		r.unquoted, s = append(r.unquoted, s[:i+1]...), s[i+2:]
	}
}

// fieldEnd returns the index of the first delimiter or line end in s, or len(s).
func (r *Reader) fieldEnd(s []byte) int {
	for i := 0; ; i++ {
		i += indexStop(s[i:], r.delimiter[0])
		if len(r.delimiter) == 1 || i == len(s) || isLineEnd(s[i]) || bytes.HasPrefix(s[i:], r.delimiter) {
			return i
		}
	}
}
