package foreign

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/zizu-records/zizu/internal/formats"
)

// The importer tells JSON Lines from a document, which can take the whole text.
var jsonText = Kind{Format: formats.JSON}

// identifyJSON parses the start of a text. A header such as [id],[name] or
// {a},b fails at once, whereas JSON with a flaw gets some way into a value.
func identifyJSON(text []byte) (k Kind, ok bool) {
	if len(text) == 0 || text[0] != '{' && text[0] != '[' {
		return Kind{}, false
	}
	var (
		decoder    = json.NewDecoder(bytes.NewReader(text))
		depth      int
		values     int  // begun at the top level
		structured bool // there was a string, or a value within a value
	)
	decoder.UseNumber()
	token, err := decoder.Token()
	for ; err == nil; token, err = decoder.Token() {
		switch token {
		case json.Delim('{'), json.Delim('['):
			if depth == 0 {
				values++
			}
			structured = structured || depth > 0
			depth++
		case json.Delim('}'), json.Delim(']'):
			depth--
		default:
			if depth == 0 { // a line of text under a name in brackets
				return Kind{}, false
			}
			_, isString := token.(string)
			structured = structured || isString
		}
	}
	line, _, _ := bytes.Cut(text, []byte("\n"))
	line = bytes.TrimSpace(line)
	sound := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	flawed := depth > 0 && (structured || len(line) == 1) || structured && bytes.HasSuffix(line, []byte("},"))
	if sound || flawed || values > 1 && structured {
		return jsonText, true
	}
	return Kind{}, false
}
