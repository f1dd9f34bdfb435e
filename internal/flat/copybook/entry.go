package copybook

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/internal/flat/number"
)

// entry is one sentence of a copybook: a group, or an elementary item.
type entry struct {
	line, level int
	name        string // empty for a filler
	redefines   string
	picture     *picture
	usage       usage
	sign        number.Sign // Trailing, the default, unless signGiven
	signGiven   bool
	occurs      int // 0 if it is no table

	parent   *entry
	children []*entry

	// These are set when it is measured.
	offset, width int // in its group; of one occurrence
	field         Field
	hasFields     bool // it is or holds something other than fillers
}

func (e *entry) label() string { return cmp.Or(e.name, "FILLER") }

type usage uint8

const (
	display usage = iota + 1
	doubleByte
	packed
	binary
)

// conditionLevel names some values of an item, and takes no room.
const conditionLevel = 88

// parser reads the words of one entry, less its period.
type parser struct {
	words []word
	line  int // of the word that was taken last
}

func parseEntries(words []word) (entries []*entry, _ *Error) {
	for len(words) > 0 {
		end := slices.IndexFunc(words, func(w word) bool { return w.text == "." })
		if end < 0 {
			return nil, errorAt(words[len(words)-1].line, "the last entry does not end in a period")
		}
		p := parser{words: words[:end]}
		words = words[end+1:]
		e, err := p.entry()
		if err != nil {
			return nil, err
		}
		if e != nil {
			entries = append(entries, e)
		}
	}
	return entries, nil
}

// peek returns the next word in capitals, or "" at the end.
func (p *parser) peek() string {
	if len(p.words) == 0 {
		return ""
	}
	return strings.ToUpper(p.words[0].text)
}

// take returns the next word as it was written, or "" at the end.
func (p *parser) take() string {
	if len(p.words) == 0 {
		return ""
	}
	w := p.words[0]
	p.words = p.words[1:]
	p.line = w.line
	return w.text
}

// accept takes the next word if it is one of the keywords.
func (p *parser) accept(keywords ...string) bool {
	found := slices.Contains(keywords, p.peek())
	if found {
		p.take()
	}
	return found
}

