package grid

import (
	"archive/zip"
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var plain = Settings{IsData: func(field string) bool {
	_, err := strconv.ParseFloat(field, 64)
	return err == nil
}}

// spell gives the sheets as "name: a|'b / 1|2%". Text that could be taken for another kind has an apostrophe.
func spell(book *Book) string {
	var sheets []string
	for _, g := range book.Sheets {
		v := g.All()
		rows := make([]string, v.Rows)
		for r := range rows {
			var cells []string
			for c := range v.Columns {
				cell := v.At(r, c)
				if cell.Kind == Percent {
					cell.Text += "%"
				}
				if cell.Kind == Text && g.Separator == 0 && plain.IsData(strings.ReplaceAll(cell.Text, "-", "")) {
					cell.Text = "'" + cell.Text
				}
				cells = append(cells, cell.Text)
			}
			rows[r] = strings.TrimRight(strings.Join(cells, "|"), "|")
		}
		sheets = append(sheets, strings.TrimPrefix(g.Name+": "+strings.Join(rows, " / "), ": "))
	}
	return strings.Join(sheets, "; ")
}

func expect(t *testing.T, data []byte, want string) *Book {
	t.Helper()
	book, err := Load(data, plain)
	if err != nil {
		t.Fatal(err)
	}
	if got := spell(book); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	return book
}

func expectError(t *testing.T, data []byte, want string) {
	t.Helper()
	if _, err := Load(data, plain); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.40q gives %v, want %q", data, err, want)
	}
}

