package charset

import (
	"compress/gzip"
	_ "embed" // for the mappings
	"encoding/binary"
	"io"
	"strings"
)

//go:generate sh -c "go run ./internal/maketables ibm-937 > mappings/cp937.gz"
//go:generate sh -c "go run ./internal/maketables euc-tw-2014 > mappings/euc-tw.gz"

// These mappings are ICU's, under the licence in mappings/NOTICE.
//
// Each is a gzipped list of entries. An entry is a code and its character, as two signed
// varints that give the differences from the entry before. Of twin codes, the one to
// write comes first.
var (
	//go:embed mappings/cp937.gz
	cp937Mapping string
	//go:embed mappings/euc-tw.gz
	eucTWMapping string
)

func (t *table) addMapping(mapping string) {
	var code, char int64
	for entries := expand(mapping); len(entries) > 0; {
		codeStep, n := binary.Varint(entries)
		charStep, m := binary.Varint(entries[n:])
		entries = entries[n+m:]
		code += codeStep
		char += charStep
		t.add(uint32(code), rune(char))
	}
}

func expand(mapping string) []byte {
	var entries []byte
	z, err := gzip.NewReader(strings.NewReader(mapping))
	if err == nil {
		entries, err = io.ReadAll(z)
	}
	if err != nil {
		panic("charset: an embedded mapping is damaged: " + err.Error())
	}
	return entries
}
