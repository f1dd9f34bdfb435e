package postgres_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/pgtest"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record/rows"
)

var (
	force     = exporters.Options{Force: true}
	oneColumn = rows.NewSchema("c")
)

// anyValue returns values of one kind, or NULL. Its text is of what COPY and SQL give a meaning to.
func anyValue(t *rapid.T) *rapid.Generator[rows.Value] {
	kind := rapid.SampledFrom([]*rapid.Generator[rows.Value]{
		rapid.Map(awkwardText(0), text),
		rapid.Map(rapid.SliceOf(rapid.Byte()), func(b []byte) rows.Value { return blob(string(b)) }),
		rapid.Map(rapid.Int64(), func(n int64) rows.Value { return integer(strconv.FormatInt(n, 10)) }),
		rapid.Map(rapid.Float64(), func(f float64) rows.Value { return float(string(sqlitedb.AppendReal(nil, f))) }),
	}).Draw(t, "kind")
	return rapid.OneOf(kind, rapid.Just(null))
}

func awkwardText(fewestPieces int) *rapid.Generator[string] {
	pieces := strings.Split("\\|\\N|\\.|\t|\n|\r|'|\"|;|--|$1|%s| |.|007|A|a|王|\uE000|𠀀", "|")
	return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), fewestPieces, 5), func(p []string) string { return strings.Join(p, "") })
}

func anyTableComesBack(d database) {
	rapid.Check(d.T, func(t *rapid.T) {
		schema := rows.NewSchema(rapid.SliceOfNDistinct(awkwardText(1), 1, 4, rapid.ID).Draw(t, "columns")...)
		table := make([]rows.Row, rapid.IntRange(0, 5).Draw(t, "rows"))
		for range schema.Columns {
			values := anyValue(t)
			for i := range table {
				table[i].Values = append(table[i].Values, values.Draw(t, "value"))
			}
		}
		name := awkwardText(1).Draw(t, "table")
		_, loadErr := d.load(exporters.Options{Table: name, Force: true}, schema, table...)
		got, readErr := d.read(d.Context(), importers.Options{Table: name})
		if want := show(schema, table...); got != want || loadErr != nil {
			t.Fatalf("got %v\n%s\nwant\n%s", errors.Join(loadErr, readErr), got, want)
		}
	})
}

func psqlSeesTheSameCells(d database) {
	const name = `a"; DROP TABLE other; --`
	d.psql("CREATE TABLE other ()")
	schema := rows.NewSchema("null", "empty", "zeros", `\N`, "Blob", "select")
	row := rows.Row{Values: []rows.Value{null, text(""), text("007"), text(`\N`), blob("\x00\xFF"), text("王\t\\.")}}
	_, err := d.load(exporters.Options{Table: name}, schema, row)
	d.must(err)
	d.wantRows(`SELECT to_json(t) FROM "a""; DROP TABLE other; --" t`,
		`{"null":null,"empty":"","zeros":"007","\\N":"\\N","Blob":"\\x00ff","select":"王\t\\."}`)
	d.wantRows("SELECT count(*) FROM other", "0")
}

