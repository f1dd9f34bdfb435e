package postgres

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/zizu-records/zizu/record/rows"
)

// MaxColumns is the most that a table can have.
const MaxColumns = 1600

// IsSystemColumn reports whether every table has a hidden column of this name.
func IsSystemColumn(name string) bool {
	switch name {
	case "tableoid", "xmin", "xmax", "cmin", "cmax", "ctid":
		return true
	}
	return false
}

// Column is a column to create.
type Column struct {
	Name    string
	Comment string
	Type    string // as the source declared it, if it did
	Native  bool   // the source is PostgreSQL
}

// Load is the making of one table, in one transaction. Its steps are [BeginLoad],
// Create, Add for each row, Finish and Commit, and in any case Close.
//
// The rows go into columns of text, since nobody knows before the last which types
// keep them all. Finish gives the columns their types, and then reads all back.
// A table that is to be replaced stays readable until then: the new one has another name.
type Load struct {
	*conn
	cancel     context.CancelFunc
	repertoire *repertoire // nil if the database holds every character

	table   Relation
	filled  Relation  // the same, or what will get its name
	old     *OldTable // nil if there is none
	columns []Column
	surveys []survey
	copier  *copier
	sent    digest
	id      string // of the transaction
}

// BeginLoad connects to a database. The context lasts as long as the Load.
func BeginLoad(ctx context.Context, url string) (*Load, error) {
	ctx, cancel := context.WithCancel(ctx)
	c, err := open(ctx, url)
	if err != nil {
		cancel()
		return nil, err
	}
	l := &Load{conn: c, cancel: cancel, sent: digest{seed: maphash.MakeSeed()}}
	if err := l.begin(); err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

func (l *Load) begin() (err error) {
	// Whoever waits for a lock holds up all that come after, so that must have an end.
	err = l.exec(`BEGIN ISOLATION LEVEL READ COMMITTED; ` + mayWait + `;
		SELECT set_config('lock_timeout', '10s', true) WHERE current_setting('lock_timeout') = '0'`)
	if err != nil {
		return err
	}
	if l.table.schema, err = l.value("SELECT current_schema()"); err != nil {
		return err
	}
	if l.table.schema == "" {
		return rows.Errorf(rows.ErrOption, "the search path has no schema that exists and that you may use").
			WithHint("Create the schema, or name another with search_path=NAME among the URL's parameters.")
	}
	if l.encoding() == "UTF8" || l.holdsBytes() {
		return nil
	}
	second, err := connect(l.ctx, l.config)
	if err == nil {
		l.repertoire = &repertoire{conn: second, has: map[rune]bool{}}
	}
	return err
}

// Schema returns the one that the table goes into: the first of the search path.
func (l *Load) Schema() string { return l.table.schema }

// HasSchema reports whether the database has one of this name. It cannot be asked after Create.
func (l *Load) HasSchema(name string) (bool, error) {
	found, err := l.list("SELECT 1 FROM pg_namespace WHERE nspname = $1", name)
	return len(found) > 0, err
}

// Create begins the table. The names must be ones that the database can hold.
func (l *Load) Create(name string, columns []Column, force bool) (err error) {
	l.table.Name = name
	l.filled = l.table
	l.columns = columns
	if l.old, err = l.findOld(force); err != nil {
		return err
	}
	if l.id, err = l.value("SELECT txid_current()"); err != nil {
		return err
	}
	if l.old != nil {
		l.filled.Name = "zizu_load_" + l.id
	}
	var definitions []string
	for _, c := range columns {
		l.surveys = append(l.surveys, l.newSurvey(c))
		definitions = append(definitions, quote(c.Name)+" text")
	}
	err = l.exec(fmt.Sprintf("CREATE TABLE %s (%s)", l.filled.qualified(), strings.Join(definitions, ", ")))
	if err != nil {
		return l.explainLock(err)
	}
	l.copier = l.startCopy(l.copyStatement())
	return nil
}

func (l *Load) copyStatement() string {
	// A row must fit a page of 8 kB, in which a long value leaves at most 24 bytes.
	const alwaysFit = 300
	// Frozen rows are written once. Others are written again when they are first read.
	sql := "COPY " + l.filled.qualified() + " FROM STDIN (FREEZE)"
	if len(l.columns) > alwaysFit {
		// The server stores rows in batches, and blames the last for one that is too
		// large. Under a volatile condition it stores them one by one.
		sql += " WHERE random() >= 0"
	}
	return sql
}

// Add sends a row, whose text must be of characters that the database [Load.Holds].
func (l *Load) Add(values []rows.Value) error {
	l.sent.add(values)
	for i, v := range values {
		if v.Kind != rows.Null {
			l.surveys[i].add(v, l.sent.rows)
		}
	}
	return l.explainCopy(l.copier.add(values))
}

// explainCopy finds the row of one that is too large, in words such as `COPY owners, line 7: "…"`.
func (l *Load) explainCopy(err error) error {
	if err == nil || !hasCode(err, codeTooLarge) {
		return err
	}
	cause, _ := errors.AsType[serverError](err)
	e := rows.Errorf(rows.ErrData, "its %d columns together are too large for a row in PostgreSQL: %w", len(l.columns), cause)
	_, afterName, _ := strings.Cut(cause.Where, " "+l.filled.Name)
	numbers := strings.FieldsFunc(afterName, func(c rune) bool { return !unicode.IsDigit(c) })
	if len(numbers) > 0 {
		e.Row, _ = strconv.ParseInt(numbers[0], 10, 64) // or else the row is unknown
	}
	return e.WithHint("Choose fewer with --columns.")
}

// Finish completes the table and checks it, so that only the commit is left.
// It calls checked now and then with the number of rows read back.
func (l *Load) Finish(checked func(rows int64)) ([]Typing, error) {
	if err := l.copier.finish(); err != nil {
		return nil, l.explainCopy(err)
	}
	typings, err := l.giveTypes((*survey).best)
	if hasCode(err, codeTooLarge) { // 8 bytes for each small number can be too many
		if err := l.exec("ROLLBACK TO untyped"); err != nil {
			return nil, err
		}
		typings, err = l.giveTypes(func(*survey) sqlType { return textType() })
	}
	if err != nil {
		return nil, err
	}
	if err := l.check(checked); err != nil {
		return nil, err
	}
	return typings, l.replaceOld()
}

// giveTypes gives each column the type that choose takes from its survey, and its comment.
func (l *Load) giveTypes(choose func(*survey) sqlType) ([]Typing, error) {
	var typings []Typing
	var changes []string
	statements := []string{"SAVEPOINT untyped"}
	for i, c := range l.columns {
		t := choose(&l.surveys[i])
		typings = append(typings, l.surveys[i].result(t))
		if t.name != textName {
			changes = append(changes, fmt.Sprintf("ALTER %s TYPE %s USING %[1]s::%[2]s", quote(c.Name), t.name))
		}
		if comment := t.spelling.comment(c.Comment); comment != "" {
			statements = append(statements, fmt.Sprintf("COMMENT ON COLUMN %s.%s IS %s", l.filled.qualified(), quote(c.Name), literal(comment)))
		}
	}
	if len(changes) > 0 {
		statements = append(statements, "ALTER TABLE "+l.filled.qualified()+" "+strings.Join(changes, ", "))
	}
	return typings, l.exec(strings.Join(statements, "; "))
}

// check reads the table as any input is read, which shares no code with COPY.
func (l *Load) check(checked func(rows int64)) error {
	const rowsBetweenCalls = 4096
	cursor, err := l.cursor("TABLE " + l.filled.qualified())
	if err != nil {
		return err
	}
	back := digest{seed: l.sent.seed}
	for row, err := range rows.All(cursor) {
		if err != nil {
			return err
		}
		back.add(row.Values)
		if back.rows%rowsBetweenCalls == 0 {
			checked(back.rows)
		}
	}
	var names []string
	for _, c := range l.columns {
		names = append(names, c.Name)
	}
	var difference string
	switch got := cursor.Schema().Names(); {
	case !slices.Equal(got, names):
		difference = fmt.Sprintf("its columns are %q", got)
	case back.rows != l.sent.rows:
		difference = fmt.Sprintf("it has %d rows, and %d were sent", back.rows, l.sent.rows)
	case back.sum != l.sent.sum:
		difference = "some of its cells are not those that were sent"
	default:
		return nil
	}
	return rows.Errorf(rows.ErrData, "the table was read back, and %s", difference).
		WithHint("Nothing was loaded. Look for an event trigger in the database that changes new tables.")
}

// Close drops all that is not committed, and ends the connection.
func (l *Load) Close() {
	defer l.cancel()
	if l.copier != nil {
		stop := time.AfterFunc(patience, l.cancel) // for a server that has stopped reading
		l.copier.abort()
		stop.Stop()
	}
	if l.repertoire != nil {
		l.repertoire.conn.close()
	}
	l.close()
}
