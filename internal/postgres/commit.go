package postgres

import (
	"context"
	"time"

	"github.com/zizu-records/zizu/record/rows"
)

// Commit makes the table appear. If the connection is lost just then, it asks on another what came of it.
func (l *Load) Commit() error {
	if err := l.ctx.Err(); err != nil {
		return err
	}
	const longestCommit = 6 * patience
	ctx, cancel := context.WithTimeout(context.WithoutCancel(l.ctx), longestCommit)
	defer cancel()
	err := l.pg.Exec(ctx, "COMMIT").Close()
	if err == nil || !l.pg.IsClosed() {
		return l.explain(err)
	}
	switch l.outcome() {
	case "committed":
		return nil
	case "aborted":
		return l.explain(err)
	}
	return rows.Errorf(errServer, "the connection was lost during the commit, so the table is either whole or as it was").
		WithHint("SELECT txid_status(%s) on the server tells which.", l.id)
}

// outcome returns the status of the transaction, or "" if the server does not say.
func (l *Load) outcome() string {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(l.ctx), patience)
	defer cancel()
	c, err := connect(ctx, l.config)
	if err != nil {
		return ""
	}
	defer c.close()
	for {
		status, _ := c.value("SELECT txid_status($1)", l.id) // "" after an error
		if status != "in progress" {
			return status
		}
		time.Sleep(patience / 100)
	}
}