func typesCarryOver(d database) {
	type values = []rows.Value
	cases := []struct {
		declared string
		values   values
		want     string // the type, and the values as psql shows them
		note     string
	}{
		{"", values{text("1"), text("2")}, "text|1 2", ""},
		{"INTEGER", values{integer("-9223372036854775808"), null}, "bigint|-9223372036854775808", ""},
		{"INTEGER", values{text("007"), text("8")}, "text|007 8", `would not give back the text "007" of row 1`},
		{"REAL", values{float("0.1"), float("1e+300")}, "double precision|0.1 1e+300", ""},
		{"BLOB", values{blob(""), null}, `bytea|\x`, ""},
		{"VARCHAR(2)", values{text("王明"), text("")}, "character varying(2)|王明 ", ""},
		{"VARCHAR(2)", values{text("a"), text("ab ")}, "text|a ab ", ""},
		{"numeric(5,2)", values{text("-0.50"), text("123.00")}, "numeric(5,2)|-0.50 123.00", ""},
		{"numeric(5,2)", values{text("1.5"), text("1.25")}, "numeric|1.5 1.25", ""},
		{"numeric(5,2)", values{text("1.50"), text("")}, "text|1.50 ", `would not give back the text "" of row 2`},
		{"DECIMAL(5,2)", values{integer("100"), float("10.5")}, "numeric(5,2)|100.00 10.50", "integers and reals"},
		{"DECIMAL(5,2)", values{integer("0"), float("0.125")}, "numeric|0 0.125", "integers and reals"},
		{"date", values{text("2024-02-29"), null}, "date|2024-02-29", ""},
		{"date", values{text("20240229"), null}, "date|2024-02-29", "YYYYMMDD"},
		{"date", values{text("20240229"), text("20230229")}, "text|20240229 20230229", "of row 2"},
		{"date", values{text("20240229"), text("2024-02-29")}, "text|20240229 2024-02-29", "of row 2"},
		{"DATETIME", values{text("2024-01-01 08:30:00.5"), null}, "timestamp without time zone|2024-01-01 08:30:00.5", ""},
		{"boolean", values{text("T"), text("F")}, "boolean|true false", "T or F"},
		{"BOOLEAN", values{integer("1"), integer("0")}, "boolean|true false", "1 or 0"},
		{"BOOLEAN", values{integer("1"), integer("2")}, "bigint|1 2", "of row 2"},
		{"x); DROP TABLE t; --", values{text("a"), null}, "text|a", "not one that carries over"},
	}
	// They are the columns of one table, and one call of psql looks at them all.
	schema := new(rows.Schema)
	table := make([]rows.Row, 2)
	var queries []string
	for i, c := range cases {
		name := fmt.Sprint("c", i)
		schema.Columns = append(schema.Columns, rows.Column{Name: name, Type: c.declared})
		table[0].Values = append(table[0].Values, c.values[0])
		table[1].Values = append(table[1].Values, c.values[1])
		queries = append(queries, fmt.Sprintf(`SELECT format_type(atttypid, atttypmod), (SELECT string_agg(%s::text, ' ') FROM t)
			FROM pg_attribute WHERE attrelid = 't'::regclass AND attname = '%[1]s'`, name))
	}
	report, err := d.load(exporters.Options{}, schema, table...)
	d.must(err)
	d.wantTable(d.Context(), importers.Options{}, schema, table...)
	for i, got := range strings.Split(d.psql(queries...), "\n") {
		c := cases[i]
		var note string
		if n := slices.IndexFunc(report.Notes, func(n string) bool { return strings.HasPrefix(n, fmt.Sprintf("column c%d ", i)) }); n >= 0 {
			note = report.Notes[n]
		}
		if got != c.want || !strings.Contains(note, c.note) || c.note == "" && note != "" {
			d.Errorf("%s %q: got %q and the note %q, want %q and %q", c.declared, c.values, got, note, c.want, c.note)
		}
	}

	report, err = d.load(force, oneColumn, column(integer("1"), blob("a"), text("x"))...)
	d.must(err)
	d.wantWarning(report, "they all come back as text")
	d.wantRows("TABLE t", "1\n\\x61\nx")
}

func (d database) wantWarning(report exporters.Report, words string) {
	d.Helper()
	if !strings.Contains(strings.Join(report.Warnings, "\n"), words) {
		d.Errorf("no warning of %q has %q", report.Warnings, words)
	}
}

func wideTable(columns int, cell string) (*rows.Schema, rows.Row) {
	var names []string
	for i := range columns {
		names = append(names, fmt.Sprint("c", i))
	}
	return rows.NewSchema(names...), rows.Strings(slices.Repeat([]string{cell}, columns)...)
}

func limitsAreReported(d database) {
	fits := strings.Repeat("名", 21)
	none := exporters.Options{}
	_, err := d.load(none, oneColumn, column(text("a"), text("a\x00b"))...)
	d.wantError(err, rows.ErrData, "row 2, column c: text in PostgreSQL cannot hold NUL")
	_, err = d.load(none, rows.NewSchema(fits+"a"))
	d.wantError(err, rows.ErrData, "the name has 64 bytes")
	_, err = d.load(exporters.Options{Table: fits + "a"}, oneColumn)
	d.wantError(err, rows.ErrOption, "has 64 bytes")
	schema, _ := wideTable(1601, "")
	_, err = d.load(none, schema)
	d.wantError(err, rows.ErrData, "at most 1,600 columns")
	schema, small := wideTable(1600, "a")
	_, large := wideTable(1600, "0123456789")
	_, err = d.load(none, schema, small, large, small)
	d.wantError(err, rows.ErrData, "row 2: its 1600 columns together are too large")
	d.wantRows(allTables, "")

	_, err = d.load(exporters.Options{Table: fits}, schema, small)
	d.must(err)
	d.wantTable(d.Context(), importers.Options{Table: fits}, schema, small)

	replacing := exporters.Options{Unmappable: "replace"}
	report, err := d.load(replacing, rows.NewSchema(fits+"a", fits+"b", "xmin", fits), rows.Strings("a\x00b", "", "", ""))
	d.must(err)
	d.wantWarning(report, "with the whole as its comment")
	start := strings.Repeat("名", 20)
	d.wantTable(d.Context(), importers.Options{Table: "t"}, rows.NewSchema(start+"_1", start+"_2", "xmin_2", fits), rows.Strings("a?b", "", "", ""))
	d.wantRows("SELECT col_description('t'::regclass, 2)", fits+"b")
}

