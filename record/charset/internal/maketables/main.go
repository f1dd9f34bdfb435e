// Maketables prints one of the mappings that package charset embeds. It learns the
// mapping from ICU, by having uconv convert every possible code there and back.
//
//	maketables ibm-937|euc-tw-2014
//
// The file mappings.go of package charset describes what it prints.
package main

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"unicode/utf8"
)

// A code is one that an encoding may have.
type code struct {
	number int64  // its bytes, without any shifts
	spelt  []byte // as it stands in a text
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: maketables ibm-937|euc-tw-2014")
	}
	if err := run(os.Stdout, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func run(out io.Writer, name string) error {
	var codes []code
	var lineEnd code
	switch name {
	case "ibm-937":
		lineEnd = newCode(0x25)
		codes = hostCodes()
	case "euc-tw-2014":
		lineEnd = newCode('\n')
		codes = eucCodes()
	default:
		return fmt.Errorf("no mapping is called %q", name)
	}
	spelt := make([][]byte, len(codes))
	for i, c := range codes {
		spelt[i] = c.spelt
	}
	read, err := convert(spelt, name, "utf-8", lineEnd.spelt, []byte("\n"))
	if err != nil {
		return err
	}
	written, err := convert(read, "utf-8", name, []byte("\n"), lineEnd.spelt)
	if err != nil {
		return err
	}

	var list entries
	list.add(lineEnd, '\n')
	// Of twin codes, the one that ICU writes must come first.
	for _, wanted := range []bool{true, false} {
		for i, c := range codes {
			if len(read[i]) > 0 && bytes.Equal(written[i], c.spelt) == wanted {
				char, _ := utf8.DecodeRune(read[i])
				list.add(c, char)
			}
		}
	}
	z, _ := gzip.NewWriterLevel(out, gzip.BestCompression) // the level is valid
	_, err = z.Write(list.data)
	return errors.Join(err, z.Close())
}

// entries is a mapping as it is stored.
type entries struct {
	data     []byte
	lastCode int64
	lastChar rune
}

func (e *entries) add(c code, char rune) {
	e.data = binary.AppendVarint(e.data, c.number-e.lastCode)
	e.data = binary.AppendVarint(e.data, int64(char-e.lastChar))
	e.lastCode = c.number
	e.lastChar = char
}

func newCode(spelt ...byte) code {
	c := code{spelt: spelt}
	for _, b := range spelt {
		c.number = c.number<<8 | int64(b)
	}
	return c
}

// hostCodes returns the codes of cp937 but for the shifts and the line end.
func hostCodes() (codes []code) {
	const shiftOut, shiftIn, lineEnd = 0x0E, 0x0F, 0x25
	for b := range 256 {
		if b != shiftOut && b != shiftIn && b != lineEnd {
			codes = append(codes, newCode(byte(b)))
		}
	}
	for _, pair := range append([][2]byte{{0x40, 0x40}}, pairsFrom(0x41)...) {
		c := newCode(pair[:]...)
		c.spelt = []byte{shiftOut, pair[0], pair[1], shiftIn}
		codes = append(codes, c)
	}
	return codes
}

// eucCodes returns the codes of EUC-TW that are not ASCII, but for the long form of plane 1.
func eucCodes() (codes []code) {
	const singleShift = 0x8E
	for b := byte(0x80); b < 0xA0; b++ {
		if b != singleShift && b != singleShift+1 {
			codes = append(codes, newCode(b))
		}
	}
	for _, pair := range pairsFrom(0xA1) {
		codes = append(codes, newCode(pair[:]...))
	}
	for plane := byte(0xA2); plane <= 0xB0; plane++ {
		for _, pair := range pairsFrom(0xA1) {
			codes = append(codes, newCode(singleShift, plane, pair[0], pair[1]))
		}
	}
	return codes
}

// pairsFrom returns all pairs of the bytes from lowest to FE.
func pairsFrom(lowest byte) (pairs [][2]byte) {
	for lead := lowest; lead <= 0xFE; lead++ {
		for trail := lowest; trail <= 0xFE; trail++ {
			pairs = append(pairs, [2]byte{lead, trail})
		}
	}
	return pairs
}

// convert passes texts through uconv, a line each. One that it cannot convert comes back empty.
func convert(texts [][]byte, from, to string, fromLineEnd, toLineEnd []byte) ([][]byte, error) {
	cmd := exec.Command("uconv", "-f", from, "-t", to, "--callback", "skip")
	cmd.Stdin = bytes.NewReader(bytes.Join(texts, fromLineEnd))
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("uconv: %w", err)
	}
	lines := bytes.Split(out, toLineEnd)
	if len(lines) != len(texts) {
		return nil, fmt.Errorf("uconv made %d lines of %d", len(lines), len(texts))
	}
	return lines, nil
}
