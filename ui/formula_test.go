package ui

import (
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"benchdesk/project/report"
	"benchdesk/project/sheet"
	"benchdesk/ui/internal/prompt"
)

// newFormulaUser has an invented project in which two analyses split years evenly into quarters.
func newFormulaUser(t *testing.T) *user {
	u := newUser(t)
	u.write("parts.benchdesk", `{"format": 1, "series": [
		{"name": "farms", "start": "2020", "values": [4, 8]},
		{"name": "the rest", "start": "2020", "values": [40, 80]}],
		"analyses": [{"name": "A", "kind": "disaggregation", "target": "farms", "method": "uniform"},
		{"name": "B", "kind": "disaggregation", "target": "the rest", "method": "uniform"}]}`)
	u.w.openFiles([]string{u.path("parts.benchdesk")})
	return u
}

func (u *user) wantsValues(want ...float64) {
	u.Helper()
	if got, _ := u.result().Result(report.FormulaResult); !slices.Equal(got.Values, want) {
		u.Errorf("%s is %v, want %v: %s", u.result().Name, got.Values, want, u.result().Worst().Text)
	}
}

func TestResultsAreAddedUpWithoutTypingAndThenReviewedAndExported(t *testing.T) {
	u := newFormulaUser(t)
	u.click("Formula")
	u.click("B/estimate")
	u.sees("Quarterly, 2020-Q1 to 2021-Q4: 8 values.")
	u.click("Create")
	u.wantsValues(11, 11, 11, 11, 22, 22, 22, 22)
	u.sees("[A/estimate] + [B/estimate]")

	u.menu("Analysis", "Freeze release…")
	u.enter("first")
	u.click("Review")
	u.sees("2 analyses and 1 derived series")
	u.menu("File", "Export", "Excel workbook…")
	u.click("OK")
	u.enter("out")
	book, err := sheet.ReadFile(u.path("out.xlsx"), sheet.Options{})
	isTotal := func(s sheet.Series) bool { return s.Len() == 8 && s.Values[7] == 22 }
	if err != nil || !slices.ContainsFunc(book.Series, isTotal) || len(u.w.project().Releases[0].Analyses) != 3 {
		t.Errorf("the workbook or the release lacks the total: %v", err)
	}

	u.click("Total")
	u.click("Keep values only")
	if total := u.w.project().FindSeries("Total"); total.Formula != nil || total.Len() != 8 {
		t.Errorf("the total is %+v", total)
	}
}

func TestATypedFormulaIsCompletedPreviewedAndRefusedWhileAtFault(t *testing.T) {
	u := newFormulaUser(t)
	u.click("Formula")
	field := u.w.Canvas().Focused()
	test.Type(field, "gro")
	u.press(fyne.KeyTab)
	test.Type(field, "rest")
	u.click("the rest  (Tab)")
	u.sees("This parenthesis is never closed.")
	u.press(fyne.KeyReturn)
	test.Type(field, ") + farm")
	u.sees("»farm«")
	u.press(fyne.KeyTab)
	u.sees("Annual, 2021: 1 value.")
	u.press(fyne.KeyReturn)
	u.wantsValues(108)

	u.click("Edit formula…")
	for _, o := range u.visible() {
		if choice, ok := o.(*prompt.Select); ok && slices.Contains(choice.Options, "Divide") {
			choice.SetSelected("Divide")
		}
	}
	u.click("Swap")
	u.click("Change")
	u.wantsValues(0.1, 0.1)
}

func TestValuesThatAreOutOfDateAreNotKept(t *testing.T) {
	u := newUser(t)
	u.openText(strings.Replace(slippedProject, "[", `[{"name": "twice", "formula": {"expression": "2 * x"}},`, 1))
	twice := item{seriesItem, "twice"}
	u.w.choose(twice)
	stopped := &u.w.results
	stopped.last, stopped.current = stopped.current, map[item]*report.Report{}
	u.click("Keep values only")
	u.sees("not up to date")
	if u.w.project().FindSeries(twice.name).Formula == nil {
		t.Error("the formula gave way to old figures")
	}
}

func TestQuartersAreChosenInTheDialogWhichPassesOverAFailedFormula(t *testing.T) {
	u := newUser(t)
	u.write("p.benchdesk", `{"format": 1, "series": [{"name": "broken", "formula": {"expression": "nothing"}},
		{"name": "sales", "start": "2020", "values": [24]},
		{"name": "orders", "start": "2020-01", "values": [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]}]}`)
	u.w.openFiles([]string{u.path("p.benchdesk")})
	u.click("Disaggregate")
	u.click("Result in quarters, not months")
	u.click("Disaggregate")
	if u.w.project().FindAnalysis("sales by quarter") == nil {
		t.Errorf("the analyses are %q", u.w.analysisNames())
	}
}
