package query

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

func pick[T any](t *rapid.T, choices ...T) T { return rapid.SampledFrom(choices).Draw(t, "choice") }

// The values are few, and near misses of each other under some affinity, collation or pattern.
var (
	texts = []string{
		"", " ", "a", "A", "a ", "ab", "aB", "Ab", "abab", "a_b", "a%b", "a*b", "é", "É", "a\x00b", "A\x00c", "\uFFFD", "x", "Inf", "inf",
		"台北市中山路", "台北市中山北路1號", "新北市中山路A1", "中山", "山路", "N/A",
		"5", "05", "5.0", " 5", "5 ", "+5", "5e0", "5\x00", "0", "-0", "1", "2", "0.5", ".5", "0.3", "0.30000000000000004", "1.0e+22",
		"9007199254740993", "9223372036854775808", "0.1234567890123456789012",
	}
	integers = []string{"0", "1", "2", "5", "-5", "9007199254740993", "9223372036854775807", "05"}
	reals    = []string{"0.5", "5.0", "-0.0", "0.30000000000000004", "9007199254740992.0", "1e+22", "+Inf", "0.12345678901234568"}
)

func drawValue(t *rapid.T, kind rows.Kind) rows.Value {
	from := map[rows.Kind][]string{rows.Text: texts, rows.Blob: texts, rows.Integer: integers, rows.Real: reals, rows.Null: {""}}
	return rows.Value{Kind: kind, Data: []byte(pick(t, from[kind]...))}
}

func drawTable(t *rapid.T) source {
	s := source{schema: rows.NewSchema("a", "b", "c")}
	s.schema.Source.Format = pick(t, formats.CSV, formats.SQLite)
	s.rows = make([]rows.Row, pick(t, 40, 25, 70, 1, 0))
	for i := range s.schema.Columns {
		s.schema.Columns[i].Type = pick(t, "", "", "TEXT", "INTEGER", "REAL", "NUMERIC", "DATE", "BLOB", "hidden text")
		kinds := pick(t,
			[]rows.Kind{rows.Text}, []rows.Kind{rows.Text, rows.Text, rows.Null}, []rows.Kind{rows.Integer, rows.Null}, []rows.Kind{rows.Real},
			[]rows.Kind{rows.Text, rows.Blob}, []rows.Kind{rows.Text, rows.Integer, rows.Real, rows.Blob, rows.Null})
		pool := make([]rows.Value, pick(t, 30, 3))
		for j := range pool {
			pool[j] = drawValue(t, pick(t, kinds...))
		}
		for row := range s.rows {
			s.rows[row].Values = append(s.rows[row].Values, pick(t, pool...))
		}
	}
	s.options = pick(t,
		record.Options{}, record.Options{FormatVersion: 1}, record.Options{FormatVersion: 2, Length: 2},
		record.Options{Method: record.Even, Length: 3, Tables: record.Trie}, record.Options{Method: record.Even, Length: 2, Tables: record.Plain},
		record.Options{Method: record.Partitioned, Length: 3})
	s.options.Index = pick(t, nil, []string{"a", "b"})
	return s
}

func textLiteral(text string) string {
	return "'" + strings.ReplaceAll(text, "\x00", "'||char(0)||'") + "'"
}

func drawLiteral(t *rapid.T) string {
	v := drawValue(t, pick(t, rows.Text, rows.Text, rows.Text, rows.Integer, rows.Integer, rows.Real, rows.Blob, rows.Null))
	switch v.Kind {
	case rows.Text:
		return textLiteral(v.String())
	case rows.Blob:
		return fmt.Sprintf("x'%x'", v.Data)
	case rows.Null:
		return "NULL"
	}
	return strings.Replace(v.String(), "+Inf", "9e999", 1)
}

