package ui

import (
	"os"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
)

func TestExportDoesNotReplaceASource(t *testing.T) {
	const source = "year,sales\n2020,1\n2021,2\n"
	u := newUser(t)
	u.openExample("gdp")
	u.write("data.xlsx", source)
	u.w.importFiles([]string{u.path("data.xlsx")})
	u.click("Import 1 series")
	u.menu("File", "Export", "Excel workbook…")
	u.enter("data")
	u.sees(`the series "sales" is read from`)
	if text, err := os.ReadFile(u.path("data.xlsx")); err != nil || string(text) != source {
		t.Errorf("the source is now %.20q (%v)", text, err)
	}
}

func TestDescriptionIsShownAndFound(t *testing.T) {
	u := newUser(t)
	u.w.Resize(fyne.NewSize(1366, 700))
	u.write("data.csv", "Title,Hours worked,Vacancies\nCDID,ABCD,EFGH\n2020,1,2\n2021,2,3\n")
	u.w.importFiles([]string{u.path("data.csv")})
	u.click("Import 2 series")
	u.sees("Hours worked\nAnnual")
	test.Type(u.w.sidebar.search, "vacan")
	if lines := u.w.sidebar.lines; len(lines) != 2 || lines[1].name != "EFGH" {
		t.Errorf("the search finds %v", lines)
	}
	u.sees("Vacancies")
}
