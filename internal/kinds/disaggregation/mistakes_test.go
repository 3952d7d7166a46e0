package disaggregation_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"

	"gonum.org/v1/gonum/floats"
)

// mistake opens a project of testdata/mistakes, with only one of its analyses.
func mistake(t *testing.T, name string, index int) *usRound {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", "mistakes", name+".benchdesk"))
	if err != nil {
		t.Fatal(err)
	}
	p := kindtest.Decode(t, string(text))
	p.Analyses = p.Analyses[index : index+1]
	return &usRound{t, p}
}

// offered finds the message of a level that holds the text, and returns the remedies that stand their trial.
func (u *usRound) offered(level report.Level, text string) []analysis.Remedy {
	u.Helper()
	r := u.report()
	for _, m := range r.Messages {
		if m.Level == level && strings.Contains(m.Text, text) {
			return kindtest.Remedies(u.T, u.Project, r, m)
		}
	}
	u.Fatalf("no message says %q: %+v", text, r.Messages)
	return nil
}

func labels(remedies []analysis.Remedy) string {
	var all []string
	for _, remedy := range remedies {
		all = append(all, remedy.Label)
	}
	return strings.Join(all, "|")
}

func (u *usRound) wantEstimate(from string, tolerance float64, want ...float64) {
	u.Helper()
	start := periodNamed(u.T, from)
	got := u.estimate().Over(series.Span{From: start, To: start.Add(len(want) - 1)}).Values
	if !(floats.Distance(got, want, 1) <= tolerance*float64(len(want))) {
		u.Errorf("from %s: got %v, want %v", from, got, want)
	}
}

func TestVerdictStatesTheAggregationWithAFigure(t *testing.T) {
	for _, c := range []struct{ file, aggregation, says string }{
		{"average-as-sum", "", "The quarters add up to the year: about 4759 each in 2019."},
		{"average-as-sum", "average", "The quarters average to the year: about 19036 each in 2019."},
		{"stock-as-flow", "", "The quarters add up to the year: about 3830 each in 2019."},
		{"stock-as-flow", "last", "The last quarter of each year equals its total: 15319 in 2019-Q4."},
	} {
		u := mistake(t, c.file, 0)
		u.with(report.Setting{Key: "aggregation", Text: c.aggregation})
		if verdict := u.report().Verdict; !strings.HasSuffix(verdict, c.says) {
			t.Errorf("%s: %s", c.file, verdict)
		}
	}
}

func TestFixedParametersAreSaidAndWarnOnlyOutsideTheRegion(t *testing.T) {
	u := newUSRound(t, `"residuals": "rwar1"`)
	lowerEnd := u.content("likelihood").Chart.Plot.XRules[0]
	for shift, warns := range map[float64]bool{0.01: false, -0.01: true} {
		u.with(disaggregation.FixedAt([]float64{lowerEnd + shift})...)
		r := u.report()
		outside := func(m report.Message) bool { return strings.Contains(m.Text, "outside the likelihood's 95%") }
		if !strings.Contains(r.Verdict, "Rho is fixed at 0.") || slices.ContainsFunc(r.Messages, outside) != warns {
			t.Errorf("%v from the end: %s %+v", shift, r.Verdict, r.Messages)
		}
	}
	u.with(disaggregation.FixedAt([]float64{0})...)
	if got := labels(u.offered(report.Warning, "The fixed rho, 0, lies outside")); got != "Estimate afresh" {
		t.Error(got)
	}
	if name := u.content("likelihood").Chart.Plot.Curves[1].Name; name != "Fixed value" {
		t.Errorf("the dot is called %q", name)
	}
}

func TestExtraBenchmarkAmongAveragesIsAskedAbout(t *testing.T) {
	u := mistake(t, "extra-benchmark-average", 0)
	u.wantEstimate("2016-04", 0.005, 1.47, 3.48, 9.75) // A saved sum stays a sum.
	remedies := u.offered(report.Warning, "2016-04 to 2016-05 is taken as a sum")
	if labels(remedies) != "It is an average|It is a sum" {
		t.Fatal(labels(remedies))
	}
	u.with(remedies[0].Settings...)
	u.wantEstimate("2016-04", 0.0005, 4.982, 4.918, 4.800)
}

