package main

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/query"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func newQuery(t *terminal) command {
	var (
		output string
		o      exporters.Options
	)
	cmd := &cobra.Command{
		Use:   "query SQL FILE... [-o OUT]",
		Short: "Answer a SELECT from .zizu files",
		Long: `Query runs one SELECT, in SQLite's SQL, on .zizu files as they are. Each file is a table
that is named as the file is, less its extension, and rowid is a row's number.
It changes no file, and decodes nothing to disk.

A terminal gets an aligned table, and a pipe gets CSV. -o and --to choose any format.`,
		Example: `  zizu query "SELECT count(*) FROM owners WHERE 地址 LIKE '%中山路%'" owners.zizu
  zizu query "SELECT 車主, count(*) FROM owners GROUP BY 1" owners.zizu -o counts.xlsx
  zizu query "SELECT * FROM old JOIN new USING (車主)" old.zizu new.zizu`,
		Args: cobra.MinimumNArgs(2),
	}
	outputFlags(cmd, &output, &o.Force, "the `FILE` or postgres:// URL to write (default: standard output)", false)
	cmd.Flags().BoolVar(&o.Add, "add", false, "add the result to the SQLite database at -o, and keep its other tables")
	addExportFlags(cmd, &o)

	work := func(ctx context.Context, args []string) (done tell, err error) {
		sql := string(charset.UTF8.Decode(nil, []byte(args[0]))) // marks stray bytes, as importing did
		err = withResult(ctx, sql, args[1:], func(result rows.Reader) (err error) {
			done, err = t.writeResult(ctx, result, output, o)
			return err
		})
		return done, err
	}
	return command{Command: cmd, work: work, toOutput: true}
}

// withResult runs a query, for as long as use reads its rows.
func withResult(ctx context.Context, sql string, paths []string, use func(rows.Reader) error) (err error) {
	if !shellExpands {
		paths = expandWildcards(paths)
	}
	var files []*openFile
	defer func() {
		for _, f := range files {
			err = f.rename(err)
			f.close()
		}
	}()
	var tables []query.Table
	for _, path := range paths {
		f, err := openInput(ctx, path)
		if err != nil {
			return err
		}
		files = append(files, f)
		tables = append(tables, query.Table{Name: tableName(path), File: f.File})
	}
	result, err := query.Run(ctx, sql, tables)
	if err != nil {
		return err
	}
	defer result.Close()
	return use(result)
}

func (t *terminal) writeResult(ctx context.Context, result rows.Reader, output string, o exporters.Options) (tell, error) {
	switch {
	case isStandardStream(output) && isTerminal(t.out) && o == (exporters.Options{}):
		return nil, t.printAligned(result)
	case formats.ByExtension(filepath.Ext(output)).Name == formats.Zizu && o == (exporters.Options{Force: o.Force}):
		info, err := converter.EncodeRows(ctx, result, output, record.Options{Force: o.Force})
		return func() error {
			t.tellExport(output, exporters.Report{Format: formats.Zizu, Rows: int64(info.Rows)})
			return nil
		}, err
	}
	o.Stdout = t.rowWriter()
	report, err := converter.ExportContext(ctx, result, output, o)
	suggestAdd(err, output, o)
	return func() error {
		if isStandardStream(output) {
			t.tellWarnings(exportWarnings(report))
		} else {
			t.tellExport(output, report)
		}
		return nil
	}, err
}

// tableName returns the name by which a query knows a file.
func tableName(path string) string {
	if path == "-" {
		return "stdin"
	}
	base := filepath.Base(path)
	return strings.TrimSuffix(base, filepath.Ext(base))
}