func drawPattern(t *rapid.T, wildcards ...string) string {
	piece := rapid.OneOf(rapid.Just(wildcards[0]), rapid.SampledFrom(wildcards),
		rapid.SampledFrom([]string{"a", "A", "b", "ab", "中山", "山路", "台北", "5", "É", "\x00", "\uFFFF"}))
	pattern := strings.Join(rapid.SliceOfN(piece, 0, 3).Draw(t, "pieces"), "")
	return textLiteral(pick(t, "", wildcards[0]) + pattern + pick(t, wildcards[0], ""))
}

// expand fills the blanks of a template at random. @ and # stand for a column of t and of u.
// ! is a column of t but not the rowid: at a pattern on that, SQLite's own LEFT JOIN loses rows.
func expand(t *rapid.T, template string) string {
	blanks := map[rune]func() string{
		'@': func() string { return "t." + pick(t, "a", "b", "c", "a", "b", "rowid") },
		'!': func() string { return "t." + pick(t, "a", "b", "c") },
		'#': func() string { return "u." + pick(t, "a", "b", "c", "a", "b", "rowid") },
		'$': func() string { return drawLiteral(t) },
		'%': func() string { return drawPattern(t, "%", "_", `\_`, `\%`) },
		'?': func() string { return drawPattern(t, "*", "?", "[a-c]", "[^5]", "[") },
		'~': func() string { return pick(t, "", "", "", "", " COLLATE NOCASE", " COLLATE RTRIM", " COLLATE BINARY") },
		'^': func() string { return pick(t, "=", "==", "IS", "<", "<=", ">", ">=", "!=") },
		'&': func() string { return expand(t, pick(t, conditions...)) },
	}
	var sql strings.Builder
	for _, c := range template {
		if fill, ok := blanks[c]; ok {
			sql.WriteString(fill())
		} else {
			sql.WriteRune(c)
		}
	}
	return sql.String()
}

var conditions = []string{
	"@ = $", "@ = $~", "$~ = @", "@~ ^ $", "@ IS NULL", "@ = @", "t.rowid ^ $", "t.rowid BETWEEN $ AND $",
	"@ = CAST($ AS NUMERIC)", "@ = CAST($ AS TEXT)", "@ = (SELECT # FROM u WHERE u.rowid = 2)",
	"@~ IN ($, $, $)", "@ IN ($~)", "@ IN ($, $, $, $, $, $, $, $, $, $, $, $, $, $)", "@ NOT IN ($, $)", "(@, @) IN (($, $), ($, $))", "(@, @) ^ ($, $)",
	"@ IN (SELECT #~ FROM u)", "@ NOT IN (SELECT # FROM u)", "(@, @) IN (SELECT #, # FROM u)", "EXISTS (SELECT 1 FROM u WHERE # = @~)",
	"! LIKE %", "! LIKE %", "!~ LIKE %", `! LIKE % ESCAPE '\'`, "@ NOT LIKE %", "! LIKE $", "! GLOB ?", "! GLOB ?",
	"(t.a = $~ OR t.a = $~)", "(& OR &)", "& AND &",
}

var statements = []string{
	"SELECT rowid, * FROM t WHERE &",
	"SELECT rowid FROM t WHERE & ORDER BY rowid LIMIT 5",
	"SELECT quote(a), count(*) FROM t WHERE & GROUP BY 1",
	"SELECT t.rowid, u.rowid FROM t JOIN u ON @ = #~",
	"SELECT t.rowid, u.rowid FROM u CROSS JOIN t ON @ IS # AND &",
	"SELECT t.rowid, u.rowid FROM u LEFT JOIN t ON @ = # AND @ = #",
	"SELECT t.rowid, u.rowid FROM u LEFT JOIN t ON &",
	"SELECT t.rowid, u.rowid FROM t FULL JOIN u USING (a)",
	"SELECT t.rowid, u.rowid FROM t, u WHERE @ LIKE # AND t.rowid ^ #",
}

func TestRandomQueriesAgreeWithTheDecodedTables(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		p := newPair(t, dir, map[string]source{"t": drawTable(t), "u": drawTable(t)})
		defer p.native.Close()
		for range 25 {
			p.wantSame(t, expand(t, pick(t, statements...)))
		}
	})
}
