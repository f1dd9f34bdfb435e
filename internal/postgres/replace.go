package postgres

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// OldTable is a table that a load replaces.
type OldTable struct {
	Rows    int64 // known after [Load.Finish]
	Columns []string

	// Extras are what goes with it, and the new one does not have, as in "index owners_pkey".
	Extras []string

	oid string
}

// Replaces returns the table that is in the new one's place, or nil.
func (l *Load) Replaces() *OldTable { return l.old }

const otherName = "choose another name with --to-table."

// findOld refuses, before the first row, a table that may not be replaced. It takes no lock.
func (l *Load) findOld(force bool) (*OldTable, error) {
	found, err := l.query(`
		SELECT c.oid, c.relkind = 'r' AND NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = c.oid), pg_has_role(c.relowner, 'USAGE')
		FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
		WHERE n.nspname = $1 AND c.relname = $2`, l.table.schema, l.table.Name)
	if err != nil || len(found) == 0 {
		return nil, err
	}
	old := &OldTable{oid: found[0][0]}
	isPlain := found[0][1] == "t"
	isOurs := found[0][2] == "t"
	if !isPlain {
		return nil, rows.Errorf(rows.ErrOption, "%q exists, and is a view, an index, a partition or the like, and not a plain table", l.table.Name).
			WithHint("Drop it yourself, or " + otherName)
	}
	if err := l.refuseInput(old); err != nil {
		return nil, err
	}
	if err := l.refuseDependents(old); err != nil {
		return nil, err
	}
	switch {
	case !isOurs:
		return nil, rows.Errorf(rows.ErrOption, "the table %q exists, and belongs to another user", l.table.Name).
			WithHint("Connect as its owner, or " + otherName)
	case !force:
		return nil, rows.Errorf(rows.ErrOption, "the table %q exists", l.table.Name).
			WithHint("Pass --force to replace it and lose its rows, indexes and grants, or " + otherName)
	}
	return old, nil
}

// refuseInput protects a table that this program is reading, as a job protects its files.
func (l *Load) refuseInput(old *OldTable) error {
	readers, err := l.list(`
		SELECT pid FROM pg_locks
		WHERE relation = $1 AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`, old.oid)
	if err != nil {
		return err
	}
	for _, pid := range snapshots.Range {
		if slices.Contains(readers, fmt.Sprint(pid)) {
			return rows.Errorf(rows.ErrOption, "the table %q is also the input", l.table.Name).
				WithHint("Name another with --to-table.")
		}
	}
	return nil
}

// refuseDependents names the views, foreign keys and the like that would be left without the table.
func (l *Load) refuseDependents(old *OldTable) error {
	dependents, err := l.list(`
		SELECT DISTINCT coalesce(
			(SELECT pg_describe_object('pg_class'::regclass, ev_class, 0) FROM pg_rewrite WHERE d.classid = tableoid AND d.objid = oid),
			pg_describe_object(d.classid, d.objid, 0))
		FROM pg_depend d
		WHERE d.refclassid = 'pg_class'::regclass AND d.refobjid = $1 AND d.deptype = 'n' AND NOT EXISTS (
			SELECT FROM pg_depend own
			WHERE (own.classid, own.objid, own.refclassid, own.refobjid) = (d.classid, d.objid, d.refclassid, d.refobjid) AND own.deptype IN ('a', 'i'))
		ORDER BY 1`, old.oid)
	if err != nil || len(dependents) == 0 {
		return err
	}
	return l.needed(strings.Join(dependents, "; "))
}

func (l *Load) needed(by string) error {
	return rows.Errorf(rows.ErrOption, "the table %q exists, and cannot be replaced while other things depend on it: %s", l.table.Name, by).
		WithHint("Drop those yourself, or " + otherName)
}

// replaceOld drops the old table, but nothing that depends on it, and gives the new one its name.
func (l *Load) replaceOld() error {
	if l.old == nil {
		return nil
	}
	name := l.table.qualified()
	if err := l.exec("LOCK TABLE ONLY " + name); err != nil {
		return l.explainLock(err)
	}
	if err := l.describeOld(); err != nil {
		return err
	}
	err := l.exec(fmt.Sprintf("DROP TABLE %s RESTRICT; ALTER TABLE %s RENAME TO %s", name, l.filled.qualified(), quote(l.table.Name)))
	if cause, ok := errors.AsType[serverError](err); ok && cause.Code == codeDependents {
		return l.needed(strings.ReplaceAll(cause.Detail, "\n", "; "))
	}
	return l.explainLock(err)
}

// describeOld runs under the table's lock, so that it tells exactly what is lost.
func (l *Load) describeOld() error {
	old := l.old
	found, err := l.query("SELECT count(*), $1::regclass::oid FROM "+l.table.qualified(), l.table.qualified())
	if err != nil {
		return err
	}
	if found[0][1] != old.oid {
		return rows.Errorf(errServer, "somebody replaced the table %q during the load", l.table.Name).
			WithHint("Nothing was loaded. Run the command again to replace that one.")
	}
	if old.Rows, err = strconv.ParseInt(found[0][0], 10, 64); err != nil {
		return err
	}
	old.Columns, err = l.list("SELECT attname FROM pg_attribute WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped ORDER BY attnum", old.oid)
	if err != nil {
		return err
	}
	old.Extras, err = l.list(`
		SELECT pg_describe_object(classid, objid, 0) FROM pg_depend
			WHERE refclassid = 'pg_class'::regclass AND refobjid = $1 AND deptype = 'a'
		UNION SELECT 'grants' FROM pg_class, aclexplode(relacl) acl WHERE oid = $1 AND acl.grantee <> relowner
		UNION SELECT 'grants' FROM pg_attribute WHERE attrelid = $1 AND attacl IS NOT NULL
		UNION SELECT 'NOT NULL constraints' FROM pg_attribute WHERE attrelid = $1 AND attnum > 0 AND attnotnull
		UNION SELECT 'row security' FROM pg_class WHERE oid = $1 AND relrowsecurity
		UNION SELECT 'comments' FROM pg_description WHERE classoid = 'pg_class'::regclass AND objoid = $1
			AND description IS DISTINCT FROM col_description($2::regclass, objsubid)
		UNION SELECT 'its owner ' || relowner::regrole FROM pg_class WHERE oid = $1 AND pg_get_userbyid(relowner) <> current_user
		ORDER BY 1`, old.oid, l.filled.qualified())
	return err
}

func (l *Load) explainLock(err error) error {
	if !hasCode(err, codeLocked) {
		return err
	}
	return rows.Errorf(errServer, "the table %q is in use in another transaction", l.table.Name).
		WithHint("Nothing was loaded. Try again when that has ended, or wait longer with lock_timeout=5min among the URL's parameters.")
}
