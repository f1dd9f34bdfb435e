package workbook

import (
	"bytes"
	"io"

	"github.com/xuri/excelize/v2"

	"github.com/zizu-records/zizu/record/rows"
)

// builtInPassword is the one with which Excel encrypts a workbook that is protected
// only against changes. Every spreadsheet program tries it before it asks for another.
const builtInPassword = "VelvetSweatshop"

// openEncrypted opens an XLSX workbook that lies encrypted in a compound file.
func (b *Book) openEncrypted(r io.ReaderAt, size int64) error {
	const copies = 3 // the file, its stream, and that decrypted
	if err := b.memory.spend(size, copies); err != nil {
		return err
	}
	file := make([]byte, size)
	if _, err := io.ReadFull(io.NewSectionReader(r, 0, size), file); err != nil {
		return err
	}
	plain, err := excelize.Decrypt(file, &excelize.Options{Password: builtInPassword})
	if err != nil || !bytes.HasPrefix(plain, []byte("PK\x03\x04")) { // a wrong password gives noise
		return passwordError()
	}
	return b.open(bytes.NewReader(plain), int64(len(plain)))
}

func passwordError() error {
	return rows.Errorf(rows.ErrData, "the workbook is password-protected").
		WithHint("Open it in a spreadsheet program and save a copy without the password.")
}

// encryptedXLSError is for Excel 97, of which we cannot tell whose password it has.
func encryptedXLSError() error {
	return rows.Errorf(rows.ErrData, "the workbook is encrypted: it is password-protected, or protected against changes with Excel's built-in password").
		WithHint("Open it in a spreadsheet program and save a copy as .xlsx, with no password. If the program asks for none, that is all it takes.")
}
