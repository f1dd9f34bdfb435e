package postgres

import (
	"context"
	"errors"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/zizu-records/zizu/record/rows"
)

// errServer is the class of an error that lies neither in the data nor in the options.
var errServer = errors.New("the server failed or refused")

// The codes, and the classes of codes, by which a server says what went wrong.
const (
	codeUnsupported  = "0A"
	codeBadData      = "22"
	codeReadOnly     = "25006"
	codeBadPassword  = "28P01"
	codeDependents   = "2BP01"
	codeBadStatement = "42"
	codeNoPrivilege  = "42501"
	codeSyntax       = "42601"
	codeTooLarge     = "54000"
	codeLocked       = "55P03"
)

// serverError shows the server's words alone, and keeps its code for hasCode.
type serverError struct{ *pgconn.PgError }

func (e serverError) Error() string {
	if e.Detail == "" {
		return e.Message
	}
	return e.Message + " (" + strings.ReplaceAll(e.Detail, "\n", "; ") + ")"
}

func hasCode(err error, prefix string) bool {
	e, ok := errors.AsType[serverError](err)
	return ok && strings.HasPrefix(e.Code, prefix)
}

// explain turns an error of pgx into ours.
func (c *conn) explain(err error) error {
	if err == nil {
		return nil
	}
	if c.ctx.Err() != nil {
		return c.ctx.Err()
	}
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	if !ok {
		return rows.Errorf(errServer, "the connection was lost: %w", err)
	}
	cause := serverError{refusal}
	switch {
	case c.pg.IsClosed():
		return rows.Errorf(errServer, "the connection was lost: %w", cause)
	case hasCode(cause, codeBadData):
		return rows.Errorf(rows.ErrData, "the server says: %w", cause)
	}
	return rows.Errorf(errServer, "the server says: %w", cause)
}

// cannotConnect keeps only the text of err, which holds the configuration and its password.
func cannotConnect(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	if !ok {
		return rows.Errorf(errServer, "%s", strings.Join(strings.Fields(err.Error()), " ")).
			WithHint("Check the host and the port, and that the server is running.")
	}
	e := rows.Errorf(errServer, "the server says: %w", serverError{refusal})
	if refusal.Code == codeBadPassword {
		e.Hint = "Give the password in PGPASSWORD, in ~/.pgpass or in the URL."
	}
	return e
}
