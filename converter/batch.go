package converter

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/postgres"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// Batch is the result of [EncodeEach], [DecodeEach] or [AuditEach].
type Batch struct {
	Outcomes   []Outcome // in the order of the inputs
	PassedOver []PassedOver
	Warnings   []string // about the batch as a whole
}

// Outcome says what became of one table of a batch.
type Outcome struct {
	Input string // a path, or a URL without its password
	Part  string // the sheet or table, if the input has several

	Output string // a path, or a URL without its password
	Table  string // its name there, if the output is a database

	// Err is why nothing was written. The reports are then empty.
	Err    error
	Import importers.Report
	Export exporters.Report // from DecodeEach
	File   *record.Info     // from EncodeEach
	Audit  *Audited         // from AuditEach, which has no Output

	// Warnings are those in no report: what preceded a failure, or what a replaced file held.
	Warnings []string
}

// A batch does the same work on each part of a source, as a job of its own.
type batch struct {
	source  Source
	to      destination
	charMap string
	done    func(Outcome) // may be nil

	// work reads one part, writes it where the outcome says, and fills in the reports.
	work func(context.Context, Source, *Outcome) error
}

func (b batch) run(ctx context.Context) (*Batch, error) {
	if slices.Contains(b.source.Paths, "-") {
		return nil, rows.Errorf(rows.ErrOption, "--each names each table after its input, and standard input has no name").WithHint("Save it as a file first.")
	}
	ctx, release := postgres.ShareSnapshots(ctx)
	defer release()
	return job.Run(ctx, func(ctx context.Context, j *job.Job) (*Batch, error) {
		removeIfEmpty, err := b.to.prepare()
		if err != nil {
			return nil, err
		}
		defer removeIfEmpty()
		found, err := b.source.takeInventory(ctx, j, b.to.database)
		if err != nil {
			return nil, err
		}
		rejects, err := newSharedRejects(j, b.source)
		if err != nil {
			return nil, err
		}
		result := &Batch{PassedOver: found.passedOver, Warnings: found.warnings}
		var mapped int64
		for i, name := range b.to.naming.names(found.parts) {
			p := found.parts[i]
			outcome := Outcome{Input: dburl.Safe(p.path), Part: p.name, Err: p.err}
			outcome.Output, outcome.Table = b.to.place(name)
			if p.err == nil {
				if err := b.runPart(ctx, j, p, rejects, &outcome); err != nil {
					return nil, err
				}
			}
			if outcome.Err != nil && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			outcome.Import.Warnings = b.withoutUnusedCharMap(outcome.Import.Warnings)
			outcome.Export.Warnings = b.withoutUnusedCharMap(outcome.Export.Warnings)
			mapped += outcome.Import.Mapped + outcome.Export.Mapped
			result.Outcomes = append(result.Outcomes, outcome)
			if b.done != nil {
				b.done(outcome)
			}
		}
		if !slices.ContainsFunc(result.Outcomes, func(o Outcome) bool { return o.Err == nil }) {
			j.Discard() // the rejects, as after any failure
		}
		result.Warnings = append(result.Warnings, unusedCharMap(b.charMap, mapped)...)
		return result, nil
	})
}

// withoutUnusedCharMap leaves that warning to the whole batch, of which few tables may need the map.
func (b batch) withoutUnusedCharMap(warnings []string) []string {
	unused := unusedCharMap(b.charMap, 0)
	return slices.DeleteFunc(warnings, func(w string) bool { return slices.Contains(unused, w) })
}

// runPart puts the part's own failure in the outcome, and returns only what must stop the batch.
func (b batch) runPart(ctx context.Context, whole *job.Job, p part, rejects *sharedRejects, outcome *Outcome) error {
	ctx, j := whole.BeginPart(ctx)
	defer j.Discard()
	src := p.source()
	if err := rejects.begin(&src.Options); err != nil {
		return err
	}
	defer rejects.discard()
	written := *outcome
	err := b.to.claim(j, p, outcome.Output)
	if err == nil {
		err = b.work(ctx, src, &written)
	}
	if err == nil {
		err = j.Commit()
	}
	if err != nil {
		outcome.Err = fitHint(err)
		outcome.Warnings = slices.Clone(j.Warnings())
		return nil
	}
	*outcome = written
	for _, loss := range j.Losses() {
		if !loss.Expected {
			outcome.Warnings = append(outcome.Warnings, fmt.Sprintf("replaced %s, and lost %s", loss.Path, loss.What))
		}
	}
	return rejects.keep()
}

// fitHint keeps advice true that was written for a single table.
func fitHint(err error) error {
	if e, ok := errors.AsType[*rows.Error](err); ok && strings.Contains(e.Hint, "--to-table") {
		e.Hint += " For --to-table, convert this table without --each."
	}
	return err
}
