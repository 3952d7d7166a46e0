package reconciliation_test

import (
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kinds/reconciliation"
	"benchdesk/project"
	"benchdesk/project/report"
)

func pointsToVolumes(m report.Message) bool {
	return strings.Contains(m.Text, "Chain-linked volumes do not add up") && strings.Contains(m.Text, `"Volumes"`) &&
		m.Fix == nil && !strings.Contains(m.Text, "let them move")
}

func TestChainLinkedVolumesAreNotForcedToAddUp(t *testing.T) {
	text, err := os.ReadFile("testdata/chain-linked.benchdesk")
	if err != nil {
		t.Fatal(err)
	}
	p := kindtest.Decode(t, string(text))
	if m := kindtest.LastReport(t, p).Worst(); m.Level != report.Failure || !pointsToVolumes(m) {
		t.Errorf("with annual totals kept: %+v", m)
	}
	p.Analyses[0].Spec.(*reconciliation.Spec).KeepAnnualTotals = new(false)
	if m := kindtest.LastReport(t, p).Worst(); m.Level != report.Warning || !pointsToVolumes(m) {
		t.Errorf("with annual totals free: %+v", m)
	}
}

// quarterlyTable has two parts over 2010 to 2019, and a total that differs from their sum by gap, all to one decimal.
func quarterlyTable(t *testing.T, keys string, gap func(year int) float64) *project.Project {
	p := kindtest.Decode(t, `{"format": 1, "analyses": [
		{"name": "r", "kind": "reconciliation", "totals": {"all": ["a", "b"]}`+keys+`}]}`)
	for _, name := range []string{"a", "b", "all"} {
		start := series.NewPeriod(series.Quarterly, 2010, 1)
		p.Series = append(p.Series, project.Series{Name: name, Series: series.Series{Start: start}})
	}
	for i := range 40 {
		a := 1000 * math.Pow(1.02, float64(i))
		b := 900 * math.Pow(0.99, float64(i))
		for k, x := range []float64{a, b, a + b + gap(2010+i/4)} {
			p.Series[k].Values = append(p.Series[k].Values, math.Round(10*x)/10)
		}
	}
	return p
}

func TestChainLinkingIsToldFromOtherGaps(t *testing.T) {
	// Substitution makes the gap grow with the square of the distance from the reference years 2015 and 2016.
	drift := func(year int) float64 { return -0.5 * float64((year-2015)*(year-2016)) }
	random := rand.New(rand.NewPCG(1, 1))
	typo := map[int]float64{2019: 30}
	for _, c := range []struct {
		name, keys string
		gap        func(year int) float64
		volumes    bool
	}{
		{"chain-linked", "", drift, true},
		{"chain-linked, totals free", `, "keep_annual_totals": false`, drift, true},
		{"before the reference year", `, "to": "2013"`, drift, true},
		{"rounding", "", func(int) float64 { return 0 }, false},
		{"adjusted one by one", "", func(int) float64 { return 3 * random.NormFloat64() }, false},
		{"one wrong year", "", func(year int) float64 { return typo[year] }, false},
	} {
		m := kindtest.LastReport(t, quarterlyTable(t, c.keys, c.gap)).Worst()
		if pointsToVolumes(m) != c.volumes || !c.volumes && m.Fix == nil {
			t.Errorf("%s: %+v", c.name, m)
		}
	}
}
