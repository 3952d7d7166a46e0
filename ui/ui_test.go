package ui

import (
	"errors"
	"image/png"
	"os"
	"slices"
	"strings"
	"testing"

	"benchdesk/docs"
	"benchdesk/internal/kinds"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project"
	"benchdesk/project/sheet"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
)

func TestFromImportToExport(t *testing.T) {
	u := newUser(t)
	u.writeExampleSeries("years.csv", 0, "gdp")
	u.writeExampleSeries("quarters.csv", 1, "output", "other")
	u.click("Import an Excel or CSV file…")
	u.enter("years.csv")
	u.clicks = 0
	u.click("Import 1 series")
	u.click("Import")
	u.enter("quarters.csv")
	u.clicks++
	u.click("Import 2 series")
	u.click("output")
	u.click("Disaggregate")
	u.sees("Chow-Lin: all 19 totals are kept.")
	if u.clicks > 6 || u.w.chart() == nil {
		t.Fatalf("%d clicks, and the chart is %v", u.clicks, u.w.chart())
	}

	u.pick("preset", "Denton, proportional")
	u.sees("Denton, proportional: all 19 totals are kept.")
	shown, _ := u.result().Result("estimate")

	u.menu("File", "Export", "Excel workbook…")
	u.enter("out")
	book, err := sheet.ReadFile(u.path("out.xlsx"), sheet.Options{})
	isShown := func(s sheet.Series) bool { return s.Start == shown.Start && slices.Equal(s.Values, shown.Values) }
	if err != nil || !slices.ContainsFunc(book.Series, isShown) {
		t.Errorf("the workbook lacks the estimate that was shown: %v", err)
	}
	u.menu("File", "Export", "This chart…")
	u.click("Save…")
	u.enter("chart")
	if file, err := os.Open(u.path("chart.png")); err != nil {
		t.Error(err)
	} else if _, err := png.Decode(file); errors.Join(err, file.Close()) != nil {
		t.Error(err)
	}

	u.click("Save")
	u.enter("work")
	u.menu("File", "New project")
	u.click("work")
	if again, _ := u.result().Result("estimate"); u.w.doc.Dirty() || !slices.Equal(again.Values, shown.Values) {
		t.Error("the reopened project gives another result")
	}
}

func (u *user) typeOption(key, text string) {
	field := u.w.form.Control(key).(fyne.Focusable)
	field.(fyne.Shortcutable).TypedShortcut(&fyne.ShortcutSelectAll{})
	test.Type(field, text)
	field.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
}

func TestErrorsAppearBesideTheirCauseAndUndoTakesBack(t *testing.T) {
	u := newUser(t)
	u.openExample("gdp")
	u.pick("preset", "Litterman")
	u.click("Estimation")
	u.sees("The parameters are estimated.")
	u.pick("objective", "Fixed values")
	u.sees("Needed. ")
	u.typeOption("parameter", "half")
	u.sees(`"half" is not a number`)
	u.typeOption("parameter", "0,5")
	if got := u.result().Parameters[0].Value; got != 0.5 || u.reads("is not a number") {
		t.Errorf("rho is %v", got)
	}
	for range 3 {
		u.click("Undo")
	}
	if u.sees("Fernandez with a trend: all 19"); u.w.doc.Dirty() {
		t.Error("undoing everything should leave nothing to save")
	}
	u.click("Redo")
	u.sees("Litterman: all 19")
}

func TestUnsavedWorkIsNotLost(t *testing.T) {
	u := newUser(t)
	u.openExample("gdp")
	u.pick("preset", "Pro rata")
	u.menu("File", "New project")
	u.click("Cancel")
	u.sees("Pro rata: all 19")
	u.menu("File", "New project")
	u.click("Save")
	u.enter("kept")
	u.sees("Import an Excel or CSV file…")

	u.click("kept")
	u.pick("preset", "Uniform")
	u.write("kept.benchdesk", `{"format": 1, "note": "Theirs"}`)
	u.click("Save")
	u.click("Save a copy…")
	u.enter("mine")
	theirs, _ := project.Open(u.path("kept.benchdesk"))
	mine, err := project.Open(u.path("mine.benchdesk"))
	if err != nil || theirs.Note != "Theirs" || mine.Analyses[0].Spec.(*disaggregation.Spec).Method != "uniform" {
		t.Errorf("%v, %v, %v", theirs, mine, err)
	}
}

