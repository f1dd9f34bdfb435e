package main

import (
	"cmp"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/zizu-records/zizu/converter"
)

// addSidedFlags adds every import flag three times: bare for both tables, and
// after old- and new- for one. The help lists only the bare ones.
func addSidedFlags(cmd *cobra.Command) {
	addImportFlags(cmd)
	for _, prefix := range []string{"old-", "new-"} {
		addImportFlags(&cobra.Command{}).cmd.Flags().VisitAll(func(f *pflag.Flag) {
			f.Name = prefix + f.Name
			f.Hidden = true
			cmd.Flags().AddFlag(f)
		})
	}
}

// sidedSource returns one table of a command with sided flags. A flag with the prefix wins over the bare one.
func sidedSource(cmd *cobra.Command, prefix, path string, force bool) (converter.Source, error) {
	input := addImportFlags(&cobra.Command{})
	var err error
	input.cmd.Flags().VisitAll(func(f *pflag.Flag) {
		given := cmd.Flags().Lookup(prefix + f.Name)
		if !given.Changed {
			given = cmd.Flags().Lookup(f.Name)
		}
		if given.Changed {
			err = cmp.Or(err, copyFlag(f, given))
		}
	})
	if err != nil {
		return converter.Source{}, err
	}
	return input.source([]string{path}, force)
}

func copyFlag(to, from *pflag.Flag) error {
	to.Changed = true
	if list, ok := from.Value.(pflag.SliceValue); ok {
		return to.Value.(pflag.SliceValue).Replace(list.GetSlice())
	}
	return to.Value.Set(from.Value.String())
}
