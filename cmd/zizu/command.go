package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/progress"
)

// A command is run as one job: see package job. That is the only way to run one,
// so none can write a file that it reads, or leave half of its outputs.
type command struct {
	*cobra.Command

	// work does all that can fail. The outputs are put in place after it, and then
	// its tell function, if not nil, prints the result.
	work func(ctx context.Context, args []string) (tell, error)

	// toOutput is set if the result goes where -o says. Otherwise it is printed,
	// and standard output is one of the job's files from the start.
	toOutput bool

	// If they are not nil, begin runs before the work, and end after all else.
	// End gets the command's error, if any, and returns the one to exit with.
	begin func(j *job.Job, args []string) error
	end   func(j *job.Job, err error) error
}

// tell prints what a command has done or found.
type tell func() error

// bind returns the command in the form that cobra runs.
func (c command) bind(t *terminal) *cobra.Command {
	c.Flags().SortFlags = false
	c.Args = explainArgs(c.Args)
	c.RunE = func(cmd *cobra.Command, args []string) error {
		t.started = true
		return suggestOutput(cmd, args, c.run(cmd.Context(), t, args))
	}
	return c.Command
}

func (c command) run(ctx context.Context, t *terminal, args []string) error {
	ctx, j := job.Begin(progress.NewContext(ctx, t.progress))
	err := c.runJob(ctx, t, j, args)
	if c.end != nil {
		return c.end(j, err)
	}
	return err
}

func (c command) runJob(ctx context.Context, t *terminal, j *job.Job, args []string) error {
	defer j.Discard()
	if c.begin != nil {
		if err := c.begin(j, args); err != nil {
			return err
		}
	}
	if !c.toOutput {
		if err := j.WritesStdout(t.out); err != nil {
			return err
		}
	}
	tell, err := c.work(ctx, args)
	if err == nil {
		err = j.Commit()
	}
	if err != nil {
		t.tellWarnings(j.Warnings())
		return err
	}
	defer t.tellLosses(j.Losses())
	if tell == nil {
		return nil
	}
	return tell()
}
