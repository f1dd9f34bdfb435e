package dburl

import (
	"fmt"
	"strings"
	"testing"
)

func TestIs(t *testing.T) {
	for path, want := range map[string]bool{
		"postgres://u@h/db": true, "postgresql:///db": true, "POSTGRES://h": true,
		"postgres": false, "./postgres://h": false, "mysql://h/db": false, "-": false,
	} {
		if Is(path) != want {
			t.Errorf("Is(%q) is not %v", path, want)
		}
	}
}

func TestSafe(t *testing.T) {
	for path, want := range map[string]string{
		`C:\a:b@c?password=d.csv`:                        `C:\a:b@c?password=d.csv`,
		"postgres://u@h:5432/db?sslmode=require":         "postgres://u@h:5432/db?sslmode=require",
		"postgres://[::1]:5432,h:1/db?user=me@there":     "postgres://[::1]:5432,h:1/db?user=me@there",
		"postgres://u:secret@h/db":                       "postgres://u@h/db",
		"postgres://me@there:secret@h/db":                "postgres://me@there@h/db",
		"postgres://u:se@c/r?e=t#%@h/db":                 "postgres://u@h/db",
		"postgres://u:se?cr=et@h/db?host=/a@b":           "postgres://u@h/db?host=/a@b",
		"postgres://u:123/secret@h/db":                   "postgres://u@h/db",
		"postgres://h/db?password=se@cr:et":              "postgres://h/db",
		"postgres://h/db?a=1&sslpassword=se&cret&port=2": "postgres://h/db?a=1&port=2",
		"postgres://h/db?pass%77ord=secret&PASSWORD=too": "postgres://h/db",
		"--output=postgres://u:secret@h/db":              "--output=postgres://u@h/db",
		"host=h password='se cret' user=u":               "host=h user=u",
		"jdbc:postgresql://h/db?user=u&password=secret":  "jdbc:postgresql://h/db?user=u",
	} {
		if got := Safe(path); got != want {
			t.Errorf("Safe(%q) = %q, want %q", path, got, want)
		}
	}
}

func TestCheckMeant(t *testing.T) {
	for path, isRefused := range map[string]bool{
		"postgres://h/db": false, "out.csv": false, "C://out.csv": false, "./mysql://h": false, "user=1 and 2.csv": false,
		"mysql://u:secret@h/db": true, "postgresql+psycopg://u:secret@h/db": true, "host=h password=secret": true,
	} {
		err := CheckMeant(path)
		if (err != nil) != isRefused || strings.Contains(fmt.Sprint(err), "secret") {
			t.Errorf("CheckMeant(%q) = %v", path, err)
		}
	}
}

func TestHide(t *testing.T) {
	const url = `postgres://u:se"cret@h/db`
	got := Hide(fmt.Sprintf("open %s: unknown command %q", url, url), []string{"decode", "-o" + url})
	if strings.Contains(got, "cret") || strings.Count(got, "postgres://u@h/db") != 2 {
		t.Errorf("got %s", got)
	}
}
