package ui

import "testing"

func TestManySeriesAndTheirTotalAreAdjustedInOneAction(t *testing.T) {
	u := newUser(t)
	u.openExample("seasonal")
	before := len(u.w.project().Analyses)
	u.menu("Analysis", "Seasonal adjustment…")
	u.click("Adjust")
	u.sees("Tick the series to adjust")
	u.click("Unemployed, construction")
	u.click("Unemployed, manufacturing")
	u.click("Also adjust their total, and compare it with the adjusted parts")
	u.click("Adjust")
	if added := len(u.w.project().Analyses) - before; added != 3 {
		t.Fatalf("%d analyses were added", added)
	}
	u.w.choose(item{analysisItem, "Total SA"})
	if r := u.result(); r.View("parts") == nil {
		t.Errorf("the total is not set beside its parts: %s", r.Worst().Text)
	}
}
