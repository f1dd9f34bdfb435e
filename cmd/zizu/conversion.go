package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/record/rows"
)

// conversion is what encode and decode share: the flags --each and --json, and what they print.
type conversion struct {
	t      *terminal
	output string
	each   bool
	asJSON bool

	inputs      []string
	outcome     converter.Outcome // of the one table, without --each
	results     io.Writer         // where the JSON goes
	lastFailure string            // of a table, with --each
	lineErr     error             // the first failure to write a line of it
}

func (c *conversion) addFlags(cmd *cobra.Command, eachUsage string) {
	cmd.Flags().BoolVar(&c.each, "each", false, eachUsage)
	cmd.Flags().BoolVar(&c.asJSON, "json", false, "print the result as JSON, a line for each table; on standard error if the table takes standard output")
}

// command makes a command of work. Without --each, its tell function sets c.outcome.
func (c *conversion) command(cmd *cobra.Command, work func(context.Context, []string) (tell, error)) command {
	return command{Command: cmd, work: work, toOutput: true, begin: c.begin, end: c.end}
}

// begin settles where the JSON goes. If the table takes standard output, it has
// standard error to itself, so that a script can parse that.
func (c *conversion) begin(j *job.Job, args []string) error {
	c.inputs = args
	c.results = c.t.out
	switch {
	case !c.asJSON:
		return nil
	case !c.each && c.t.isStdout(c.output):
		c.results = c.t.err
		c.t.quiet = true
		c.t.silent = true
		return nil
	}
	return j.WritesStdout(c.t.out)
}

// end prints the JSON of a single table, or of a batch that failed as a whole.
func (c *conversion) end(j *job.Job, err error) error {
	if !c.each {
		err = withEachHint(err, "an output")
	}
	_, told := errors.AsType[failedTables](err)
	if !c.asJSON || c.each && (err == nil || told) || closedPipe(err) || refusesStdout(err) {
		return cmp.Or(err, c.lineErr)
	}
	o := c.outcome
	o.Output = cmp.Or(c.output, "-")
	for _, loss := range j.Losses() {
		if !loss.Expected {
			o.Warnings = append(o.Warnings, lossWarning(loss))
		}
	}
	if err != nil && !errors.Is(err, errCheckFailed) {
		o = converter.Outcome{Err: err, Warnings: j.Warnings()}
	}
	return cmp.Or(err, c.t.printResult(c.results, c.t.newResult(c.inputs, o)))
}

// withEachHint adds to the refusal of an input that holds several tables.
func withEachHint(err error, result string) error {
	e, ok := errors.AsType[*rows.Error](err)
	if !ok || !errors.Is(e, rows.ErrData) {
		return err
	}
	info, statErr := os.Stat(e.File)
	isDirectory := statErr == nil && info.IsDir()
	asksForPart := strings.HasPrefix(e.Hint, "Pass --sheet with") || strings.HasPrefix(e.Hint, "Pass --table with")
	if isDirectory || asksForPart {
		e.Hint += "\nWith --each, every table in it gets " + result + " of its own."
	}
	return err
}

// refusesStdout reports whether err says that standard output is another file of the
// job, as in "--json >> input.csv". Then not even the failure may be written there.
func refusesStdout(err error) bool {
	return err != nil && strings.HasPrefix(err.Error(), "standard output is also")
}
