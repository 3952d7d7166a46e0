// Package filltest writes and reads small workbooks for the tests of the window and the commands.
package filltest

import (
	"os"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"
)

const sheet = "Sheet1"

// Write saves a workbook of texts, and returns its contents.
func Write(t testing.TB, path string, rows [][]string) []byte {
	t.Helper()
	book := excelize.NewFile()
	for i, row := range rows {
		if err := book.SetSheetRow(sheet, "A"+strconv.Itoa(i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	data, err := book.WriteToBuffer()
	if err == nil {
		err = os.WriteFile(path, data.Bytes(), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

// Read gives the cells of a copy of what Write saved.
func Read(t testing.TB, path string) [][]string {
	t.Helper()
	book, err := excelize.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := book.GetRows(sheet)
	if err != nil {
		t.Fatal(err)
	}
	return rows
}
