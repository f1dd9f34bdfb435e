//go:build !unix

package sqlitedb

// findUser need not look: Windows refuses to replace a file that SQLite has open.
func findUser(string) string { return "" }
