package main

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

var encodings = []string{"utf-8", "cp950", "big5", "big5-hkscs", "gb18030", "cp937", "euc-tw", "utf-16le", "utf-16be", "windows-1252"}

// choice adds a flag whose usual values the shell can complete. Others are for
// the library to refuse.
func choice(cmd *cobra.Command, value *string, name, usage string, values ...string) {
	cmd.Flags().StringVar(value, name, *value, strings.Replace(usage, "…", strings.Join(values, ", "), 1))
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)) // fails only for a flag that does not exist
}

func outputFlags(cmd *cobra.Command, output *string, force *bool, usage string, required bool) {
	cmd.Flags().StringVarP(output, "output", "o", "", usage)
	cmd.Flags().BoolVarP(force, "force", "f", false, "replace existing files or tables")
	if required {
		_ = cmd.MarkFlagRequired("output") // fails only for a flag that does not exist
	}
}

// importFlags are the flags of every command that reads tables.
type importFlags struct {
	cmd                  *cobra.Command
	options              importers.Options
	skipRows, headerRows int
	maxRejects           int64
	columns              []string
}

func addImportFlags(cmd *cobra.Command) *importFlags {
	f := &importFlags{cmd: cmd}
	flags := cmd.Flags()
	o := &f.options
	choice(cmd, &o.Format, "from", "input `FORMAT`: … (default: detected)", importers.Formats()...)
	choice(cmd, &o.Encoding, "encoding", "input `ENCODING`: … (default: detected)", encodings...)
	flags.StringVar(&o.Delimiter, "delimiter", "", "`TEXT` between fields: one or more characters, tab, or \\xHH (default: detected)")
	flags.StringVar(&o.Quote, "quote", "", "`CHARACTER` around a field, or none (default \")")
	flags.StringVar(&o.Escape, "escape", "", "`CHARACTER` that makes the next one plain text, as \\ does in MySQL; \\N is then NULL")
	flags.StringVar(&o.Sheet, "sheet", "", "`NAME` of the sheet to read; '*' joins those with the same columns")
	flags.StringVar(&o.Table, "table", "", "`NAME` of the database table to read; in JSON or XML a path, in HTML a number")
	flags.StringVar(&o.Query, "query", "", "`SQL` whose result to read")
	flags.StringVar(&o.Member, "member", "", "`NAME` of the file to read in a ZIP archive")
	flags.StringVar(&o.Layout, "layout", "", "`FILE` with the fields of fixed-width text: CSV of column,start,length, or a COBOL copybook")
	choice(cmd, &o.LayoutUnit, "layout-unit", "`UNIT` of the layout: … (default bytes)", "bytes", "chars")
	flags.IntVar(&o.RecordLength, "record-length", 0, "length `N` of a fixed-width record, without any line end (default: the line's, or the layout's)")
	flags.StringArrayVar(&o.Only, "only", nil, "read only the fixed-width records with `COL=VALUE`; may be repeated")
	flags.StringVar(&o.CharMap, "char-map", "", "`FILE` that gives user-defined characters their meaning")
	flags.IntVar(&f.skipRows, "skip-rows", 0, "`N` rows lie above the header (default: detected)")
	flags.IntVar(&f.headerRows, "header-rows", 1, "`N` rows name the columns; 0 for none")
	flags.StringArrayVar(&f.columns, "columns", nil, "keep only these `NAMES`, parted by commas; '#3' is the third column")
	flags.BoolVar(&o.CellsOnly, "cells-only", false, "drop what is in no cell, such as deleted records; the source then cannot come back byte for byte")
	flags.StringVar(&o.Rejects, "rejects", "", "set broken rows aside in `FILE`, and go on")
	flags.Int64Var(&f.maxRejects, "max-rejects", 0, "with --rejects, fail if more than `N` rows are broken (default: no limit)")
	flags.BoolVar(&o.Strict, "strict", false, "stop at anything in the input that would be a warning")
	return f
}

func (f *importFlags) source(paths []string, force bool) (converter.Source, error) {
	o := f.options
	o.Force = force
	if f.cmd.Flags().Changed("skip-rows") {
		o.SkipRows = &f.skipRows
	}
	if f.cmd.Flags().Changed("header-rows") {
		o.HeaderRows = &f.headerRows
	}
	if f.cmd.Flags().Changed("max-rejects") {
		o.MaxRejects = &f.maxRejects
	}
	if f.cmd.Flags().Changed("record-length") && o.RecordLength == 0 {
		return converter.Source{}, rows.Errorf(rows.ErrOption, "--record-length is 0, and must be at least 1")
	}
	for _, list := range f.columns {
		r := csv.NewReader(strings.NewReader(list))
		r.LazyQuotes = true
		names, err := r.Read()
		if err != nil {
			return converter.Source{}, rows.Errorf(rows.ErrOption, "--columns needs names parted by commas, and got %q", list)
		}
		o.Columns = append(o.Columns, names...)
	}
	if !shellExpands {
		paths = expandWildcards(paths)
	}
	return converter.Source{Paths: paths, Options: o}, nil
}

// expandWildcards does for * and ? what a Unix shell would have done.
func expandWildcards(patterns []string) (paths []string) {
	for _, pattern := range patterns {
		matches, _ := filepath.Glob(strings.ReplaceAll(pattern, "[", "[[]")) // with no brackets, no pattern is malformed
		if _, err := os.Lstat(pattern); err == nil || len(matches) == 0 {
			matches = []string{pattern}
		}
		paths = append(paths, matches...)
	}
	return paths
}

// addExportFlags adds the flags of the commands that write tables.
func addExportFlags(cmd *cobra.Command, o *exporters.Options) {
	choice(cmd, &o.Format, "to", "output `FORMAT`: … (default: by the output's extension)", exporters.Formats()...)
	choice(cmd, &o.Encoding, "to-encoding", "output `ENCODING` (default utf-8; for fixed and dbf, the source's)", encodings...)
	cmd.Flags().StringVar(&o.Table, "to-table", "", "`NAME` of the database table or the sheet to write")
	choice(cmd, &o.Unmappable, "unmappable", "`ACTION` for a character that the output cannot hold: … (default stop)", "stop", "replace", "ncr")
	cmd.Flags().BoolVar(&o.ForExcel, "for-excel", false, "write CSV with a BOM and CRLF, and guard cells that Excel would run")
}
