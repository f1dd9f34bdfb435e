package importers_test

import (
	"strings"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/charset"
)

func TestHostEncodingsAreDetected(t *testing.T) {
	const table = "編號¦姓名¦地址 / 0001¦陳測一¦臺北市中正區範例路1號"
	importCase("euctw.csv", importers.Options{}).begins(t, table).tells(t)
	importCase("cp937.csv", importers.Options{}).begins(t, table).tells(t)
	importCase("euctw.csv", importers.Options{Encoding: "big5"}).warns(t, "--encoding euc-tw")
	importCase("euctw.csv", importers.Options{Encoding: "cp937"}).warns(t, "--encoding euc-tw")
	importCase("cp937.csv", importers.Options{Encoding: "big5"}).warns(t, "--encoding cp937")
}

func TestHostLinesMayEndInNL(t *testing.T) {
	text := inEncoding(t, charset.CP937, "姓名,地址\u0085王小明,\"臺北市\n中正區\"\u0085李美玲,高雄市\u0085")
	importText(text, importers.Options{}).begins(t, "姓名¦地址 / 王小明¦臺北市\\n中正區 / 李美玲¦高雄市").tells(t)
}

func TestHostRunMayBeLongerThanABlock(t *testing.T) {
	long := strings.Repeat("臺北市", 30_000)
	text := inEncoding(t, charset.CP937, "id,text\n1,"+long+"\n2,"+long+"x\n")
	importText(text, importers.Options{}).begins(t, "id¦text / 1¦"+long+" / 2¦"+long+"x").tells(t)
}
