// Package patterns puts what format 2 found in a table into words, for zizu inspect and the audit.
package patterns

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/charset"
)

// Column is what the sentences need to know of a column.
type Column struct {
	Name     string
	Length   int
	Patterns []record.Pattern
}

// A language has a sentence for each kind of pattern, about a subject and perhaps an object.
type language struct {
	sentences          map[record.PatternKind]string
	column             string // a column's name within a sentence
	start, end, middle string // of a column's values
	ownPart            string // the object, when it is the subject's own column
	except, exceptFew  string
	heading            string
}

var english = language{
	sentences: map[record.PatternKind]string{
		record.PatternFollows:    "{subject} follows {object}",
		record.PatternNarrowed:   "{subject} is narrowed down by {object}",
		record.PatternNeighbours: "{subject} is like that of the rows around it",
		record.PatternCounts:     "{subject} takes the next value with each row",
		record.PatternConstant:   "{subject} has one value",
		record.PatternFew:        "{subject} has one of a few values",
		record.PatternShared:     "{subject} shares a code table with {object}",
	},
	column: "%s",
	start:  "the start of %s", end: "the end of %s", middle: "part %[2]d of %[1]s",
	ownPart: "another part of it",
	heading: "Found in the table, and used to store it in less:",
	except:  ", except in %d%% of rows", exceptFew: ", except in under 1% of rows",
}

var chinese = language{
	sentences: map[record.PatternKind]string{
		record.PatternFollows:    "{subject}可由{object}推得",
		record.PatternNarrowed:   "{subject}的範圍可由{object}縮小",
		record.PatternNeighbours: "{subject}與前後各列相同或相近",
		record.PatternCounts:     "{subject}逐列依序排列",
		record.PatternConstant:   "{subject}只有一種值",
		record.PatternFew:        "{subject}只有少數幾種值",
		record.PatternShared:     "{subject}與{object}共用代碼表",
	},
	column: "「%s」",
	start:  "%s的開頭", end: "%s的結尾", middle: "%s的第 %d 部分",
	ownPart: "同欄的其他部分",
	heading: "在資料表中找到、並用來節省空間的規律：",
	except:  "，但有 %d%% 的列例外", exceptFew: "，但有不到 1% 的列例外",
}

func languageOf(lang string) language {
	if strings.EqualFold(lang, "zh-TW") {
		return chinese
	}
	return english
}

// List returns sentences under a heading, for a terminal, or nothing if there are none.
func List(sentences []string, lang string) string {
	if len(sentences) == 0 {
		return ""
	}
	return languageOf(lang).heading + "\n  " + strings.Join(sentences, "\n  ") + "\n\n"
}

// Sentences returns one for each pattern, with no full stop, in English or for "zh-TW" in
// Chinese. They are safe to print.
func Sentences(columns []Column, rows int, lang string) (sentences []string) {
	l := languageOf(lang)
	quoted := func(number int) string {
		name := cmp.Or(charset.Printable([]byte(columns[number].Name)), "#"+strconv.Itoa(number+1))
		return fmt.Sprintf(l.column, name)
	}
	for number, c := range columns {
		for _, p := range c.Patterns {
			object := l.ownPart
			if p.Column > 0 && p.Column != number+1 {
				object = quoted(p.Column - 1)
			}
			words := strings.NewReplacer("{subject}", l.part(quoted(number), p.Position, c.Length), "{object}", object)
			sentences = append(sentences, words.Replace(l.sentences[p.Kind])+l.exceptions(p.Exceptions, rows))
		}
	}
	return sentences
}

func (l language) part(column string, position, length int) string {
	switch {
	case position == 0 || length == 1:
		return column
	case position == 1:
		return fmt.Sprintf(l.start, column)
	case position == length:
		return fmt.Sprintf(l.end, column)
	}
	return fmt.Sprintf(l.middle, column, position)
}

func (l language) exceptions(n, rows int) string {
	switch {
	case n == 0:
		return ""
	case 100*n < rows:
		return l.exceptFew
	}
	return fmt.Sprintf(l.except, (100*n+rows/2)/rows)
}
