package patch

import (
	"bytes"
	"encoding/hex"
	"math"
	"strconv"

	"github.com/zizu-records/zizu/record/rows"
)

// blobMark begins the hexadecimal digits as which a blob is exported to text.
const blobMark = `\x`

// asText returns a value as a format without kinds has it.
func asText(v rows.Value) []byte {
	if v.Kind == rows.Blob {
		return hex.AppendEncode([]byte(blobMark), v.Data)
	}
	return v.Data
}

// columnKinds is what a column holds. It tells what a cell from CSV, say, is meant to be.
type columnKinds struct {
	has       [rows.Blob + 1]bool // by kind; empty text does not count
	emptyText bool
}

func (c *columnKinds) add(v rows.Value) {
	if v.Kind == rows.Text && len(v.Data) == 0 {
		c.emptyText = true
	} else {
		c.has[v.Kind] = true
	}
}

// guess gives text the kind that it has in this column, if the column has no such
// text, and the value's [asText] stays the same. So "7" may be a number, and "007" never is.
func (c *columnKinds) guess(text []byte, mayBeNull bool) rows.Value {
	holdsNoText := !c.has[rows.Text] && (c.has[rows.Integer] || c.has[rows.Real] || c.has[rows.Blob])
	switch {
	case len(text) == 0:
		if mayBeNull && !c.emptyText && (c.has[rows.Null] || holdsNoText) {
			return rows.Value{Kind: rows.Null}
		}
	case !holdsNoText:
	case c.has[rows.Integer] && isInteger(string(text)):
		return rows.Value{Kind: rows.Integer, Data: text}
	case c.has[rows.Real] && isReal(string(text)):
		return rows.Value{Kind: rows.Real, Data: text}
	case c.has[rows.Blob]:
		data, _ := hex.AppendDecode(nil, bytes.TrimPrefix(text, []byte(blobMark))) // the comparison shows a failure
		if blob := (rows.Value{Kind: rows.Blob, Data: data}); bytes.Equal(asText(blob), text) {
			return blob
		}
	}
	return rows.Value{Data: text}
}

func isInteger(text string) bool {
	n, err := strconv.ParseInt(text, 10, 64)
	return err == nil && strconv.FormatInt(n, 10) == text
}

// isReal reports whether text is the shortest spelling of a finite float64.
func isReal(text string) bool {
	f, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(f) || math.IsInf(f, 0) {
		return false
	}
	plain := strconv.FormatFloat(f, 'f', -1, 64)
	return text == plain || text == plain+".0" || text == strconv.FormatFloat(f, 'g', -1, 64)
}
