package ui

import (
	"testing"

	"benchdesk/project"
	"benchdesk/project/report"
)

// openText gives the window a project, and chooses its first analysis.
func (u *user) openText(text string) {
	p, err := project.Decode([]byte(text))
	if err == nil {
		err = u.w.apply("Open", p)
	}
	if err != nil {
		u.Fatal(err)
	}
	u.w.choose(item{analysisItem, p.Analyses[0].Name})
}

func (u *user) wantStatus(status report.Status) {
	u.Helper()
	if u.result().Status() != status {
		u.Fatalf("the status should be %s: %v", status, u.result().Messages)
	}
}

const slippedProject = `{"format": 1, "series": [
	{"name": "y", "start": "2021", "values": [1132, 1164, 1196]},
	{"name": "x", "start": "2021-Q1", "values": [140, 141, 142, 143, 144, 145, 146, 147, 148, 149, 150, 151, 100],
	 "source": {"path": "x.csv", "name": "x", "rules": 2}}],
	"analyses": [{"name": "a", "kind": "disaggregation", "target": "y", "indicators": ["x"],
	 "method": "denton-cholette"}]}`

func TestAWarningIsAcceptedAndWithdrawnByMouse(t *testing.T) {
	u := newUser(t)
	u.openText(slippedProject)
	u.click("Accept…")
	u.enter("")
	u.sees("A comment is needed")
	u.enter("A plant closed.")
	u.wantStatus(report.OK)
	u.sees("Accepted: A plant closed.")
	u.sees(`"x" is 100 in 2024-Q1`)
	u.w.showReview()
	u.sees("1 accepted")
	u.w.choose(item{analysisItem, "a"})
	u.click("Change…")
	u.click("Withdraw")
	u.wantStatus(report.Warned)
}

func TestARefreshThatOnlyFailsIsRemembered(t *testing.T) {
	u := newUser(t)
	u.openText(slippedProject)
	p := u.w.project().Clone()
	p.Series[1].Source = &project.Source{Path: u.path("gone.csv"), Name: "x"}
	if err := u.w.apply("Link", p); err != nil {
		t.Fatal(err)
	}
	u.w.refreshSources()
	u.click("Close")
	u.sees(`The refresh of "x" failed`)
	u.w.choose(item{seriesItem, "x"})
	u.sees("The last refresh failed")
}

func TestALapsedAcceptanceIsToldAndOfferedAgain(t *testing.T) {
	u := newUser(t)
	u.openText(slippedProject)
	u.click("Accept…")
	u.enter("A plant closed.")
	for range 4 {
		revised := u.w.project().FindSeries("x").Map(func(x float64) float64 { return 1.001 * x })
		p, err := u.w.project().SetValues("x", revised)
		if err != nil || u.w.apply("Revise", p) != nil {
			t.Fatal(err)
		}
		u.wantStatus(report.Warned)
		u.sees("has lapsed. It said: A plant closed.")
		u.click("Accept…")
		u.click("Accept")
		u.sees("Accepted: A plant closed.")
	}
	if kept := u.w.project().Accepted; len(kept) > 2 {
		t.Errorf("lapsed acceptances pile up: %v", kept)
	}
}
