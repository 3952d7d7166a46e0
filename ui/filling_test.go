package ui

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"benchdesk/internal/dev/filltest"
	"benchdesk/project"
	"benchdesk/project/sheet"
)

func TestTwoRoundsIntoTheOwnWorkbook(t *testing.T) {
	u := newUser(t)
	const data = "period,Farming,Works\n2024-Q1,10,20\n2024-Q2,11,21\n"
	u.write("data.csv", data)
	template := filltest.Write(t, u.path("own.xlsx"), [][]string{{"", "Q1 2024", "Q2 2024"}, {"Farming"}, {"Industry"}})
	found, err := sheet.ReadFile(u.path("data.csv"), sheet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	u.w.imported(project.Imported(u.path("data.csv"), sheet.Options{}, found.Series), false)

	u.menu("File", "Export", "Fill our own workbook…")
	u.enter("own.xlsx")
	u.sees("Lines to be filled: 1.")
	u.click("Industry")
	u.click("Choose its series…")
	u.click("Works")
	u.sees("Lines to be filled: 2.")
	u.click("Remember and fill…")
	u.enter("own.xlsx")
	u.sees("the workbook that copies are filled from")
	u.click("OK")
	u.enter("first")
	u.sees("Figures written: 4.")

	u.write("data.csv", data+"2024-Q3,12,22\n")
	for _, label := range []string{"Refresh", "Apply the changes", "Export", "Fill our own workbook…", "Save"} {
		u.click(label)
	}
	u.sees("Periods added: 2024-Q3.")
	rows := filltest.Read(t, u.path("own 2024-Q3.xlsx"))
	if rows[0][3] != "Q3 2024" || !slices.Equal(rows[2], []string{"Industry", "20", "21", "22"}) {
		t.Errorf("the copy holds %q", rows)
	}
	if now, _ := os.ReadFile(u.path("own.xlsx")); !bytes.Equal(now, template) {
		t.Error("the template has changed")
	}

	u.menu("File", "Export", "Change the workbook's match…")
	u.sees("Lines to be filled: 2.")
	u.click("Forget this workbook")
	if u.w.project().Workbook != nil {
		t.Error("the workbook is still remembered")
	}
}