// entry returns nil for a sentence that describes no storage.
func (p *parser) entry() (*entry, *Error) {
	if len(p.words) == 0 || p.peek() == "FD" {
		return nil, nil
	}
	first := p.take()
	level, err := strconv.ParseUint(first, 10, 8)
	switch {
	case strings.EqualFold(first, "COPY"):
		return nil, p.unsupported("COPY", "Put the text of that copybook in its place.")
	case err != nil:
		return nil, errorAt(p.line, "an entry begins with %q, and not with a level number", first)
	case level == conditionLevel:
		return nil, p.condition()
	case level < 1 || level > 49:
		return nil, p.unsupported("level "+first, "Levels 66, 77 and 78 take no room in a record, so such an entry can be deleted.")
	}
	e := &entry{line: p.line, level: int(level)}
	if !p.accept("FILLER") && isName(p.peek()) && !beginsClause(p.peek()) {
		e.name = p.take()
	}
	for len(p.words) > 0 {
		if err := p.clause(e); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// condition passes over a condition's values, but not over an entry that a missing period has joined to them.
func (p *parser) condition() *Error {
	p.take()
	for len(p.words) > 0 {
		keyword := strings.ToUpper(p.take())
		if beginsClause(keyword) && !strings.HasPrefix(keyword, "VALUE") {
			return errorAt(p.line, "a level 88 cannot have %s; a period may be missing before it", keyword)
		}
	}
	return nil
}

func (p *parser) unsupported(what, hint string) *Error {
	e := errorAt(p.line, "%s is not supported", what)
	e.Hint = hint
	return e
}

func usageNamed(keyword string) usage {
	switch strings.Replace(keyword, "COMPUTATIONAL", "COMP", 1) {
	case "DISPLAY":
		return display
	case "DISPLAY-1":
		return doubleByte
	case "COMP-3", "PACKED-DECIMAL":
		return packed
	case "COMP", "COMP-4", "BINARY":
		return binary
	}
	return 0
}

// adviceOn returns what to do about a keyword that is known and not supported, or "".
func adviceOn(keyword string) string {
	const asFiller = "To leave the item out, describe it as FILLER PIC X(n), with its size in bytes."
	switch strings.Replace(keyword, "COMPUTATIONAL", "COMP", 1) {
	case "COMP-5":
		return "Its byte order is that of the machine. If that was an IBM host, write BINARY."
	case "SYNC", "SYNCHRONIZED", "SYNCHRONISED":
		return "Delete it, and describe any slack bytes before the item as FILLER."
	case "NATIONAL", "GROUP-USAGE":
		return "It means UTF-16. If the text is double-byte in the file's own encoding, delete it."
	case "COMP-1", "COMP-2", "COMP-6", "COMP-X", "COMP-N", "INDEX", "POINTER", "FLOAT-SHORT", "FLOAT-LONG",
		"BINARY-CHAR", "BINARY-SHORT", "BINARY-LONG", "BINARY-DOUBLE":
		return asFiller
	}
	return ""
}

func beginsClause(keyword string) bool {
	switch keyword {
	case "PIC", "PICTURE", "USAGE", "REDEFINES", "OCCURS", "SIGN", "LEADING", "TRAILING", "VALUE", "VALUES",
		"JUST", "JUSTIFIED", "BLANK", "GLOBAL", "EXTERNAL":
		return true
	}
	return usageNamed(keyword) != 0 || adviceOn(keyword) != ""
}

func (p *parser) clause(e *entry) (err *Error) {
	keyword := strings.ToUpper(p.take())
	switch keyword {
	case "USAGE", "SIGN", "IS", "GLOBAL", "EXTERNAL": // what follows, if anything, is a clause by itself
	case "PIC", "PICTURE":
		p.accept("IS")
		if e.picture != nil {
			return errorAt(p.line, "%s has a second PICTURE; a period may be missing before it", e.label())
		}
		text := p.take()
		e.picture, err = parsePicture(text, p.line)
	case "REDEFINES":
		e.redefines = p.take()
	case "OCCURS":
		err = p.occurs(e)
	case "LEADING", "TRAILING":
		p.sign(e, keyword == "LEADING")
	case "VALUE", "VALUES":
		p.accept("IS", "ARE")
		p.accept("ALL")
		p.take()
		for p.accept("&") {
			p.take()
		}
	case "JUST", "JUSTIFIED":
		p.accept("RIGHT")
	case "BLANK":
		p.accept("WHEN")
		p.accept("ZERO", "ZEROS", "ZEROES")
	default:
		err = p.usage(e, keyword)
	}
	return err
}

func (p *parser) usage(e *entry, keyword string) *Error {
	e.usage = usageNamed(keyword)
	switch {
	case e.usage != 0:
		return nil
	case strings.Trim(keyword, "0123456789") == "":
		return errorAt(p.line, "%s is followed by %s; a period may be missing before it", e.label(), keyword)
	}
	return p.unsupported(keyword+", in "+e.label()+",", adviceOn(keyword))
}

func (p *parser) sign(e *entry, leading bool) {
	separate := p.accept("SEPARATE")
	p.accept("CHARACTER")
	e.signGiven = true
	switch {
	case leading && separate:
		e.sign = number.LeadingSeparate
	case leading:
		e.sign = number.Leading
	case separate:
		e.sign = number.TrailingSeparate
	}
}

func (p *parser) occurs(e *entry) *Error {
	count := p.take()
	p.accept("TIMES")
	if p.accept("TO", "DEPENDING") {
		return p.unsupported("OCCURS DEPENDING ON, in "+e.label()+",", "If every record has room for the most occurrences, write OCCURS with that number alone.")
	}
	n, err := strconv.ParseInt(count, 10, 32)
	if err != nil || n < 1 {
		return errorAt(p.line, "%s OCCURS %q times, which is not a count", e.label(), count)
	}
	e.occurs = int(n)
	for p.accept("ASCENDING", "DESCENDING", "INDEXED") {
		for isName(p.peek()) && !beginsClause(p.peek()) { // KEY IS, BY, and the names
			p.take()
		}
	}
	return nil
}
