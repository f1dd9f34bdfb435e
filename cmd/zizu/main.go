// Zizu rewrites tables of Chinese names and addresses as fixed-length
// phrase-coded records, and back. Run zizu --help for its commands.
package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

// The exit codes.
const (
	exitOK          = 0
	exitCheckFailed = 1
	exitUsage       = 2
	exitData        = 3
	exitIO          = 4
	exitInterrupted = 130
)

// errCheckFailed ends a command that has already said what is wrong.
var errCheckFailed = errors.New("a check failed")

// version is set when a release is built.
var version string

func main() {
	tuneCollector()
	cobra.EnableCommandSorting = false // the help lists them by task
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	// A closed pipe must come back as an error, so that temporary files are removed.
	signal.Ignore(syscall.SIGPIPE)
	done := make(chan int)
	go func() { done <- run(os.Args[1:], os.Stdout, os.Stderr) }()
	select {
	case code := <-done:
		temp.Exit(code)
	case <-signals:
		temp.Exit(exitInterrupted)
	}
}

// tuneCollector lets a short command finish with no collection, which would start
// almost at once because the libraries' tables fill most of the first allowance.
// A long one then collects often: its heap is arrays without pointers, so that
// costs less than touching fresh memory.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
		runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, 40)
	}
}

func run(args []string, stdout, stderr io.Writer) int {
	t := &terminal{out: stdout, err: stderr, args: args}
	root := newRoot(t)
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(context.Background())
	t.finish()
	if err == nil || closedPipe(err) {
		return exitOK
	}
	if !t.started { // cobra refused the arguments
		err = usageError(cmd, err)
	}
	if failed, ok := errors.AsType[failedTables](err); ok {
		return int(failed)
	}
	if !errors.Is(err, errCheckFailed) {
		t.fail(err)
	}
	return exitCode(err)
}

func exitCode(err error) int {
	switch {
	case errors.Is(err, errCheckFailed), errors.Is(err, rows.ErrDamaged):
		return exitCheckFailed
	case errors.Is(err, rows.ErrOption):
		return exitUsage
	case errors.Is(err, rows.ErrData):
		return exitData
	}
	return exitIO
}

func newRoot(t *terminal) *cobra.Command {
	root := &cobra.Command{
		Use:   "zizu",
		Short: "Store, convert and check Chinese registry tables",
		Long: `zizu (字組) stores a registry table in a small file from which any row can be
read at once, and every cell comes back exactly.

It reads CSV, Excel, OpenDocument, SQLite, PostgreSQL, Parquet, JSON, XML, dBASE
and fixed-width records, in UTF-8, Big5 and other encodings. "-" is standard
input or output.

Exit codes: 0 done; 1 a check failed or nothing was found; 2 wrong usage; 3 the
input cannot be read or the output cannot hold a value; 4 I/O error;
130 interrupted.`,
		Example: `  zizu sample -o owners.csv
  zizu encode owners.csv -o owners.zizu
  zizu get owners.zizu 10-12
  zizu decode owners.zizu -o owners.xlsx`,
		Version:       versionName(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(t.out)
	root.SetErr(t.err)
	root.PersistentFlags().BoolVarP(&t.quiet, "quiet", "q", false, "print no summary and no progress; warnings stay, as does what is left out or hidden")
	root.SetFlagErrorFunc(suggestFlag)
	root.SetUsageFunc(printUsage)
	for _, group := range commandGroups(t) {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, c := range group.commands {
			c.GroupID = group.title
			root.AddCommand(c.bind(t))
		}
	}
	return root
}

func versionName() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "0.1.0-dev"
}