func encodingsOfTheServer(d database) {
	taiwan := newDatabase(d.T, d.server, "EUC_TW")
	schema := rows.NewSchema(strings.Repeat("名", 31)) // two bytes each here
	_, err := taiwan.load(exporters.Options{}, schema, column(text("王"), text("王\uE000"))...)
	d.wantError(err, rows.ErrData, "(U+E000) has no code in EUC_TW")
	taiwan.wantRows(allTables, "")
	_, err = taiwan.load(exporters.Options{Unmappable: "ncr"}, schema, rows.Strings("王\uE000"))
	d.must(err)
	taiwan.wantTable(d.Context(), importers.Options{}, schema, rows.Strings("王&#57344;"))

	unknown := newDatabase(d.T, d.server, "SQL_ASCII")
	unknown.psql(`CREATE TABLE t AS SELECT convert_from('\xA4FDB35C', 'SQL_ASCII') AS c`)
	unknown.wantTable(d.Context(), importers.Options{Encoding: "cp950"}, oneColumn, rows.Strings("王許"))
}

const allTables = "SELECT string_agg(tablename, ' ' ORDER BY 1) FROM pg_tables WHERE schemaname = 'public' HAVING count(*) > 0"

func failedLoadChangesNothing(d database) {
	d.psql("CREATE TABLE t AS SELECT 'old' AS c")
	const dropConnection = `SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity
		WHERE application_name = 'zizu' AND datname = current_database()`
	long := rows.Strings(strings.Repeat("new", 100_000)) // more than is held back before sending
	for _, table := range []string{"t", "another"} {
		for words, upset := range map[string]func(*exporters.File, context.CancelFunc){
			"cannot hold NUL":         func(f *exporters.File, _ context.CancelFunc) { _ = f.Write(rows.Strings("\x00")) },
			"context canceled":        func(_ *exporters.File, cancel context.CancelFunc) { cancel() },
			"the connection was lost": func(*exporters.File, context.CancelFunc) { d.psql(dropConnection) },
		} {
			ctx, cancel := context.WithCancel(d.Context())
			f, err := exporters.CreateContext(ctx, d.url, oneColumn, exporters.Options{Table: table, Force: true})
			d.must(err)
			d.must(f.Write(long))
			d.wantRows("TABLE t", "old") // others can read it meanwhile
			upset(f, cancel)
			if err := f.Close(); err == nil || !strings.Contains(err.Error(), words) {
				d.Errorf("got %v, want an error with %q", err, words)
			}
			cancel()
			d.wantRows(allTables+"; TABLE t", "t\nold")
		}
	}
}

// An event trigger gives each new table a trigger that tampers with its rows.
func changedTableIsNotCommitted(d database) {
	d.psql(`CREATE FUNCTION tamper() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
			IF NEW.c = 'dropped' THEN RETURN NULL; END IF;
			NEW.c = nullif(NEW.c, '');
			RETURN NEW;
		END $$`,
		`CREATE FUNCTION attach() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN
			CREATE TRIGGER tamper BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION tamper();
		END $$`,
		"CREATE EVENT TRIGGER attach ON ddl_command_end WHEN TAG IN ('CREATE TABLE') EXECUTE FUNCTION attach()")
	_, err := d.load(force, oneColumn, column(text("a"), text(""))...)
	d.wantError(err, rows.ErrData, "some of its cells are not those that were sent")
	_, err = d.load(force, oneColumn, column(text("a"), text("dropped"))...)
	d.wantError(err, rows.ErrData, "it has 1 rows, and 2 were sent")
	d.wantRows(allTables, "")
}

func replacingATable(d database) {
	d.psql("CREATE TABLE t AS SELECT 'old' AS c", "CREATE VIEW v AS TABLE t", "GRANT CREATE ON SCHEMA public TO "+pgtest.User)
	row := rows.Strings("new")
	_, err := d.load(force, oneColumn, row)
	d.wantError(err, rows.ErrOption, "other things depend on it: view v")
	_, err = d.load(exporters.Options{Table: "v", Force: true}, oneColumn, row)
	d.wantError(err, rows.ErrOption, "not a plain table")
	d.psql("DROP VIEW v")
	_, err = d.load(exporters.Options{}, oneColumn, row)
	d.wantError(err, rows.ErrOption, "Pass --force")

	clerk := d
	clerk.url = d.server.URLAs(pgtest.User+":"+pgtest.Password, d.name)
	_, err = clerk.load(force, oneColumn, row)
	d.wantError(err, rows.ErrOption, "belongs to another user")

	reading, err := importers.Open([]string{d.url}, importers.Options{})
	d.must(err)
	_, err = d.load(force, oneColumn, row)
	d.wantError(err, rows.ErrOption, "is also the input")
	d.must(reading.Close())
	d.wantRows("TABLE t", "old")

	_, err = d.load(force, oneColumn, row)
	d.must(err)
	d.wantRows(allTables+"; TABLE t", "t\nnew")
}
