package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// book writes a small workbook with excelize, which shares no code with the reader.
type book struct {
	*excelize.File
	t testing.TB
}

func newBook(t testing.TB) book { return book{excelize.NewFile(), t} }

func (b book) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

// rows fills a sheet from B2 on.
func (b book) rows(sheet string, rows ...[]any) book {
	_, err := b.NewSheet(sheet)
	b.must(err)
	for i, row := range rows {
		b.must(b.SetSheetRow(sheet, "B"+strconv.Itoa(i+2), &row))
	}
	return b
}

func (b book) format(from, to, code string) book {
	style, err := b.NewStyle(&excelize.Style{CustomNumFmt: &code})
	b.must(errors.Join(err, b.SetCellStyle("Sheet1", from, to, style)))
	return b
}

func (b book) bytes() []byte {
	data, err := b.WriteToBuffer()
	b.must(err)
	return data.Bytes()
}

func TestWorkbookValuesAreAsStoredAndNotAsShown(t *testing.T) {
	b := newBook(t).rows("Sheet1", []any{"Year", "shown rounded", "text", "rate"}, []any{2020, 1234.56789012345,
		"1 234,5", 0.041}, []any{"2021", 1.234, 2.5, 0.07}).
		format("C3", "C4", `#,##0 "days"`).format("E3", "E4", "0.0%")
	expect(t, "book.xlsx", b.bytes(), Options{}, "shown rounded: 2020 [1234.56789012345 1.234]; text: "+
		"2020 [1234.5 2.5]; rate: 2020 [4.1 7]", "4.1% is 4.1")
	expect(t, "book.xlsx", b.bytes(), Options{Percent: "fraction", Cells: "B2:E3"},
		"shown rounded: 2020 [1234.56789012345]; text: 2020 [1234.5]; rate: 2020 [0.041]", "go on beyond")
}

func TestWorkbookDates(t *testing.T) {
	for from1904, want := range map[bool]string{false: "a: 2020-Q1 [1 2]", true: "a: 2024-Q1 [1 2]"} {
		b := newBook(t).rows("Sheet1", []any{nil, "a"}, []any{43831, 1}, []any{43922, 2}).format("B3",
			"B4", "[$-409]mmm\\-yy;@")
		b.must(b.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
		expect(t, "book.xlsx", b.bytes(), Options{}, want, "")
	}
	day := func(month time.Month) time.Time { return time.Date(1950, month, 15, 0, 0, 0, 0, time.UTC) }
	b := newBook(t).rows("Sheet1", []any{nil, day(1), day(2)}, []any{"a", 1, 2})
	expect(t, "book.xlsx", b.bytes(), Options{}, "a: 1950-01 [1 2]", "")
}

func TestSeveralSheets(t *testing.T) {
	data := newBook(t).rows("Read me", []any{"Base year", 2015, "Tables", 2}).
		rows("North", []any{"Year", "gdp", "jobs"}, []any{2020, 1, 2}).rows("South", []any{"Year",
		"gdp"}, []any{2020, 3}).
		rows("Sales", []any{"Year", "Q1", "Q2"}, []any{2020, 4, 5}).bytes()
	expect(t, "book.xlsx", data, Options{}, "North: gdp: 2020 [1]; jobs: 2020 [2]; South: gdp: 2020 [3]; "+
		"Sales: 2020-Q1 [4 5]", `no table of periods: "Read me".`)
	expect(t, "book.xlsx", data, Options{Sheet: "south"}, "gdp: 2020 [3]", "")
	if _, err := Read("book.xlsx", data, Options{Sheet: "East"}); err == nil ||
		!strings.Contains(err.Error(), "North, South") {
		t.Errorf("an unknown sheet gives %v", err)
	}
	path := filepath.Join(t.TempDir(), "book.xlsx")
	if err := os.WriteFile(path, data, 0o600); err != nil ||
		!slices.Equal(SheetNames(path), []string{"Sheet1", "Read me", "North", "South", "Sales"}) {
		t.Errorf("the sheets are %v (%v)", SheetNames(path), err)
	}
}

func TestRaisedFootnoteIsNoDigit(t *testing.T) {
	b := newBook(t).rows("Sheet1", []any{"Year", "a"}, []any{2020, 1.5}, []any{2021})
	raised := &excelize.Font{VertAlign: "superscript"}
	b.must(b.SetCellRichText("Sheet1", "B4", []excelize.RichTextRun{{Text: "2021"}, {Text: "2)", Font: raised}}))
	b.must(b.SetCellRichText("Sheet1", "C4", []excelize.RichTextRun{{Text: "151.7"}, {Text: "1", Font: raised}}))
	expect(t, "book.xlsx", b.bytes(), Options{}, "a: 2020 [1.5 151.7]", "flags")
}

func TestWorkbookFaultsNameSheetAndCell(t *testing.T) {
	for want, spoil := range map[string]func(book) error{
		"cell C4: its formula has no stored value": func(b book) error {
			return b.SetCellFormula("Data",
				"C4", "C3*2")
		},
		`cell C4: "TRUE"`: func(b book) error { return b.SetCellBool("Data", "C4", true) },
		"cell C4: it holds the date 2020-05-01": func(b book) error {
			return b.SetCellValue("Data",
				"C4", time.Date(2020, 5, 1, 0, 0, 0, 0, time.UTC))
		},
		"2020 in cells B3 and B4": func(b book) error { return b.SetCellValue("Data", "B4", 2020) },
		"XFD100000 are more than 50 million": func(b book) error {
			return b.SetCellValue("Data",
				"XFD100000", 1)
		},
	} {
		b := newBook(t).rows("Data", []any{"Year", "a"}, []any{2020, 1}, []any{2021})
		b.must(spoil(b))
		if _, err := Read("book.xlsx", b.bytes(), Options{}); err == nil || !strings.Contains(err.Error(), want) ||
			!strings.Contains(err.Error(), `sheet "Data"`) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestWorkbookAboveTheLimitIsRefusedUnread(t *testing.T) {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: 2 << 30})
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	if _, err := Read("book.xlsx", data.Bytes(), Options{}); err == nil || !strings.Contains(err.Error(), "500 MB") {
		t.Errorf("got %v", err)
	}
}

func wideWorkbook(t testing.TB, count int) []byte {
	b := newBook(t)
	w, err := b.NewStreamWriter("Sheet1")
	b.must(err)
	for m := -1; m < benchmarkMonths; m++ {
		row := []any{month(m).String()}
		for s := range count {
			if x, _ := strconv.ParseFloat(cell(s, m), 64); m >= 0 {
				row = append(row, x)
			} else {
				row[0], row = "period", append(row, fmt.Sprintf("series %d", s))
			}
		}
		b.must(w.SetRow("A"+strconv.Itoa(m+2), row))
	}
	b.must(w.Flush())
	return b.bytes()
}
