// Package dburl tells the URL of a database from the path of a file, and keeps
// its password out of everything that is shown or stored.
package dburl

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// Is reports whether path is the URL of a PostgreSQL database.
func Is(path string) bool {
	scheme, _, ok := strings.Cut(path, "://")
	return ok && (strings.EqualFold(scheme, "postgres") || strings.EqualFold(scheme, "postgresql"))
}

// CheckMeant refuses an output that is named like a database, but by no URL that [Is] knows.
// It would otherwise become a file or a directory, with a password in its name.
func CheckMeant(path string) error {
	scheme, _, isURL := strings.Cut(path, "://")
	isURL = isURL && len(scheme) > len("C") && !strings.ContainsAny(scheme, `/\`)
	if Is(path) || !isURL && !isKeywords(path) {
		return nil
	}
	return rows.InFile(Safe(path), rows.Errorf(rows.ErrOption, "this names neither a file nor a database that can be written").
		WithHint("Name a PostgreSQL database as postgres://USER@HOST/DATABASE, or put ./ before a file's name."))
}

// isKeywords reports whether s is libpq's other way to name a database, as in "host=h user=u".
func isKeywords(s string) bool {
	words := strings.Fields(s)
	return len(words) > 1 && isParameter(words[0]) && slices.ContainsFunc(words[1:], isParameter)
}

// Safe returns a path, or a word of a command line, as it may be shown: a URL in
// it loses its passwords, and all else stays as it is. The URL may be of any
// scheme and need not be well formed, since a mistyped one is the most often quoted.
func Safe(path string) string {
	if isKeywords(path) {
		return strings.Join(keepOpen(strings.Split(path, " ")), " ")
	}
	scheme, rest, ok := strings.Cut(path, "://")
	if !ok {
		return path
	}
	login, place := SplitLogin(rest)
	if user, _, ok := strings.Cut(login, ":"); ok {
		login = user + "@"
	}
	return scheme + "://" + withoutSecrets(login+place)
}

// Hide makes safe each of a command line's words wherever text quotes it.
func Hide(text string, words []string) string {
	for _, word := range words {
		secret := afterScheme(word)
		safe := afterScheme(Safe(word))
		if secret != safe {
			text = strings.ReplaceAll(text, secret, safe)
			text = strings.ReplaceAll(text, escaped(secret), escaped(safe))
		}
	}
	return text
}

// afterScheme drops what a message may not quote with the rest, such as the flag in "-opostgres://h".
func afterScheme(word string) string {
	if _, rest, ok := strings.Cut(word, "://"); ok {
		return rest
	}
	return word
}

// escaped returns s as %q shows it, less the quotes.
func escaped(s string) string {
	quoted := strconv.Quote(s)
	return quoted[1 : len(quoted)-1]
}

// SplitLogin parts what follows a URL's "://" into "user:password@", which may be
// empty, and the rest. People leave @, / and ? in a password unescaped, so the
// login runs to the last @, unless that is plainly in a parameter.
func SplitLogin(rest string) (login, place string) {
	end := len(rest)
	for i, c := range rest {
		if c == '?' && isAddress(rest[:i]) && isParameter(rest[i+1:]) {
			end = i
			break
		}
	}
	at := strings.LastIndexByte(rest[:end], '@')
	return rest[:at+1], rest[at+1:]
}

// isAddress reports whether s ends in hosts, ports and a database, and not in half of a login.
func isAddress(s string) bool {
	hosts, _, _ := strings.Cut(s[strings.LastIndexByte(s, '@')+1:], "/")
	for host := range strings.SplitSeq(hosts, ",") {
		_, port, _ := strings.Cut(host[strings.LastIndexByte(host, ']')+1:], ":")
		if strings.Trim(port, "0123456789") != "" {
			return false
		}
	}
	return true
}

// isParameter reports whether s begins with one of the usual parameters, as "sslmode=" does.
func isParameter(s string) bool {
	const usual = "host port dbname user password passfile service servicefile options search_path " +
		"application_name connect_timeout target_session_attrs channel_binding require_auth"
	key, _, ok := strings.Cut(s, "=")
	return ok && (strings.HasPrefix(key, "ssl") || slices.Contains(strings.Fields(usual), key))
}

// withoutSecrets drops the secret parameters of a URL.
func withoutSecrets(s string) string {
	address, query, ok := strings.Cut(s, "?")
	if !ok {
		return s
	}
	kept := keepOpen(strings.Split(query, "&"))
	if len(kept) == 0 {
		return address
	}
	return address + "?" + strings.Join(kept, "&")
}

// keepOpen drops the parameters "password" and "sslpassword". What follows one and
// is no usual parameter goes too, as the rest of a password with & or a space in it.
func keepOpen(parameters []string) (kept []string) {
	inSecret := false
	for _, parameter := range parameters {
		inSecret = isSecret(parameter) || inSecret && !isParameter(parameter)
		if !inSecret {
			kept = append(kept, parameter)
		}
	}
	return kept
}

func isSecret(parameter string) bool {
	if plain, err := url.QueryUnescape(parameter); err == nil {
		parameter = plain
	}
	return strings.Contains(strings.ToLower(parameter), "password=")
}
