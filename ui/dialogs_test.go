package ui

import (
	"context"
	"testing"

	"benchdesk/internal/kinds"
	"benchdesk/internal/kinds/reconciliation"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
	"benchdesk/ui/internal/manual"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
)

// press gives a key to whatever the window's driver would.
func (u *user) press(key fyne.KeyName) {
	c, event := u.w.Canvas(), &fyne.KeyEvent{Name: key}
	if focused := c.Focused(); focused != nil {
		focused.TypedKey(event)
	} else {
		c.OnTypedKey()(event)
	}
}

func TestEscapeClosesEveryDialog(t *testing.T) {
	u := newUser(t)
	u.openExample("gdp")
	for _, path := range [][]string{
		{"File", "Open…"}, {"File", "Export", "This chart…"}, {"Edit", "Rename…"}, {"Edit", "Delete…"},
		{"Series", "Refresh from sources…"},
		{"Series", "New formula…"}, {"Analysis", "Disaggregate…"}, {"Analysis", "Edit many…"},
		{"View", "Edit chart…"},
	} {
		u.menu(path...)
		if !u.w.inDialog() {
			t.Fatalf("%q opens no dialog", path)
		}
		u.w.Canvas().Unfocus()
		if u.press(fyne.KeyEscape); u.w.inDialog() {
			t.Fatalf("Escape does not close %q", path)
		}
	}
}

func TestEnterConfirmsAChoiceButDeletesNothing(t *testing.T) {
	u := newUser(t)
	u.openExample("gdp")
	before := len(u.w.project().Analyses)
	u.menu("Analysis", "Disaggregate…")
	u.click("Sums (flows)")
	u.click("Averages (rates, indices)")
	u.press(fyne.KeyReturn)
	u.menu("Edit", "Delete…")
	u.press(fyne.KeyReturn)
	if got := len(u.w.project().Analyses); got != before+1 || u.w.inDialog() {
		t.Errorf("there were %d analyses, and now are %d", before, got)
	}
}

func TestLeavingAsksOnceAndSparesATask(t *testing.T) {
	u := newUser(t)
	u.openExample("gdp")
	u.pick("preset", "Pro rata")
	ctx, cancel := context.WithCancel(t.Context())
	u.w.status.start("Export", cancel).asked = true
	u.w.quit()
	u.w.quit()
	u.sees("has not finished")
	if u.click("Cancel"); u.w.inDialog() || ctx.Err() != nil {
		t.Fatal("Cancel should leave everything as it was")
	}
	u.menu("File", "New project")
	u.click("Stop it")
	if u.click("Don't save"); ctx.Err() == nil {
		t.Error("the task should have been stopped")
	}
}

func TestAFadedResultCannotBeActedOn(t *testing.T) {
	u := newUser(t)
	u.openExample("gdp")
	u.w.results.current, u.w.results.pending, u.w.results.late = map[item]*report.Report{}, true, true
	u.w.showResults()
	if u.click("Export…"); u.w.inDialog() || u.w.chart() != nil {
		t.Error("a chart that is out of date can be exported")
	}
}

func TestUndoShowsWhatItChanges(t *testing.T) {
	u := newUser(t)
	u.openExample("gdp")
	edited := u.w.selected
	u.pick("preset", "Pro rata")
	u.w.choose(item{seriesItem, u.w.project().Series[0].Name})
	if u.click("Undo"); u.w.selected != edited {
		t.Errorf("%v is selected", u.w.selected)
	}
}

func TestAReconciliationByMouse(t *testing.T) {
	u := newUser(t)
	u.write("parts.csv", "period,whole,north,south\n2020-Q1,10,4,4\n2020-Q2,12,5,5\n")
	u.w.openFiles([]string{u.path("parts.csv")})
	u.click("Import 3 series")
	u.menu("Analysis", "Reconciliation")
	u.click("Choose…")
	u.click("north")
	u.click("south")
	u.press(fyne.KeyReturn)
	u.click("Choose…")
	u.click("whole")
	if north, ok := u.result().Result("north"); !ok || north.Values[0] < 4.999999 || north.Values[0] > 5.000001 {
		t.Errorf("north is %v in %+v", north, u.w.project().Analyses[0].Spec.(*reconciliation.Spec))
	}
}

func TestTheManualOpensOnce(t *testing.T) {
	u := newUser(t)
	before := len(u.w.app.Driver().AllWindows())
	manual.Show(u.w.app, "")
	manual.Show(u.w.app, "production.md")
	windows := u.w.app.Driver().AllWindows()
	if len(windows) != before+1 {
		t.Errorf("%d windows were opened", len(windows)-before)
	}
	windows[len(windows)-1].Close()
}

func TestUnfinishedAnalysesSurviveSaving(t *testing.T) {
	u := newUser(t)
	u.openExample("gdp")
	for _, kind := range kinds.All[1:] {
		u.addEmpty(kind)
		if u.reads("Add") {
			u.click("Add")
		}
	}
	u.click("Save")
	u.enter("unfinished")
	saved, err := project.Open(u.path("unfinished.benchdesk"))
	if err != nil || len(saved.Analyses) != len(u.w.project().Analyses) {
		t.Fatalf("the project does not open whole: %v", err)
	}
}

func TestALateRunKeepsItsPlace(t *testing.T) {
	u := newUser(t)
	u.openExample("payrolls")
	name := u.w.selected.name
	late := []analysis.Result{{Report: &report.Report{Name: name}, Kept: &project.KeptRun{}}}
	u.w.form.Control("seasonal").(*prompt.Check).SetChecked(true)
	ran := u.w.project()
	u.menu("Edit", "Rename…")
	u.enter("Renamed")
	if wanted := u.w.stillWanted(ran, late); len(wanted) != 1 || wanted[0].Name != "Renamed" {
		t.Errorf("the result should follow the rename: %v", wanted)
	}
	u.click("Undo")
	u.click("Undo")
	if wanted := u.w.stillWanted(ran, late); wanted != nil {
		t.Error("the result would displace the one that Undo brought back")
	}
}
