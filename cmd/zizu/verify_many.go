package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/formats"
)

// A checkedFile is what verify prints as JSON. A file that could not be checked has an error.
type checkedFile struct {
	File string `json:"file"`
	*converter.Verification
	Error *failure `json:"error,omitempty"`

	code int
}

// mayBeZizu reports whether nothing in a name points to another format.
func mayBeZizu(path string) bool {
	extension := filepath.Ext(path)
	format := cmp.Or(formats.ByExtension(extension).Name, formats.ForOutput(extension).Name, formats.Zizu)
	return format == formats.Zizu && !dburl.Is(path)
}

// verifyMany checks each file by itself, whatever becomes of the others.
func (t *terminal) verifyMany(ctx context.Context, paths []string) []checkedFile {
	files := make([]checkedFile, len(paths))
	for i, path := range paths {
		v, err := converter.Verify(ctx, path, converter.Source{})
		f := checkedFile{File: dburl.Safe(path), Verification: v}
		switch {
		case err != nil:
			f.Verification = &converter.Verification{Problems: []converter.Problem{}, Hidden: []string{}}
			f.Error = t.newFailure(err)
			f.code = exitCode(err)
			t.fail(err)
		case !v.OK:
			f.code = exitCheckFailed
		}
		files[i] = f
	}
	return files
}

// tellChecked prints the results, and returns the highest exit code among them.
func (t *terminal) tellChecked(files []checkedFile, asJSON bool) (err error) {
	if asJSON {
		err = t.printChecked(files)
	} else {
		err = t.print(describeChecked(files))
	}
	code := exitOK
	for _, f := range files {
		code = max(code, f.code)
	}
	if code != exitOK { // even if the pipe has closed
		return failedTables(code)
	}
	return err
}

func (t *terminal) printChecked(files []checkedFile) error {
	t.endProgress()
	lines := json.NewEncoder(t.out)
	lines.SetEscapeHTML(false)
	for _, f := range files {
		if err := lines.Encode(f); err != nil {
			return err
		}
	}
	return nil
}

// describeChecked gives the verdicts that say more than "sound", and then a table of all.
func describeChecked(files []checkedFile) string {
	var text strings.Builder
	lines := [][]string{{"File", "Rows", "Result"}}
	failed := 0
	for _, f := range files {
		rows, result := number(f.Rows), "sound"
		switch {
		case f.Error != nil:
			rows, result = "", "NOT CHECKED"
		case !f.OK:
			result = "DAMAGED"
		case len(f.Hidden) > 0:
			result = "sound, with hidden data"
		}
		if len(f.Problems)+len(f.Hidden) > 0 {
			text.WriteString(describeVerification(printable(f.File), f.Verification) + "\n")
		}
		if !f.OK {
			failed++
		}
		lines = append(lines, []string{f.File, rows, result})
	}
	return text.String() + table("lrl", lines) + fmt.Sprintf("Files: %s sound, %s failed\n", number(len(files)-failed), number(failed))
}
