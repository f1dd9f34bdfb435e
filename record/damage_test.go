package record

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/internal/spool"
	"github.com/zizu-records/zizu/record/internal/writer"
	"github.com/zizu-records/zizu/record/rows"
)

// smallTable has every kind of value, residue, and groups that repeat.
func smallTable() table {
	tb := table{schema: rows.NewSchema("name", "n")}
	for i, name := range []string{
		"中央科學研究院", "國賓大飯店", "王小明", "", "大同股份有限公司", "大成股份有限公司", "永大有限公司", "王小明", "\xff\x00𠀀", "國賓大戲院",
	} {
		row := rows.Strings(name, strings.Repeat("7", i%3))
		if row.Values[1].Kind = rows.Kind(i % 5); row.Values[1].Kind == rows.Null {
			row.Values[1].Data = nil
		}
		tb.rows = append(tb.rows, row)
	}
	tb.rows[4].Residue = []byte{0xA1, 0x40}
	return tb
}

func smallFile(t failer, o Options) []byte {
	o.Index, o.Lengths = []string{"name"}, map[string]Length{"name": 3}
	return encodeTable(t, smallTable(), o)
}

// A specimen is a small file, and its table.
type specimen struct {
	data  []byte
	table table
}

// specimens returns one for each method, layout and format.
func specimens(t failer) map[string]specimen {
	all := map[string]specimen{"format 2": {ruledFile(t), ruledTable()}}
	for name, o := range everyLayout() {
		all[name] = specimen{smallFile(t, o), smallTable()}
	}
	return all
}

// wantDamage checks that verify names the section, that it lists exactly the rows
// that cannot be read, and that whatever can be read is right. It returns how many can.
func wantDamage(t *testing.T, data []byte, want table, section string) (readable int) {
	t.Helper()
	f, err := OpenBytes(data)
	if err != nil {
		if p, ok := ProblemOf(err); !ok || !errors.Is(err, rows.ErrDamaged) || p.Section != format.HeaderName && p.Section != format.SchemaName {
			t.Fatalf("open: %v", err)
		}
		return 0
	}
	problems := problemsOf(t, f)
	if !slices.ContainsFunc(problems, func(p Problem) bool { return p.Section == section }) || f.CheckPages() == nil {
		t.Fatalf("verify found %v, want damage in %s", problems, section)
	}
	for i, row := range want.rows {
		listed := slices.ContainsFunc(problems, func(p Problem) bool {
			return slices.ContainsFunc(p.Rows, func(r Range) bool { return r.Start <= i && i < r.End })
		})
		switch got, err := f.Row(i); {
		case listed != errors.Is(err, rows.ErrDamaged), err == nil && !sameRow(got, row):
			t.Fatalf("row %d is %q, %v; want %q, and verify found %+v", i, got, err, row, problems)
		case err == nil:
			readable++
		}
	}
	q := Query{Text: want.rows[2].Values[0].String()}
	var found []int
	for row, err := range f.Find(0, q) {
		if errors.Is(err, rows.ErrDamaged) && readable < len(want.rows) {
			return readable
		}
		found = append(found, row)
	}
	if !slices.Equal(found, filter(want, 0, q)) {
		t.Fatalf("find gave %v and no error", found)
	}
	return readable
}

func TestEveryFlipAndCutIsFound(t *testing.T) {
	for name, file := range specimens(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			data, tb := file.data, file.table
			sections := openSound(t, data).Info().Sections
			for _, s := range sections {
				for i := s.Offset; i < s.Offset+s.Bytes; i++ {
					for _, mask := range []byte{0x01, 0x80, 0xFF} {
						data[i] ^= mask
						wantDamage(t, data, tb, s.Name)
						data[i] ^= mask
					}
					wantDamage(t, slices.Clone(data[:i]), tb, s.Name)
				}
			}
			wantDamage(t, append(data, 0), tb, sections[len(sections)-1].Name)
		})
	}
}

func TestRowsInUndamagedPagesStayReadable(t *testing.T) {
	tb := sampleTable(t, 3000)
	data := encodeTable(t, tb, Options{FormatVersion: 1})
	info := openSound(t, data).Info()
	perPage := page.Size / info.RecordBytes

	flipped := slices.Clone(data)
	flipped[int(info.RecordsOffset)+page.Size+5] ^= 1
	if lost := len(tb.rows) - wantDamage(t, flipped, tb, format.RecordsName); lost < perPage || lost > perPage+2 {
		t.Errorf("one damaged page of %d records lost %d rows", perPage, lost)
	}
	if kept := wantDamage(t, data[:int(info.RecordsOffset)+2*page.Size+5], tb, format.RecordsName); kept != 2*page.Size/info.RecordBytes {
		t.Errorf("two whole pages of records kept %d rows", kept)
	}
}

// rebuild returns a file with its sections changed by edit, and fresh checksums.
func rebuild(t failer, data []byte, edit func(name string, content []byte) []byte, extra ...string) []byte {
	t.Helper()
	c, err := format.ReadContainer(data)
	if err != nil {
		t.Fatalf("%v", err)
	}
	store := spool.NewStore(1<<30, 1)
	var sections []*writer.Section
	add := func(name string, content []byte) {
		s, _ := writer.SectionOf(store, name, edit(name, slices.Clone(content))) // in memory
		sections = append(sections, s)
	}
	for _, e := range c.Extents {
		add(e.Name, data[e.Offset:][:e.Size])
	}
	for _, name := range extra {
		add(name, []byte(name))
	}
	var out bytes.Buffer
	if err := writer.WriteContainer(&out, c.Version, sections); err != nil {
		t.Fatalf("%v", err)
	}
	return out.Bytes()
}