func TestARoundOfManyAnalyses(t *testing.T) {
	u := newUser(t)
	u.writeExampleSeries("years.csv", 0, "mining annual", "trade annual", "fishing annual")
	u.writeExampleSeries("quarters.csv", 1, "mining indicator", "trade indicator")
	u.w.openFiles([]string{u.path("years.csv"), u.path("quarters.csv")})
	u.click("Import 3 series")
	u.click("Import 2 series")
	u.click("Cancel")
	u.menu("Analysis", "Disaggregate many…")
	u.click("Tick all shown")
	u.sees("2 of 3 paired")
	u.write("pairs.csv", "Totals;Indicator\r\nmining annual;mining indicator\r\ntrade annual; trade indicator\r\n")
	u.click("Pairs from a sheet…")
	u.enter("pairs.csv")
	u.sees("2 of 2 paired")
	u.click("Disaggregate")
	u.sees("2 analyses: 0 failed")

	u.click("Freeze release…")
	u.enter("Spring")
	years, _ := os.ReadFile(u.path("years.csv"))
	u.write("years.csv", string(years)+"2019,19000,19500,19000\n")
	u.menu("Series", "Refresh from sources…")
	u.click("Apply the changes")
	if first := u.w.review.rows[0]; first.Name != "trade by quarter" ||
		!strings.HasPrefix(first.Worst().Text, "Revised by") {
		t.Fatalf("the worst should come first, not %s: %s", first.Name, first.Worst().Text)
	}
	u.w.review.grid.OnRow(0)
	u.sees("The causes are taken in turn")

	u.menu("Analysis", "Edit many…")
	u.click("Tick all shown")
	u.click("Chow-Lin")
	u.click("Litterman")
	u.click("Apply")
	u.menu("File", "Export", "Report (HTML)…")
	u.click("OK")
	u.enter("round")
	if page, err := os.ReadFile(u.path("round.html")); err != nil ||
		strings.Count(string(page), "Litterman: all 20") < 2 {
		t.Errorf("both analyses should be in the report, with their new method: %v", err)
	}
}

func TestEveryViewOfTheFirstExamplesOpens(t *testing.T) {
	u := newUser(t)
	u.openExample("logs")
	for _, view := range u.result().Views {
		u.click(view.Group)
		u.w.result.Open(view.ID)
		u.sees(view.Help)
	}
	u.menu("View", "Next view")
	u.sees(u.result().Views[0].Help)
	u.menu("View", "Previous view")
	u.click("Adopt Fernandez in logs")
	u.sees("Fernandez in logs: all 49")
	u.w.result.Open("fit")
	u.menu("View", "Open in its own window")
	if u.pick("preset", "Pro rata"); !strings.HasSuffix(u.w.detached[0].heading.Text, "no longer has this view") {
		t.Error("the detached view should follow the analysis")
	}
}

func TestEveryKindCanBeAddedAndHasHelp(t *testing.T) {
	u := newUser(t)
	u.openExample("gdp")
	for _, kind := range kinds.All {
		if _, err := docs.Pages.ReadFile(kind.Page); err != nil {
			t.Errorf("%s: %v", kind.Label, err)
		}
	}
	for _, kind := range kinds.All[1:] {
		u.addEmpty(kind)
		if r := u.result(); r.Name != kind.Label || r.Worst().Option == "" {
			t.Errorf("a new %s should point to the option that it needs: %+v", kind.Label, r.Worst())
		}
	}
}
