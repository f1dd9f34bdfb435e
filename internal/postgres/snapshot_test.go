package postgres_test

import (
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/postgres"
	"github.com/zizu-records/zizu/record/rows"
)

func snapshotHoldsStill(d database) {
	for _, name := range []string{"updated", "truncated", "replaced"} {
		d.psql("CREATE TABLE " + name + " AS SELECT 'old' AS c")
	}
	ctx, release := postgres.ShareSnapshots(d.Context())
	defer release()
	d.wantTable(ctx, importers.Options{Table: "truncated"}, oneColumn, rows.Strings("old"))
	d.psql("UPDATE updated SET c = 'new'", "TRUNCATE truncated", "DROP TABLE replaced", "CREATE TABLE replaced AS SELECT 'new' AS c")

	d.wantTable(ctx, importers.Options{Table: "updated"}, oneColumn, rows.Strings("old"))
	d.wantTable(d.Context(), importers.Options{Table: "updated"}, oneColumn, rows.Strings("new"))
	// The server would give each of these as an empty table.
	_, err := d.read(ctx, importers.Options{Table: "truncated"})
	d.wantError(err, nil, "another session emptied, rewrote or replaced truncated")
	_, err = d.read(ctx, importers.Options{Query: "SELECT c FROM replaced"})
	d.wantError(err, nil, "another session emptied, rewrote or replaced replaced")
}

func queryCanOnlyRead(d database) {
	d.psql("CREATE TABLE t AS SELECT 'old' AS c", "CREATE SEQUENCE s",
		"CREATE FUNCTION wipe() RETURNS int LANGUAGE sql AS 'DELETE FROM t RETURNING 1'")
	for _, query := range []string{
		"DELETE FROM t RETURNING c", "WITH gone AS (DELETE FROM t RETURNING c) TABLE gone", "SELECT wipe()", "SELECT nextval('s')",
		"SELECT 1; COMMIT; DELETE FROM t", "SELECT c INTO another FROM t", "COPY t TO STDOUT", "SELECT $1::text", "SELECT missing FROM t",
	} {
		_, err := d.read(d.Context(), importers.Options{Query: query})
		d.wantError(err, rows.ErrOption, "")
	}
	d.wantRows(allTables+"; TABLE t", "t\nold")

	_, err := d.read(d.Context(), importers.Options{Query: "SELECT 1 / (3 - n) FROM generate_series(1, 5) n"})
	d.wantError(err, rows.ErrData, "division by zero")

	// The database's settings change no cell.
	d.psql("ALTER DATABASE "+d.name+" SET DateStyle = 'German'", "ALTER DATABASE "+d.name+" SET bytea_output = 'escape'")
	query := `SELECT 1::int2 a, 0.1::real b, 1.50 c, '2024-01-31'::date d, '\x00'::bytea e, '' f, NULL g`
	want := rows.Row{Values: []rows.Value{integer("1"), float("0.1"), text("1.50"), text("2024-01-31"), blob("\x00"), text(""), null}}
	d.wantTable(d.Context(), importers.Options{Query: query}, rows.NewSchema("a", "b", "c", "d", "e", "f", "g"), want)
}

func tablesAreFoundByName(d database) {
	d.psql("CREATE SCHEMA old",
		"CREATE TABLE t AS SELECT 'public' AS c",
		"CREATE TABLE old.t AS SELECT 'old' AS c",
		"CREATE MATERIALIZED VIEW v AS SELECT 'view' AS c",
		"CREATE TABLE whole (c text) PARTITION BY LIST (c)",
		"CREATE TABLE part PARTITION OF whole DEFAULT",
		"INSERT INTO whole VALUES ('part')")
	for name, want := range map[string]string{"t": "public", "public.t": "public", "old.t": "old", "v": "view", "whole": "part"} {
		d.wantTable(d.Context(), importers.Options{Table: name}, oneColumn, rows.Strings(want))
	}
	_, err := d.read(d.Context(), importers.Options{})
	d.wantError(err, rows.ErrData, `"t", "whole", "old.t"`)
	_, err = d.read(d.Context(), importers.Options{Table: "t; DROP TABLE t"})
	d.wantError(err, rows.ErrOption, "no table")
}
