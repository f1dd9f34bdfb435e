package postgres

import (
	"cmp"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/jackc/pgpassfile"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/record/rows"
)

// parseURL completes a URL as libpq does: from a service file, the PG variables
// and the password file.
//
// An unescaped character can make part of a password a host or a database, which
// messages then quote. So the URL must mean the same with its password and without.
func parseURL(given string) (*pgconn.Config, error) {
	scheme, rest, _ := strings.Cut(given, "://")
	given = strings.ToLower(scheme) + "://" + rest
	shown, err := pgconn.ParseConfig(dburl.Safe(given))
	if err != nil {
		return nil, rows.Errorf(rows.ErrOption, "%s", err.Error())
	}
	config, err := pgconn.ParseConfig(given)
	if err != nil || !sameSession(config, shown) {
		return nil, rows.Errorf(rows.ErrOption, "it is not clear where the password in this URL begins and ends").
			WithHint("%s", "Put it in PGPASSWORD, or write @ as %40, / as %2F, ? as %3F, & as %26 and % as %25.")
	}
	if config.Password == "" {
		config.Password = filedPassword(config, given)
	}
	config.RuntimeParams["client_encoding"] = "UTF8"
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"], "zizu")
	return config, nil
}

func sameSession(a, b *pgconn.Config) bool {
	return a.Host == b.Host && a.Port == b.Port && a.User == b.User && a.Database == b.Database &&
		len(a.Fallbacks) == len(b.Fallbacks) && maps.Equal(a.RuntimeParams, b.RuntimeParams)
}

// filedPassword finds the lines of the password file that libpq uses and pgx does
// not: one for a socket's directory, and one for the database named as the user is.
func filedPassword(config *pgconn.Config, given string) string {
	_, query, _ := strings.Cut(given, "?")
	parameters, _ := url.ParseQuery(query) // it returns those that it can read
	home, _ := os.UserHomeDir()            // without one there is no such file
	file, err := pgpassfile.ReadPassfile(cmp.Or(parameters.Get("passfile"), os.Getenv("PGPASSFILE"), filepath.Join(home, ".pgpass")))
	if err != nil {
		return ""
	}
	return file.FindPassword(config.Host, strconv.Itoa(int(config.Port)), cmp.Or(config.Database, config.User), config.User)
}
