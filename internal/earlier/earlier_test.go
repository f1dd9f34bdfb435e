package earlier

import (
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/rows"
)

func TestOnlyTheSameBytesCountAsAnEarlierForm(t *testing.T) {
	text := func(s string) rows.Value { return rows.Value{Data: []byte(s)} }
	number := func(s string) rows.Value { return rows.Value{Kind: rows.Real, Data: []byte(s)} }
	blob := func(s string) rows.Value { return rows.Value{Kind: rows.Blob, Data: []byte(s)} }
	dbf := rows.Source{Format: "dbf", Encoding: "cp950"}
	csv := rows.Source{Format: "csv", Encoding: "gb18030"}
	const straysFE59 = "\xED\xAF\xBEY" // the second byte is ASCII, so only the first was stray
	for _, c := range []struct {
		source       rows.Source
		stored, read rows.Value
		want         bool
	}{
		{dbf, number("1.5e+06"), number("1500000"), true},
		{dbf, number("1.5e+06"), number("1500001"), false},
		{dbf, text("1.5e+06"), text("1500000"), false},
		{csv, number("1.5e+06"), number("1500000"), false},
		{dbf, text("一"), blob("\xA4\x40 \x00"), true},
		{dbf, text("一 \x00"), blob("\xA4\x40 \x00"), true},
		{dbf, text("一"), blob("\xA4\x41 \x00"), false},
		{csv, text("王" + straysFE59), text("王龴"), true},
		{csv, text("王" + straysFE59), text("王龵"), false},
		{csv, text("王"), text("李"), false},
	} {
		if _, got := Form(c.source, c.stored, c.read); got != c.want {
			t.Errorf("%s: %q and %q give %v", c.source.Format, c.stored, c.read, got)
		}
	}
}

func TestTwinPairsAreFoundOnlyAsWholeCharacters(t *testing.T) {
	for text, want := range map[string]bool{
		"a\xFE\x59": true, "\xCD\xF5\xA6\xD9": true, "\x82\x35\x90\x37\xA8\xBC": true,
		"\x82\x35\x90\x37": false, "\xB0\xFE\x59": false, "\xA6\xA1": false, "\xFE": false,
	} {
		if HasTwinPairs([]byte(text)) != want {
			t.Errorf("%X: want %t", text, want)
		}
	}
}

func TestMisreadingIsOfferedOnlyWhereItCanBeTheCause(t *testing.T) {
	for _, c := range []struct {
		format      string
		sameColumns bool
		want        string
	}{
		{"sqlite", true, "WITHOUT ROWID"}, {"ods", true, "fractions"}, {"xlsx", false, "title"}, {"csv", false, "delimiter"},
		{"csv", true, ""}, {"sqlite", false, ""}, {"dbf", true, ""},
	} {
		got := Misreading(rows.Source{Format: c.format}, c.sameColumns)
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
