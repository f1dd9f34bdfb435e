package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/progress"
	"github.com/zizu-records/zizu/record/charset"
)

// terminal is where a command speaks. Data goes to out; summaries, warnings and
// progress go to err.
type terminal struct {
	out, err io.Writer
	args     []string
	quiet    bool
	silent   bool // not even warnings and errors: err carries JSON
	escaper  escaper
	started  bool // the arguments were accepted

	mu    sync.Mutex
	bar   *progressbar.ProgressBar
	since time.Time
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// say prints a line of the summary.
func (t *terminal) say(format string, args ...any) {
	if !t.quiet {
		t.warn(format, args...)
	}
}

// warn prints a line that --quiet does not hide.
func (t *terminal) warn(format string, args ...any) {
	if t.silent {
		return
	}
	t.endProgress()
	_, _ = fmt.Fprintln(t.err, printableLines(dburl.Hide(fmt.Sprintf(format, args...), t.args))) // there is nowhere to report a failure
}

func (t *terminal) fail(err error) { t.warn("zizu: %v", err) }

// print writes a command's result.
func (t *terminal) print(text string) error {
	t.endProgress()
	_, err := io.WriteString(t.out, printableLines(dburl.Hide(text, t.args)))
	return err
}

func (t *terminal) printJSON(v any) error {
	t.endProgress()
	e := json.NewEncoder(t.out)
	e.SetIndent("", "  ")
	e.SetEscapeHTML(false)
	return e.Encode(v)
}

// progress shows how far a stage is, on a terminal, once the job has proved slow.
func (t *terminal) progress(r progress.Report) {
	const steps, patience = 1000, 200 * time.Millisecond
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.since.IsZero() {
		t.since = time.Now()
	}
	if t.bar == nil {
		if t.quiet || r.Total <= 0 || time.Since(t.since) < patience || !isTerminal(t.err) {
			return
		}
		t.bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(t.err), progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false), progressbar.OptionThrottle(50*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	t.bar.Describe(fmt.Sprintf("%-20s", r.Stage))
	_ = t.bar.Set64(min(steps*r.Done/max(r.Total, 1), steps-1)) // a bar that cannot be drawn stops nothing
}

func (t *terminal) endProgress() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.bar != nil {
		_ = t.bar.Finish()
		t.bar = nil
	}
}

// finish clears the progress bar, and prints a last line that had no end.
func (t *terminal) finish() {
	t.endProgress()
	if t.escaper.held != "" {
		_, _ = t.escaper.Write([]byte("\n")) // a terminal that fails cannot be told so
	}
}

// printable escapes what would control the terminal, in text that came from a file.
func printable(s string) string { return charset.Printable([]byte(s)) }

func printableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i := range lines {
		lines[i] = printable(lines[i])
	}
	return strings.Join(lines, "\n")
}

// rowWriter returns where to print rows. A pipe or a file gets them exactly, and a
// terminal with its control characters escaped.
func (t *terminal) rowWriter() io.Writer {
	if isTerminal(t.out) {
		t.escaper.w = t.out
		return &t.escaper
	}
	return t.out
}

// An escaper holds back an unfinished line, which could end within a character.
type escaper struct {
	w    io.Writer
	held string
}

func (e *escaper) Write(p []byte) (int, error) {
	text := e.held + string(p)
	end := strings.LastIndexByte(text, '\n') + 1
	e.held = text[end:]
	_, err := io.WriteString(e.w, printableLines(strings.ReplaceAll(text[:end], "\r\n", "\n")))
	return len(p), err
}
