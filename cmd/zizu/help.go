package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A commandGroup is the commands for one task.
type commandGroup struct {
	title    string
	commands []command
}

func commandGroups(t *terminal) []commandGroup {
	return []commandGroup{
		{"Store and convert tables", []command{newEncode(t), newDecode(t), newUpdate(t)}},
		{"Read a .zizu file", []command{newGet(t), newFind(t), newQuery(t), newInspect(t)}},
		{"Prepare and prove a migration", []command{newLayout(t), newChars(t), newVerify(t), newDiff(t)}},
		{"Compare ways to store a table", []command{newAudit(t), newStats(t), newSample(t)}},
		{"Keep a file's very bytes", []command{newPack(t), newUnpack(t)}},
	}
}

// A flagGroup names the flags for one task. The help lists a command's other flags first.
type flagGroup struct{ title, names string }

var flagGroups = []flagGroup{
	{"How to write the output", "to to-encoding to-table to-layout unmappable for-excel"},
	{"How to store the table (the defaults give the smallest file)", "method length tables link code-bits format-version"},
	{"Which part of the input to read", "sheet table query member columns cells-only"},
	{"How to read the input, if zizu does not detect it", "from encoding delimiter quote escape skip-rows header-rows char-map"},
	{"Fixed-width input", "layout layout-unit record-length only"},
	{"Broken and doubtful input", "rejects max-rejects strict"},
}

// printUsage is the part of --help that follows a command's description.
func printUsage(cmd *cobra.Command) error {
	var b strings.Builder
	section := func(title, body string) {
		if body != "" {
			fmt.Fprintf(&b, "%s:\n%s\n\n", title, strings.TrimRight(body, "\n"))
		}
	}
	if cmd.HasSubCommands() {
		section("Usage", "  "+cmd.CommandPath()+" COMMAND ...")
	} else {
		section("Usage", "  "+cmd.UseLine())
	}
	if len(cmd.Aliases) > 0 {
		section("Also called", "  "+strings.Join(cmd.Aliases, ", "))
	}
	section("Examples", cmd.Example)
	for _, group := range cmd.Groups() {
		section(group.Title, listCommands(cmd, group.ID))
	}
	section("Other commands", listCommands(cmd, ""))

	section("Flags", listFlags(cmd, func(name string) bool {
		return !slices.ContainsFunc(flagGroups, func(g flagGroup) bool { return g.has(name) })
	}))
	for _, group := range flagGroups {
		section(group.title, listFlags(cmd, group.has))
	}
	if cmd.HasSubCommands() {
		fmt.Fprintf(&b, "%s COMMAND --help tells more of each.\n\n", cmd.CommandPath())
	}
	_, err := fmt.Fprint(cmd.OutOrStderr(), strings.TrimSuffix(b.String(), "\n"))
	return err
}

func (g flagGroup) has(name string) bool { return slices.Contains(strings.Fields(g.names), name) }

func listCommands(parent *cobra.Command, group string) string {
	var b strings.Builder
	for _, c := range parent.Commands() {
		if c.GroupID == group && c.IsAvailableCommand() {
			fmt.Fprintf(&b, "  %-11s %s\n", c.Name(), c.Short)
		}
	}
	return b.String()
}

func listFlags(cmd *cobra.Command, wanted func(name string) bool) string {
	listed := pflag.NewFlagSet("", pflag.ContinueOnError)
	listed.SortFlags = false
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if wanted(f.Name) {
			listed.AddFlag(f)
		}
	})
	return listed.FlagUsagesWrapped(screenWidth)
}
