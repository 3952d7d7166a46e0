package workbook

import (
	"math"
	"slices"
	"testing"

	"benchdesk/core/series"
	"benchdesk/project/report"
	sheetfile "benchdesk/project/sheet"
)

func TestWorkbookImportsBackToTheSameNumbers(t *testing.T) {
	odd := &report.Report{Name: "=1+1"}
	for i, f := range []series.Frequency{series.Annual, series.HalfYearly, series.Quarterly, series.Monthly, series.Daily} {
		s := walk(uint64(i), series.NewPeriod(f, 1899, 1), 40)
		copy(s.Values[1:], []float64{math.NaN(), math.NaN(), 0, -1.2345678901234567e-300, 1.2345678901234567e22, 2020})
		years := series.Series{Start: s.Start, Values: []float64{2001, 2002, 2003}}
		odd.Series = append(odd.Series, report.Series{Key: f.String(), Label: f.String(), Series: s, Publish: i%2 == 0})
		odd.Inputs = append(odd.Inputs, report.Series{Key: "-" + f.Noun(), Label: "-" + f.Noun(), Series: years})
	}
	for _, name := range []string{"Total", "2020", "Status", "<b> _x0041_ é", "Period", "Key", "Value", "OBS_VALUE"} {
		odd.Inputs = append(odd.Inputs, report.Series{Key: name, Label: name, Series: walk(9, series.NewPeriod(series.Monthly, 1899, 3), 5)})
	}
	for name, values := range map[string][]float64{"Year": {1990, 1991, 1992}, "Quarter": {1, 2, 3}, "Day": {4, 5, 6}} {
		odd.Inputs = append(odd.Inputs, report.Series{Key: name, Label: name, Series: series.Series{Start: series.NewPeriod(series.Annual, 1899, 1), Values: values}})
	}
	reports := []*report.Report{odd, disaggregated("GDP", 1, 5, series.Sum), disaggregated("Prices", 2, 3, series.Average)}
	want := map[string]series.Series{}
	for _, r := range reports {
		for _, s := range r.Series {
			want[r.Name+": "+s.Label] = s.Series
		}
		for _, s := range r.Inputs {
			want[s.Label] = s.Series
		}
	}
	imported := must(sheetfile.Read("results.xlsx", written(t, excelLimits, Options{}, reports...), sheetfile.Options{}))
	for _, got := range imported.Series {
		same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
		if s := want[got.Name]; got.Start != s.Start || !slices.EqualFunc(got.Values, s.Values, same) {
			t.Errorf("%q came back as %v, want %v", got.Name, got.Series, s)
		}
		delete(want, got.Name)
	}
	for name := range want {
		t.Errorf("%q did not come back; notes: %q", name, imported.Notes)
	}
}
