package importers

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// checkCells applies the limit on a cell, warns of stray bytes and counts private-use characters.
func (in *input) checkCells(values []rows.Value, columns []rows.Column) error {
	for i := range values {
		v := &values[i]
		if len(v.Data) > rows.MaxCellBytes {
			return in.errLongCell().At(in.rows+1, columnLabel(columns, i))
		}
		if v.Kind != rows.Text || isPlain(v.Data) {
			continue
		}
		if e := in.examine(v.Data); e != nil {
			if err := in.warn(strayKind, e.At(in.rows+1, columnLabel(columns, i))); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkNames is checkCells for the header.
func (in *input) checkNames(columns []rows.Column) error {
	for i, c := range columns {
		if len(c.Name) > rows.MaxCellBytes {
			return in.errLongCell()
		}
		if e := in.examine([]byte(c.Name)); e != nil {
			if err := in.warn(strayKind, e.At(0, columnLabel(columns, i))); err != nil {
				return err
			}
		}
	}
	return nil
}

const strayKind = "cells with bytes that are not text"

// examine counts the private-use characters in text, and describes its stray bytes if it has any.
func (in *input) examine(text []byte) *rows.Error {
	in.log.PrivateUse += int64(charset.PrivateUse(text))
	strays := charset.Strays(text)
	if strays == nil {
		return nil
	}
	const shown = 8
	list := fmt.Sprintf("% X", strays[:min(len(strays), shown)])
	if len(strays) > shown {
		list += " …"
	}
	if in.report.Encoding == "" {
		return in.errorf("holds bytes that are not text: %s", list)
	}
	return in.errorf("holds bytes that are not text in %s: %s", in.report.Encoding, list)
}

func (in *input) errLongCell() *rows.Error {
	return in.errorf("a cell is larger than 1 MiB, which is the limit")
}

func columnLabel(columns []rows.Column, i int) string {
	if columns[i].Name == "" {
		return fmt.Sprintf("#%d", i+1)
	}
	return charset.Printable([]byte(columns[i].Name))
}

// translate returns a copy of values with the char map applied to their text.
func (m *member) translate(values []rows.Value) []rows.Value {
	m.mapped = slices.Grow(m.mapped[:0], len(values))[:len(values)]
	for i, v := range values {
		out := m.mapped[i].Data[:0]
		if v.Kind == rows.Text {
			out = appendMapped(out, v.Data, m.charMap)
		} else {
			out = append(out, v.Data...)
		}
		m.mapped[i] = rows.Value{Kind: v.Kind, Data: out}
	}
	return m.mapped
}

// appendMapped passes text through e, but not its stray bytes, whose marks would be marked again.
func appendMapped(dst, text []byte, e *charset.Encoding) []byte {
	for {
		i := bytes.IndexByte(text, 0xED)
		if i < 0 {
			return e.Decode(dst, text)
		}
		c, size := chars.Next(text[i:])
		if utf8.ValidRune(c) {
			dst = e.Decode(dst, text[:i+size])
		} else {
			dst = append(e.Decode(dst, text[:i]), text[i:i+size]...)
		}
		text = text[i+size:]
	}
}
