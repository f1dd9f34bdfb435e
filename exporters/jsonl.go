package exporters

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math"
	"strconv"

	"github.com/zizu-records/zizu/record/rows"
)

// jsonlWriter writes each row as an object on a line, with its keys in the columns' order.
type jsonlWriter struct {
	out  *output
	keys [][]byte // each with what comes before it and its colon
	text []byte
}

func createJSONL(out *output) (writer, error) {
	if err := out.useUnicode(); err != nil {
		return nil, err
	}
	w := &jsonlWriter{out: out}
	before := byte('{')
	for i, name := range out.uniqueNames(func(name string) string { return name }) {
		key, err := w.appendString([]byte{before}, []byte(name), i)
		if err != nil {
			return nil, err
		}
		w.keys = append(w.keys, append(key, ':'))
		before = ','
	}
	return w, nil
}

func (w *jsonlWriter) Write(row rows.Row) (err error) {
	line := w.out.w.AvailableBuffer()
	for i, v := range row.Values {
		if line, err = w.appendValue(append(line, w.keys[i]...), v, i); err != nil {
			return err
		}
	}
	_, err = w.out.w.Write(append(line, "}\n"...))
	return err
}

func (w *jsonlWriter) appendValue(dst []byte, v rows.Value, column int) ([]byte, error) {
	switch v.Kind {
	case rows.Null:
		return append(dst, "null"...), nil
	case rows.Integer, rows.Real:
		return w.appendNumber(dst, v, column)
	case rows.Blob:
		return append(base64.StdEncoding.AppendEncode(append(dst, `{"base64":"`...), v.Data), `"}`...), nil
	}
	return w.appendString(dst, v.Data, column)
}

// appendNumber keeps a REAL apart from an INTEGER by its point or exponent.
func (w *jsonlWriter) appendNumber(dst []byte, v rows.Value, column int) ([]byte, error) {
	switch x, err := strconv.ParseFloat(string(v.Data), 64); {
	case math.IsInf(x, 1): // JSON has no infinity, and this is how SQLite writes it there
		return append(dst, "9e999"...), nil
	case math.IsInf(x, -1):
		return append(dst, "-9e999"...), nil
	case err != nil || !json.Valid(v.Data):
		return dst, w.out.cellErrorf(column, "%q is not a number that JSON can hold", v.Data)
	}
	dst = append(dst, v.Data...)
	if v.Kind == rows.Real && !bytes.ContainsAny(v.Data, ".eE") {
		dst = append(dst, ".0"...)
	}
	return dst, nil
}

func (w *jsonlWriter) appendString(dst, text []byte, column int) (_ []byte, err error) {
	if w.text, err = w.out.unicode(w.text[:0], text, column); err != nil {
		return dst, err
	}
	dst = append(dst, '"')
	done := 0
	for i, b := range w.text {
		if b >= ' ' && b != '"' && b != '\\' {
			continue
		}
		dst = append(dst, w.text[done:i]...)
		done = i + 1
		if short := bytes.IndexByte([]byte("\"\\\n\r\t"), b); short >= 0 {
			dst = append(dst, '\\', `"\nrt`[short])
		} else {
			dst = fmt.Appendf(dst, `\u%04x`, b)
		}
	}
	return append(append(dst, w.text[done:]...), '"'), nil
}

func (w *jsonlWriter) Close() error { return nil }
