package main

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/zizu-records/zizu/record/rows"
)

// usageError turns cobra's refusal of the arguments into an error that ends with where to read more.
func usageError(cmd *cobra.Command, err error) error {
	e, ok := errors.AsType[*rows.Error](err)
	if !ok {
		// Cobra indents its suggestions with tabs, which the terminal would show escaped.
		e = rows.Errorf(rows.ErrOption, "%s", strings.TrimSpace(strings.ReplaceAll(err.Error(), "\t", "  ")))
	}
	return e.WithHint("%s", strings.TrimSpace(e.Hint+"\nSee "+cmd.CommandPath()+" --help."))
}

// explainArgs adds to cobra's count of the arguments what they should have been.
func explainArgs(check cobra.PositionalArgs) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		usage := "Usage: zizu " + cmd.Use
		output := cmd.Flags().Lookup("output")
		lacksOutput := output != nil && !output.Changed
		wrongCount := check(cmd, args) != nil
		if lacksOutput && len(args) > 0 && check(cmd, args[:len(args)-1]) == nil {
			if last := args[len(args)-1]; wrongCount || isMissing(last) {
				usage = outputAdvice(last)
			}
		}
		switch {
		case lacksOutput && output.Annotations[cobra.BashCompOneRequiredFlag] != nil:
			return rows.Errorf(rows.ErrOption, "the required flag -o, which names the output, is missing").WithHint("%s", usage)
		case wrongCount:
			return rows.Errorf(rows.ErrOption, "%s cannot be run with %s", cmd.Name(), count(len(args), "argument")).WithHint("%s", usage)
		}
		return nil
	}
}

// suggestOutput adds a hint to err if it is about a last input that was probably meant as the output.
func suggestOutput(cmd *cobra.Command, args []string, err error) error {
	output := cmd.Flags().Lookup("output")
	if output == nil || output.Changed || len(args) < 2 {
		return err
	}
	last := args[len(args)-1]
	if e, ok := errors.AsType[*rows.Error](err); ok && e.File == printable(last) && e.Hint == "" && isMissing(last) {
		e.Hint = outputAdvice(last)
	}
	return err
}

func outputAdvice(name string) string {
	return "If " + printable(name) + " is to be the output, put -o before it."
}

func isMissing(path string) bool {
	_, err := os.Lstat(path)
	return path != "-" && errors.Is(err, fs.ErrNotExist)
}

// suggestFlag adds the nearest flag to the error about an unknown one.
func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	typed := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" { // as in -json
		typed, _, _ = strings.Cut(letters, "=")
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	if likely := nearest(strings.ToLower(typed), names); len(likely) > 0 {
		return rows.Errorf(rows.ErrOption, "%w", err).WithHint("Did you mean --%s?", strings.Join(likely, " or --"))
	}
	return err
}

// nearest returns the names that typed most probably stands for: those that are
// a slip or two away, or else those with a word that it begins, or that it extends.
func nearest(typed string, names []string) []string {
	const lettersPerSlip = 3
	if len(typed) < lettersPerSlip {
		return nil
	}
	keep := func(likely func(name string) bool) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !likely(name) })
	}
	for slips := range len(typed)/lettersPerSlip + 1 {
		if found := keep(func(name string) bool { return editDistance(typed, name) == slips }); len(found) > 0 {
			return found
		}
	}
	return keep(func(name string) bool {
		return strings.Contains("-"+name, "-"+typed) || strings.HasPrefix(typed, name+"-")
	})
}

// editDistance counts the letters to add, drop, change or swap with the next, to turn a into b.
func editDistance(a, b string) int {
	// d[i][j] is the distance between a[:i] and b[:j].
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					d[i][j] = min(d[i][j], 1+d[i-2][j-2])
				}
			}
		}
	}
	return d[len(a)][len(b)]
}