func TestBothReadingsOfAnnualRatesAreOfferedWithTheirLevels(t *testing.T) {
	remedies := mistake(t, "saar-wrong-advice", 0).offered(report.Warning, "Say which")
	if labels(remedies) != "They are sums: about 107.5 a month|They are averages: about 1290 a month" {
		t.Fatal(labels(remedies))
	}
	for i, want := range []float64{1289.9 / 12, 1289.9} {
		u := mistake(t, "saar-wrong-advice", 0)
		u.with(remedies[i].Settings...)
		year := series.Span{From: periodNamed(t, "2019"), To: periodNamed(t, "2019")}
		if got := u.estimate().Total(year, series.Average); math.Abs(got-want) > 1e-6 {
			t.Errorf("%s gives %v", remedies[i].Label, got)
		}
	}
}

func TestOutliersThatTheTotalsCannotMeasure(t *testing.T) {
	open := mistake(t, "covid-outliers", 0)
	open.with(open.offered(report.Failure, "2020 has no total yet")[0].Settings...)
	if y := open.estimate(); !(y.At(periodNamed(t, "2020-Q2")) < 0.6*y.At(periodNamed(t, "2020-Q1"))) {
		t.Errorf("the result does not follow the indicator's fall: %v", y)
	}

	two := mistake(t, "covid-outliers", 1)
	remedies := two.offered(report.Failure, "all lie in the total of 2020")
	if labels(remedies) != "Treat 2020-Q2 to 2020-Q3 as one shock" {
		t.Fatal(labels(remedies))
	}
	two.with(remedies[0].Settings...)
	// The shock is the same as an indicator that is 1 in those two quarters.
	dummy := mistake(t, "covid-outliers", 1)
	dummy.Series = append(dummy.Series, project.Series{Name: "d", Series: dummy.values("x").Map(to(0))})
	dummy.set("d", "2020-Q2", to(1))
	dummy.set("d", "2020-Q3", to(1))
	dummy.with(report.Setting{Key: "outliers"}, report.Setting{Key: "indicators", Text: "x\nd"})
	two.wantEstimate("2016-Q1", 1e-9, dummy.estimate().Values...)
}

func TestAdditiveMethodsQuestionOnlyAnIndicatorInOtherUnits(t *testing.T) {
	const says = "seems to be in other units"
	for _, keys := range []string{
		`"method": "denton-cholette", "criterion": "additive"`,
		`"method": "spline", "criterion": "additive"`,
		`"method": "cholette-dagum", "lambda": 0`,
	} {
		for _, factor := range []float64{1, 1e5} {
			u := newUSRound(t, keys)
			u.FindSeries("x").Series = u.values("x").Map(times(factor))
			if got := labels(u.offered(report.Warning, says)); !strings.HasPrefix(got, "Use the proportional form") {
				t.Errorf("%s, times %v: %s", keys, factor, got)
			}
		}
		// A small part that moves as the whole does is in the same units.
		u := newUSRound(t, keys)
		u.FindSeries("x").Series = reference.US("us-quarterly.csv", "real_investment")
		if worst := u.report().Worst(); strings.Contains(worst.Text, says) {
			t.Errorf("%s: %s", keys, worst.Text)
		}
	}
}

func TestCensusYearsAreFilledFromASurvey(t *testing.T) {
	u := mistake(t, "census-to-annual", 0)
	for _, covers := range []string{"", "1"} {
		u.with(report.Setting{Key: "covers", Text: covers})
		u.wantEstimate("2015", 1e-9, 200, 210.12, 218.4, 233.2, 241.92, 259.6, 266.2)
		kindtest.BuildEveryView(t, withoutCostlyViews(u.report()))
	}
}

func withoutCostlyViews(r *report.Report) *report.Report {
	r.Views = slices.DeleteFunc(r.Views, func(v *report.View) bool { return v.Costly })
	return r
}

