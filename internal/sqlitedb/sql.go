package sqlitedb

import (
	"iter"
	"strings"
)

// tokens yields the words, quoted names, strings and signs of SQL, each with the offset
// of its end. It passes over spaces and comments, and knows no more of the grammar.
func tokens(sql string) iter.Seq2[string, int] {
	return func(yield func(string, int) bool) {
		for at := 0; at < len(sql); {
			start := at
			size, meant := nextToken(sql[at:])
			at += size
			if meant && !yield(sql[start:at], at) {
				return
			}
		}
	}
}

func nextToken(sql string) (size int, meant bool) {
	through := func(from int, end string) int {
		i := strings.Index(sql[from:], end)
		if i < 0 {
			return len(sql)
		}
		return from + i + len(end)
	}
	switch first := sql[0]; {
	case strings.HasPrefix(sql, "--"):
		return through(2, "\n"), false
	case strings.HasPrefix(sql, "/*"):
		return through(2, "*/"), false
	case first == '[':
		return through(1, "]"), true
	case first == '\'' || first == '"' || first == '`':
		for size < len(sql) && sql[size] == first { // a doubled quote stands for one
			size = through(size+1, sql[:1])
		}
		return size, true
	case isWordByte(first):
		for size < len(sql) && isWordByte(sql[size]) {
			size++
		}
		return size, true
	default:
		return 1, first > ' '
	}
}

func isWordByte(b byte) bool {
	return b >= 0x80 || b == '_' || b == '$' || '0' <= b && b <= '9' || 'a' <= b|0x20 && b|0x20 <= 'z'
}

// trimEnd returns a statement without the semicolons and comments that follow it.
func trimEnd(statement string) string {
	last := 0
	for token, end := range tokens(statement) {
		if token != ";" {
			last = end
		}
	}
	return statement[:last]
}

// namesAfter returns the name that follows each use of a keyword, which is in lower case.
func namesAfter(keyword, sql string) (names []string) {
	follows := false
	for token := range tokens(sql) {
		if follows {
			names = append(names, unquote(token))
		}
		follows = Fold(token) == keyword
	}
	return names
}

func unquote(token string) string {
	if len(token) < 2 || isWordByte(token[0]) {
		return token
	}
	mark := token[:1]
	name := token[1 : len(token)-1]
	if mark == "[" {
		return name
	}
	return strings.ReplaceAll(name, mark+mark, mark)
}
