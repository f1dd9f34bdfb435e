package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/converter"
)

// failedTables ends a batch that has already said which tables failed. It is the highest of their exit codes.
type failedTables int

func (failedTables) Error() string { return "not every table was written whole" }

// tellOutcome speaks as soon as a table of a batch is done, since an interrupt would leave it in place.
// What went well is left for the table of results.
func (c *conversion) tellOutcome(o converter.Outcome) {
	t := c.t
	var lines []string
	for _, sentence := range o.Import.LeftOut {
		lines = append(lines, "left out: "+sentence)
	}
	for _, sentence := range o.Import.Hidden {
		lines = append(lines, "hidden: "+sentence)
	}
	for _, warning := range allWarnings(o) {
		lines = append(lines, "warning: "+warning)
	}
	if o.Err != nil {
		lines = append(lines, "failed: "+c.describeFailure(o.Err))
	}
	if !t.quiet {
		lines = slices.Concat(o.Import.Notes, o.Export.Notes, lines)
	}
	if len(lines) > 0 {
		t.warn("%s\n%s", printable(partName(o.Input, o.Part)), strings.TrimSuffix(indented(withoutPlace(lines, o)), "\n"))
	}
	if c.asJSON {
		c.lineErr = cmp.Or(c.lineErr, t.printResult(c.results, t.newResult([]string{o.Input}, o)))
	}
}

// describeFailure does not repeat one that is no fault of the table, as when the server is down.
func (c *conversion) describeFailure(err error) string {
	if err.Error() == c.lastFailure {
		return "for the same reason"
	}
	c.lastFailure = err.Error()
	return c.lastFailure
}

// withoutPlace drops the input's name from lines that stand under it.
func withoutPlace(lines []string, o converter.Outcome) []string {
	input := printable(o.Input)
	places := strings.NewReplacer(fmt.Sprintf("%s, sheet %q: ", input, o.Part), "", ": "+input+": ", ": ")
	for i, line := range lines {
		lines[i] = places.Replace(line)
	}
	return lines
}

func partName(input, part string) string {
	if part == "" {
		return input
	}
	return input + " [" + part + "]"
}

// tellBatch ends a batch with the table of its results.
func (c *conversion) tellBatch(b *converter.Batch) error {
	t := c.t
	t.tellPassedOver(b.PassedOver)
	t.tellWarnings(b.Warnings)
	t.say("\n%s", resultsTable(b.Outcomes))
	var written, rejected, privateUse int64
	failed := 0
	code := exitOK
	for _, o := range b.Outcomes {
		written += o.Import.Rows
		rejected += o.Import.Rejected
		privateUse += o.Import.PrivateUse
		code = max(code, outcomeCode(o))
		if o.Err != nil {
			failed++
		}
	}
	if privateUse > 0 {
		t.say("Kept %s (造字); zizu chars lists them", count(privateUse, "private-use character"))
	}
	tell := t.say
	if failed > 0 || rejected > 0 {
		tell = t.warn
	}
	tell("Rows: %s read = %s written + %s rejected", number(written+rejected), number(written), number(rejected))
	tell("Tables: %s written to %s, %s failed", number(len(b.Outcomes)-failed), printable(c.output), number(failed))
	if code != exitOK {
		return failedTables(code)
	}
	return nil
}

func (t *terminal) tellPassedOver(passedOver []converter.PassedOver) {
	for _, p := range passedOver {
		t.warn("passed over: %s: %s", printable(p.Path), p.Why)
	}
}

func resultsTable(outcomes []converter.Outcome) string {
	shared := sharedDirectory(outcomes)
	lines := [][]string{{"Input", "Read as", "Rows", "Rejected", "Output", "Result"}}
	for _, o := range outcomes {
		input := partName(strings.TrimPrefix(o.Input, shared), o.Part)
		if o.Err != nil {
			lines = append(lines, []string{input, "", "", "", "", "FAILED"})
			continue
		}
		in := o.Import.Inputs[0]
		output := cmp.Or(o.Table, filepath.Base(o.Output))
		lines = append(lines, []string{input, strings.TrimSpace(in.Format + " " + in.Encoding), number(o.Import.Rows), number(o.Import.Rejected), output, verdict(o)})
	}
	return table("llrrll", lines)
}

// sharedDirectory returns the directory of the inputs, with its last separator, if they all have the same.
func sharedDirectory(outcomes []converter.Outcome) string {
	shared, _ := filepath.Split(outcomes[0].Input)
	for _, o := range outcomes {
		dir, _ := filepath.Split(o.Input)
		if dir != shared {
			return ""
		}
	}
	return shared
}

func verdict(o converter.Outcome) string {
	switch {
	case o.Import.Damaged:
		return "SALVAGED"
	case len(allWarnings(o)) > 0:
		return "warning"
	case len(o.Import.LeftOut) > 0:
		return "left out"
	case len(o.Import.Notes) > 0, len(o.Export.Notes) > 0:
		return "note"
	}
	return "ok"
}
