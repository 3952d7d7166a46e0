package ui

import (
	"slices"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/toy"
	"benchdesk/project/report"
)

func TestANewKindReachesTheMenuAndTheForm(t *testing.T) {
	kindtest.List(t, toy.Kind)
	u := newUser(t)
	u.openExample("gdp")
	input := u.w.project().Series[0]
	u.menu("Analysis", toy.Kind.Label)
	u.sees("Series to scale")
	u.w.applyFix(toy.Kind.Label, report.Fix{Settings: []report.Setting{{Key: "series", Text: input.Name}}})
	u.typeOption("factor", "3")
	u.sees("is multiplied by 3.")
	want := input.Map(func(x float64) float64 { return 3 * x })
	if got, _ := u.result().Result("scaled"); !slices.Equal(got.Values, want.Values) || u.w.chart() == nil {
		t.Errorf("the result is %v, and the chart %v", got, u.w.chart())
	}
}
