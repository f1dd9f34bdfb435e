// Package seeded makes a package's property tests repeatable.
package seeded

import (
	"flag"
	"os"
	"testing"
)

// Main runs the tests with a fixed seed for package rapid, unless -rapid.seed
// gives another. With -rapid.seed=0 each run explores new cases.
func Main(m *testing.M) {
	if err := flag.Set("rapid.seed", "1978"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}
