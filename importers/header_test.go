package importers_test

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

const smallTable = "編號,姓名\n1,王\n2,李\n3,林\n4,陳\n"

func TestLongPreamble(t *testing.T) {
	importCase("preamble24.csv", importers.Options{}).begins(t, tableStart).warns(t)
	for _, line := range []string{"-----\n", "-----,\n"} {
		importText(strings.Repeat(line, 60)+smallTable, importers.Options{}).begins(t, "編號¦姓名 / 1¦王")
	}
	importText(strings.Repeat("-----\n", 300)+smallTable, importers.Options{}).fails(t, rows.ErrData, "--skip-rows 300.")
	importText(strings.Repeat("項目,值\n", 150)+"編號,姓名,地址\n1,王,x\n", importers.Options{}).fails(t, rows.ErrData, "--skip-rows 150.")
	importText(strings.Repeat("-----,\n", 150)+smallTable, importers.Options{}).warns(t, "--skip-rows 150")
	importText(strings.Repeat("-----\n", 150)+strings.ReplaceAll(smallTable, ",", "\t"), importers.Options{}).warns(t, "--skip-rows 150")
}

func TestTitleOfSeveralCells(t *testing.T) {
	importCase("title-with-commas.csv", importers.Options{}).warns(t, "--skip-rows 1.")
	importCase("title-with-commas.csv", importers.Options{SkipRows: new(1)}).begins(t, "cm-1¦%T / 4000.00¦98.0").warns(t)
	importCase("title-with-date.xlsx", importers.Options{}).begins(t, "項次¦事業單位名稱¦").tells(t, "line 1, above the header")

	const under = "項次,商號,負責人,地址,金額\n1,甲,王,x,10\n2,乙,李,y,20\n3,丙,林,z,30\n4,丁,陳,w,40\n"
	importText("Monthly report,,2024-01-02,,\n單位：元,,,,\n"+under, importers.Options{}).begins(t, "項次¦商號¦")
	importText("表1,各區,,,\n"+under, importers.Options{}).tells(t, "--skip-rows 1,")

	wide := strings.ReplaceAll(smallTable, "\n", ",x\n")
	wide = strings.Replace(wide, "x", "備註", 1)
	importText("Owners, by number\nBank, Taipei\n"+wide, importers.Options{}).fails(t, rows.ErrData, "--skip-rows 2.")
	importText("Owners, by number\n"+wide, importers.Options{RejectsTo: io.Discard}).warns(t, "--skip-rows 1.")
	importText("List of all owners, Taipei\n"+smallTable, importers.Options{}).tells(t, "--skip-rows 1,")
}

func TestMissingHeader(t *testing.T) {
	const flag = "--header-rows 0"
	importCase("headerless-names.csv", importers.Options{}).tells(t, flag)
	villages := "甲乙里,Jiayi Vil.\n丙丁里,Bingding Vil.\n戊己巷,Wuji Ln.\n庚辛里,Gengxin Vil.\n壬癸里,Rengui Vil.\n"
	for body, headers := range map[string][]string{
		"A123456789,王小明\nB987654321,李美玲\n":     {"證號,車主"},
		"甲乙有限公司\n丙丁科技開發股份有限公司\n戊己國際貿易股份有限公司\n": {"公司", "得標廠商或其代理"},
		villages: {"村里,英文", "Village,English", "村里別,Village name"},
		"Taipei,north\nTainan,south\nKeelung,north\nChiayi,south\n": {"city,region"},
		"王小明,男\n李美玲,女\n陳志豪,男\n林淑芬,女\n":                              {"負責人,性別"},
	} {
		importText(body, importers.Options{}).tells(t, flag)
		for _, header := range headers {
			importText(header+"\n"+body, importers.Options{}).tells(t)
		}
	}
}

func TestFirstRowIsNoSecondHeader(t *testing.T) {
	importCase("false-header2.csv", importers.Options{}).tells(t)
	importText("place,estate\n範例灣,Sample Garden\n測試路1號,City 2\n示範道3號,Court 3\n樣本街5號,House 5\n", importers.Options{}).tells(t)
}

func TestLeftOutRowsAreListed(t *testing.T) {
	got := importText("車主名冊\n製表：監理所\n"+smallTable+"5,A,B\n", importers.Options{RejectsTo: io.Discard})
	want := []string{`2 title rows above the header, beginning "車主名冊"`, "1 broken row"}
	if !slices.Equal(got.LeftOut, want) {
		t.Errorf("left out %q, want %q", got.LeftOut, want)
	}
	picked := importText(smallTable, importers.Options{Columns: []string{"姓名"}})
	again := importText(smallTable, importers.Options{Stored: picked.schema.Source})
	if len(picked.LeftOut) > 0 || len(again.LeftOut) != 1 || !strings.Contains(again.LeftOut[0], "1 column") {
		t.Errorf("left out %q, and with the stored options %q", picked.LeftOut, again.LeftOut)
	}
}