// exercise reads a file that may be nonsense in every way there is. If verify
// passes it, its rows must be the original's.
func exercise(t *testing.T, data []byte, original table) {
	t.Helper()
	f, err := OpenBytes(data)
	if err != nil || f.Len() > 1000 {
		return
	}
	for col := range f.Info().Columns {
		for _, q := range []Query{{Text: "王小明"}, {Text: "大", Prefix: true}, {Null: true}} {
			for row, err := range f.Find(col, q) {
				if err == nil && row >= f.Len() {
					t.Fatalf("found row %d of %d", row, f.Len())
				}
			}
		}
		_, _ = f.Expand(col)
		_, _ = f.Groups(0, col)
	}
	if problemsOf(t, f) == nil && len(f.Schema().Columns) == len(original.schema.Columns) {
		wantTable(t, f, original)
	}
}

func TestChecksBehindTheChecksums(t *testing.T) {
	for name, file := range specimens(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			data, tb := file.data, file.table
			for _, s := range openSound(t, data).Info().Sections[2:] {
				for bit := range 8 * s.Bytes {
					exercise(t, rebuild(t, data, func(name string, content []byte) []byte {
						if name == s.Name {
							content[bit/8] ^= 1 << (bit % 8)
						}
						return content
					}), tb)
				}
			}
		})
	}
}

func TestDigestAndIndexCatchWhatChecksumsCannot(t *testing.T) {
	data := smallFile(t, Options{})
	size := openSound(t, data).Info().RecordBytes
	for section, edit := range map[string]func([]byte){
		format.RecordsName: func(b []byte) { copy(b, b[size:2*size]) },
		"index/1":          func(b []byte) { b[0] = b[0]>>4 | b[0]<<4 }, // swaps two rows of four bits
	} {
		f, err := OpenBytes(rebuild(t, data, func(name string, content []byte) []byte {
			if name == section {
				edit(content)
			}
			return content
		}))
		if err != nil || f.CheckPages() != nil || len(problemsOf(t, f)) != 1 {
			t.Errorf("%s: open gave %v; want sound pages and one problem", section, err)
		}
	}
}

func FuzzSection(f *testing.F) {
	all := specimens(f)
	names := slices.Sorted(maps.Keys(all))
	for i, name := range names {
		data := all[name].data
		for _, s := range openSound(f, data).Info().Sections[2:] {
			f.Add(uint8(i), s.Name, data[s.Offset:][:s.Bytes])
		}
	}
	f.Fuzz(func(t *testing.T, number uint8, section string, replacement []byte) {
		file := all[names[int(number)%len(names)]]
		exercise(t, rebuild(t, file.data, func(name string, content []byte) []byte {
			if name == section {
				return replacement
			}
			return content
		}), file.table)
	})
}

// resealHeader gives a changed header its right checksum.
func resealHeader(data []byte) []byte {
	const directoryOffset = 16
	if len(data) >= directoryOffset {
		if size := int(binary.LittleEndian.Uint32(data[12:])); directoryOffset+4 <= size && size <= len(data) {
			binary.LittleEndian.PutUint32(data[size-4:], page.Checksum(data[:size-4]))
		}
	}
	return data
}

func FuzzHeader(f *testing.F) {
	f.Add(smallFile(f, Options{}))
	f.Add(smallFile(f, Options{FormatVersion: 2}))
	f.Fuzz(func(t *testing.T, data []byte) { exercise(t, resealHeader(slices.Clone(data)), smallTable()) })
}

func TestLaterVersionAsksForAnUpgrade(t *testing.T) {
	data := smallFile(t, Options{})
	data[8] = format.LatestVersion + 1
	if _, err := OpenBytes(resealHeader(data)); !errors.Is(err, rows.ErrData) || !strings.Contains(err.Error(), "upgrade zizu") {
		t.Errorf("got %v", err)
	}
}

func TestUnknownSectionsAreIgnored(t *testing.T) {
	for _, file := range specimens(t) {
		data := rebuild(t, file.data, func(_ string, content []byte) []byte { return content }, "later")
		wantTable(t, openSound(t, data), file.table)
	}
}

func TestFileCutWhileOpen(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows refuses to cut a mapped file")
	}
	tb := sampleTable(t, 2000)
	data := encodeTable(t, tb, Options{})
	for _, size := range []int{0, len(data) / 2, len(bytes.TrimRight(data, "\x00")) - 1} {
		for _, warm := range []bool{false, true} {
			path := filepath.Join(t.TempDir(), "t.zizu")
			if err := os.WriteFile(path, data, 0o600); err != nil {
				t.Fatal(err)
			}
			f, err := Open(path)
			if err != nil || warm && problemsOf(t, f) != nil {
				t.Fatal("the whole file does not open", err)
			}
			if err := os.Truncate(path, int64(size)); err != nil {
				t.Fatal(err)
			}
			_, cellErr := f.Cell(f.Len()-1, 2)
			_, scanErr := rows.ReadAll(f.Reader())
			var findErr error
			for _, findErr = range f.Find(1, Query{Prefix: true}) { //nolint:revive // only the last error matters
			}
			for _, err := range []error{cellErr, scanErr, findErr, f.CheckPages()} {
				if !errors.Is(err, rows.ErrDamaged) {
					t.Errorf("cut to %d, warm %v: got %v", size, warm, err)
				}
			}
			if problemsOf(t, f) == nil || f.Close() != nil {
				t.Errorf("cut to %d: verify passes, or Close fails", size)
			}
			if _, err := f.Cell(0, 0); !errors.Is(err, fs.ErrClosed) {
				t.Errorf("after Close: got %v", err)
			}
		}
	}
}
