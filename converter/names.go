package converter

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/zizu-records/zizu/internal/dburl"
)

// naming gives the parts of a batch names that their destination allows, and tells them apart.
//
// A part is named after its file, and its sheet or table if there are several. Only
// parts whose names clash get more: first their file's extension, and then a number.
//
//	owners.csv                 owners
//	lots.xlsx, sheet 北區      lots_北區
//	a.csv and a.xlsx           a_csv and a_xlsx
//	2023/b.csv and 2024/B.csv  b and B_2
type naming struct {
	forbidden string // characters, which become _ as control characters do
	maxBytes  int
	reserved  func(lowerCase string) bool // such a name gets _ before it
}

var (
	// The same on every system, and with room for an extension.
	fileNaming     = naming{forbidden: `/\:*?"<>|`, maxBytes: 200, reserved: isSpecialFile}
	sqliteNaming   = naming{forbidden: ".", maxBytes: 1000, reserved: hasPrefix("sqlite_")}
	postgresNaming = naming{forbidden: ".", maxBytes: 63, reserved: hasPrefix("pg_")}
)

func hasPrefix(prefix string) func(string) bool {
	return func(name string) bool { return strings.HasPrefix(name, prefix) }
}

// isSpecialFile reports whether a file of that name would be hidden, or a device on Windows.
func isSpecialFile(name string) bool {
	first, _, _ := strings.Cut(name, ".")
	first = strings.TrimSpace(first)
	if len(first) == len("com1") && unicode.IsDigit(rune(first[3])) {
		return first[:3] == "com" || first[:3] == "lpt"
	}
	return slices.Contains([]string{"", "con", "prn", "aux", "nul"}, first)
}

// names returns one for each part. Parts that cannot be read count too, so that
// mending a file renames no other.
func (n naming) names(parts []part) []string {
	names := make([]string, len(parts))
	holders := map[string][]part{}
	for i, p := range parts {
		names[i] = n.fit(p.title(false))
		key := foldName(names[i])
		holders[key] = append(holders[key], p)
	}
	for i, p := range parts {
		otherKind := func(q part) bool { return !strings.EqualFold(q.extension(), p.extension()) }
		if slices.ContainsFunc(holders[foldName(names[i])], otherKind) {
			names[i] = n.fit(p.title(true))
		}
	}
	n.number(names, parts)
	return names
}

// number tells apart the names that still clash. The first part keeps its name, but a
// table of a server comes before all others: they may be going to that very database.
func (n naming) number(names []string, parts []part) {
	owners := map[string]int{}
	for i, p := range parts {
		_, taken := owners[foldName(names[i])]
		if !taken || dburl.Is(p.path) && names[i] == p.name {
			owners[foldName(names[i])] = i
		}
	}
	for i, name := range names {
		for number := 2; owners[foldName(names[i])] != i; number++ {
			names[i] = n.fit(fmt.Sprintf("%s_%d", name, number))
			if _, taken := owners[foldName(names[i])]; !taken {
				owners[foldName(names[i])] = i
			}
		}
	}
}

// foldName makes equal what some file system or database takes for the same name.
func foldName(name string) string { return strings.ToLower(strings.ToUpper(norm.NFC.String(name))) }

// fit makes a name allowed. One that is too long ends in a digest of the whole, so
// it does not depend on which other parts are in the batch.
func (n naming) fit(name string) string {
	var b strings.Builder
	for len(name) > 0 {
		c, size := utf8.DecodeRuneInString(name)
		switch {
		case c == utf8.RuneError && size == 1: // as in a Big5 name from an archive
			fmt.Fprintf(&b, "%%%02X", name[0])
		case unicode.IsControl(c) || strings.ContainsRune(n.forbidden, c):
			b.WriteByte('_')
		default:
			b.WriteRune(c)
		}
		name = name[size:]
	}
	name = b.String()
	if name == "" || n.reserved(strings.ToLower(name)) {
		name = "_" + name
	}
	if len(name) <= n.maxBytes {
		return name
	}
	digest := sha256.Sum256([]byte(name))
	end := fmt.Sprintf("_%x", digest[:3])
	return strings.ToValidUTF8(name[:n.maxBytes-len(end)], "") + end
}

// title is the part's name before it is fitted. A table on a server has no file to be named after.
func (p part) title(withExtension bool) string {
	if dburl.Is(p.path) {
		return cmp.Or(p.name, "data")
	}
	words := []string{strings.TrimSuffix(filepath.Base(p.path), p.extension())}
	if withExtension && p.extension() != "" {
		words = append(words, strings.Split(strings.ToLower(p.extension()), ".")[1:]...)
	}
	if p.name != "" {
		words = append(words, strings.TrimSpace(p.name))
	}
	return strings.Join(words, "_")
}

// extension returns that of the part's file, with that of its compression, as in ".csv.gz".
func (p part) extension() string {
	if dburl.Is(p.path) {
		return ""
	}
	extension := filepath.Ext(p.path)
	if slices.Contains([]string{".gz", ".bz2", ".zst", ".xz"}, strings.ToLower(extension)) {
		return filepath.Ext(strings.TrimSuffix(p.path, extension)) + extension
	}
	return extension
}