func sample(t testing.TB, name string) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// zipped takes names and contents in turn.
func zipped(t testing.TB, pairs ...string) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for pair := range slices.Chunk(pairs, 2) {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: pair[0]})
		if err == nil {
			_, err = part.Write([]byte(pair[1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

// survive loads any bytes, and looks at what comes of them.
func survive(t *testing.T, data []byte) {
	book, err := Load(data, plain)
	if err != nil {
		return
	}
	cells := 0
	for _, g := range book.Sheets {
		v := g.All()
		cells += v.Rows * v.Columns
		for i := range min(v.Rows*v.Columns, 1000) {
			row, column := i/v.Columns, i%v.Columns
			if text := v.At(row, column).Text; text != trim(text) {
				t.Fatalf("cell %s is %q", Ref(row, column), text)
			}
			if top, left, _ := v.Merged(row, column); top > row || left > column {
				t.Fatalf("the merge of %s begins after it", Ref(row, column))
			}
		}
	}
	if len(book.Sheets) == 0 || cells > MaxCells {
		t.Fatalf("there are %d sheets and %d cells", len(book.Sheets), cells)
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	encrypted := `<manifest><file-entry><encryption-data/></file-entry></manifest>`
	text := `<office:document><office:body><office:text/></office:body></office:document>`
	for data, want := range map[string]string{
		`<?xml version="1.0"?><m:Data xmlns:m="http://www.sdmx.org/v2_1/message">`: "SDMX-ML",
		`<?xml version="1.0"?><Workbook><Table>`:                                   "Excel 2003 XML",
		`<?xml version="1.0"?><rows/>`:                                             "an XML file",
		"\ufeff\n<html xmlns:x='excel'><table>":                                    "web page",
		`<meta charset="utf-8"><table>`:                                            "web page",
		"MIME-Version: 1.0\n":                                                      "web page",
		`{"version":"2.0","class":"dataset"}`:                                      "JSON-stat",
		`{"header":{},"dataSets":[],"dimension":{}}`:                               "SDMX-JSON",
		`{ "format": 1, "series": []}`:                                             "open it instead",
		`[ {"date": 2020}]`:                                                        "a JSON file",
		"%PDF-1.7":                                                                 "PDF",
		"<stata_dta><header>":                                                      "Stata",
		"$FL2@(#) IBM":                                                             "SPSS",
		"\x09\x04\x06\x00\x00\x00":                                                 "Excel 4",
		"7z\xbc\xaf\x27\x1c":                                                       "7-Zip",
		string(zipped(t)):                                                          "empty archive",
		string(zipped(t, "xl/workbook.bin", "")):                                   ".xlsb",
		string(zipped(t, "Index/Document.iwa", "")):                                "Numbers",
		string(zipped(t, "word/document.xml", "")):                                 "Word",
		string(zipped(t, "content.xml", text)):                                     "OpenDocument text",
		string(zipped(t, "content.xml", "?", "META-INF/manifest.xml", encrypted)): "password",
		string(zipped(t, "report.pdf", "%PDF")):                                   "in the archive: it is a PDF",
		string(zipped(t, "a.zip", string(zipped(t, "a.csv", "1,2")))):             "within an archive",
	} {
		expectError(t, []byte(data), want)
	}
	expect(t, []byte("<15 years,year\n1,2020"), "<15 years|year / 1|2020")
}

func TestArchives(t *testing.T) {
	one := zipped(t, "API_v2_123.csv", "year,a\n2020,1", "Metadata_API.csv", "x", "__MACOSX/._API.csv", "\x00")
	book := expect(t, one, "year|a / 2020|1")
	if len(book.Notes) != 1 || !strings.HasSuffix(book.Notes[0], ": Metadata_API.csv.") {
		t.Errorf("the notes are %q", book.Notes)
	}

	several := zipped(t, "d/", "", "d/a.csv", "2020;1", "b.xlsx", string(sample(t, "percent-section.xlsx")),
		"c.csv", "%PDF", "\x82\x82\x8f.csv", "2020,2")
	book = expect(t, several,
		"d/a: 2020|1; b: Data: Year|GDP / 2018|1234.5 / 2019|1235.5 / 2020|1236.5 / 2021|1237.5; ВВП: 2020|2")
	if len(book.Unread) != 1 || book.Unread[0].Name != "c" {
		t.Errorf("the unread sheets are %v", book.Unread)
	}
	names := SheetNames(bytes.NewReader(several), int64(len(several)))
	if !slices.Equal(names, []string{"d/a", "b: Data", "c", "ВВП"}) {
		t.Errorf("the sheets are %q", names)
	}
	book, err := Load(several, Settings{Sheet: "D/A", IsData: plain.IsData})
	if err != nil || spell(book) != "d/a: 2020|1" {
		t.Errorf("one sheet is not read alone (%v)", err)
	}
}

func TestArchivesAreHeldToTheLimitTogether(t *testing.T) {
	declaring := func(name string, size uint64, more ...string) []byte {
		var data bytes.Buffer
		w := zip.NewWriter(&data)
		_, err := w.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: size})
		for _, inner := range more {
			part, _ := w.Create("inner.xlsx")
			_, _ = part.Write([]byte(inner))
		}
		if err := cmp.Or(err, w.Close()); err != nil {
			t.Fatal(err)
		}
		return data.Bytes()
	}
	expectError(t, declaring("a.csv", MaxBytes+1), ErrTooLarge.Error())
	inner := declaring("xl/workbook.xml", MaxBytes/2)
	expectError(t, declaring("a.pdf", MaxBytes/2, string(inner)), ErrTooLarge.Error())
}

func TestIndentsOfText(t *testing.T) {
	v := expect(t, []byte("Goods,1\n  Cars,2\n\"    Vans\",3"), "Goods|1 / Cars|2 / Vans|3").Sheets[0].All()
	if got := []int{v.Indent(0, 0), v.Indent(1, 0), v.Turn().Indent(0, 2)}; !slices.Equal(got, []int{0, 2, 4}) {
		t.Errorf("the indents are %v", got)
	}
}

func FuzzLoad(f *testing.F) {
	for _, name := range []string{"old-excel.xls", "table-and-metadata.zip", "two-series.px"} {
		f.Add(sample(f, name))
	}
	f.Fuzz(survive)
}

func TestOneWorkbookGivesTheSameCellsInEachFormat(t *testing.T) {
	for _, extension := range []string{".xlsx", ".xls", ".ods"} {
		expect(t, sample(t, "footnote-before-number"+extension),
			"Data: Year|GDP / 2018|150 / 2019|151 / 2020|151.7 [2] / 2021|153")
	}
}