func TestYearsDatedAtTheirEndsEqualFiscalYearsInEveryView(t *testing.T) {
	shifted := newUSRound(t, `"revisions": 2, "fiscal_start": 7`)
	for _, keys := range []string{`"covers": 4`, `"covers": "since-last", "covers_from": "2000-07-01"`, ""} {
		u := newUSRound(t, `"revisions": 2, `+keys)
		dated := series.Missing(series.Span{From: periodNamed(t, "2001-Q2"), To: periodNamed(t, "2019-Q2")})
		for i, total := range u.values("y").Values {
			dated.Values[4*i] = total
		}
		u.FindSeries("y").Series = dated
		u.freeze("spring")
		u.wantEstimate("2000-Q1", 1e-6, shifted.estimate().Values...)
		kindtest.BuildEveryView(t, u.report())
		for _, id := range []string{"ranking", "residual-tests"} {
			got, want := u.content(id).Tables[0].Columns[1].Numbers, shifted.content(id).Tables[0].Columns[1].Numbers
			if !floats.EqualApprox(got, want, 1e-6) {
				t.Errorf("%s, %s: got %v, want %v", keys, id, got, want)
			}
		}
	}
}

func TestTotalsOnTheirLastRowsAreAskedAboutWhateverTheResult(t *testing.T) {
	u := newUSRound(t, `"indicators": [], "aggregation": "sum"`)
	nan := math.NaN()
	totals := []float64{400, nan, nan, nan, 400}
	u.FindSeries("y").Series = series.Series{Start: periodNamed(t, "2019-Q4"), Values: totals}
	remedies := u.offered(report.Warning, "taken to cover only its own quarter")
	if len(remedies) != 2 {
		t.Fatal(labels(remedies))
	}
	u.with(remedies[0].Settings...)
	u.wantEstimate("2019-Q1", 1e-9, 100, 100, 100, 100, 100)
}

func TestLittermansBandCoversTheTrueQuarters(t *testing.T) {
	r := mistake(t, "litterman-real-band", 0).report()
	lower, _ := r.Result("lower")
	upper, _ := r.Result("upper")
	covered := 0
	for i, truth := range reference.US("us-quarterly.csv", "real_investment").Over(lower.Span()).Values {
		if lower.Values[i] <= truth && truth <= upper.Values[i] {
			covered++
		}
	}
	if lower.Len() != 84 || covered < 76 {
		t.Errorf("the band covers %d of %d quarters, which is under 90%%", covered, lower.Len())
	}
}

func TestRankingNeverSaysToKeepAMethodThatAWarningWouldReplace(t *testing.T) {
	truth := reference.US("us-quarterly.csv", "real_gdp")
	objections := 0
	for first := 1960; first <= 2000; first += 10 {
		for _, indicator := range []string{"payrolls", "industrial_production", "consumption"} {
			u := newUSRound(t, `"revisions": 3, "upper_bound": 0.95`)
			u.FindSeries("y").Series = truth.Aggregate(series.Annual, series.Average)
			u.FindSeries("x").Series = reference.US("us-quarterly.csv", indicator)
			u.cut("y", fmt.Sprint(first), fmt.Sprint(first+14))
			u.cut("x", fmt.Sprint(first), fmt.Sprint(first+14))
			objects := func(m report.Message) bool { return m.Fix != nil && m.Fix.Label == "Use Fernandez" }
			if !slices.ContainsFunc(u.report().Messages, objects) {
				continue
			}
			objections++
			if advice := u.content("ranking").Notes[0]; strings.Contains(advice, "Keep") {
				t.Errorf("%s from %d: %s", indicator, first, advice)
			}
		}
	}
	if objections < 3 {
		t.Errorf("only %d cases warn", objections)
	}
}

func TestInputsAreNotQuestionedWhereTheyPlayNoPartOrAreTreated(t *testing.T) {
	questioned := func(u *usRound) bool {
		return slices.ContainsFunc(u.report().Messages, func(m report.Message) bool {
			return m.Level == report.Warning && m.View == "unusual-inputs"
		})
	}
	u := newUSRound(t, `"actual": "truth"`)
	u.Series = append(u.Series, project.Series{Name: "truth", Series: u.values("x")})
	u.set("truth", "2019-Q4", times(1000))
	if questioned(u) {
		t.Error("the true values are questioned")
	}
	u.set("x", "2012-Q2", times(0.7))
	if !questioned(u) {
		t.Error("the fall of the indicator is not questioned")
	}
	u.with(report.Setting{Key: "outliers", Text: "2012-Q2"})
	if questioned(u) {
		t.Errorf("the outlier is still questioned: %+v", u.report().Messages)
	}
}
