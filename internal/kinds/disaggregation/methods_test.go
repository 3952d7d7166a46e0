package disaggregation_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

func TestAgreesWithJDemetraDisaggRAndGSeries(t *testing.T) {
	kindtest.RunAccountsCases(t, "testdata/accounts/*.json", 9)
}

func TestAgreesOnThePublishedExamples(t *testing.T) {
	for _, name := range []string{"stock-gseries-example.json", "calendar-four-week-periods.json"} {
		kindtest.RunAccountsCases(t, reference.Path(t, "accounts", "cases", name), 1)
	}
}

func TestTwoStepsGiveDisaggRsEstimatesAndErrors(t *testing.T) {
	var c struct{ Project json.RawMessage }
	text, err := os.ReadFile("testdata/accounts/twostep-levels-rho-backcast.json")
	if err != nil || json.Unmarshal(text, &c) != nil {
		t.Fatal("the case cannot be read:", err)
	}
	r := kindtest.LastReport(t, kindtest.Decode(t, string(c.Project)))
	constant, slope := r.Coefficients[0], r.Coefficients[1]
	got := []float64{r.Parameters[0].Value, constant.Value, constant.StdError, slope.Value, slope.StdError}
	for i, want := range []float64{0.878787912387, -1903.39494456, 458.897318702, 11.9521193311, 1.21521561436} {
		if !(math.Abs(got[i]/want-1) < 1e-7) {
			t.Errorf("got %v, want %v", got[i], want)
		}
	}
	kindtest.Warning(t, r, "divide the residual by rho")
}

// weeks is a round on 30 simulated weeks, the first of which ends on Saturday 6 January 2024.
func weeks(t *testing.T, keys string) *usRound {
	u := newUSRound(t, `"indicators": [], "aggregation": "sum", `+keys)
	y := series.Missing(series.Span{From: periodNamed(t, "2024-01-06"), To: periodNamed(t, "2024-07-27")})
	for week := range 30 {
		y.Values[7*week] = 700 + 5*float64(week) + 20*math.Sin(float64(week))
	}
	u.FindSeries("y").Series = y
	return u
}

func TestEachMethodHasItsViewsBandLockAndCauses(t *testing.T) {
	const few = `"revisions": 2, `
	for name, u := range map[string]*usRound{
		"shocks": newUSRound(t, few+`"method": "denton-cholette", "shocks": {"2009-Q1": 100},
			"fixed_ratios": {"2005-Q1": 158, "2019-Q4": 187}`),
		"levels":      newUSRound(t, few+`"method": "two-step", "estimate_rho": true`),
		"differences": newUSRound(t, few+`"method": "two-step", "in_differences": true`),
		"fixed":       newUSRound(t, few+`"fixed_coefficients": {"x": 60}`),
		"stocks":      newUSRound(t, few+`"method": "stock-spline", "aggregation": "last"`),
		"weeks":       weeks(t, few+`"covers": 7, "frequency": "monthly", "weekday_weights": [1, 1, 1, 1, 2, 2, 0]`),
	} {
		t.Run(name, func(t *testing.T) {
			u.T = t
			released := u.estimate()
			u.freeze("spring")
			r := u.report()
			kindtest.BuildEveryView(t, r)
			if lower, _ := r.Result("lower"); !(lower.Values[1] < released.Values[1]) {
				t.Errorf("there is no band below %v: %v", released, lower)
			}
			u.with(report.Setting{Key: "freeze", Text: "coefficients"})
			if moved := u.partsThatMoved(); moved != "" {
				t.Errorf("the same data move %s", moved)
			}
			third := released.Start.Add(2).String()
			u.with(report.Setting{Key: "freeze"}, report.Setting{Key: "lock_until", Text: third})
			u.FindSeries("y").Series = u.values("y").Map(times(1.01))
			now := u.estimate()
			if !slices.Equal(now.Values[:3], released.Values[:3]) || now.Values[4] == released.Values[4] {
				t.Errorf("only the open periods should move: %v", now)
			}
			if moved := u.partsThatMoved(); !strings.HasPrefix(moved, "New benchmarks") {
				t.Errorf("revised totals move %s", moved)
			}
		})
	}
}

func TestWeeksAreAskedAboutAndTheirPartMonthsMarked(t *testing.T) {
	u := weeks(t, "")
	remedies := u.offered(report.Failure, "how many days each covers")
	if labels(remedies) != "Each covers the 7 days that end at its date" {
		t.Fatal(labels(remedies))
	}
	u.with(remedies[0].Settings...)
	u.wantBasis("2023-12", report.Extrapolated)
	u.wantBasis("2024-01", "")
	u.wantBasis("2024-07", report.Extrapolated)

	if weights, _ := option.Find(u.spec().Options(u.Project), "weekday_weights"); weights.Off != "" {
		t.Error("the weights cannot be typed:", weights.Off)
	}
	u.with(report.Setting{Key: "weekday_weights", Text: "1 1 1 1 1 0 0"})
	weighted := u.estimate()
	u.FindSeries("x").Series = onDays(t, "2024-07-31", 1, 2, 3, 4, 5).Map(func(v float64) float64 { return min(v, 2) })
	u.cut("x", "2023-12-01", "2024-07-31")
	u.with(report.Setting{Key: "indicators", Text: "x"})
	u.with(u.offered(report.Failure, "not whole months")[0].Settings...)
	u.wantEstimate("2024-01", 1e-6, weighted.Values[1:]...)
	if r := u.report(); r.Status() != report.OK {
		t.Error(r.Worst().Text)
	}
}

func TestAShockIsSuggestedWhereTheRatioBreaks(t *testing.T) {
	u := newUSRound(t, `"method": "denton-cholette"`)
	truth := reference.US("us-quarterly.csv", "real_gdp")
	x := truth.Over(u.values("x").Span())
	for i := range x.Values {
		x.Values[i] *= 1 + 0.001*math.Sin(float64(i*i))
		if x.Start.Add(i).Index >= periodNamed(t, "2012-Q3").Index {
			x.Values[i] *= 0.9
		}
	}
	u.FindSeries("x").Series = x
	miss := func() float64 {
		return largestSize(u.estimate().Combine(truth, func(a, b float64) float64 { return a/b - 1 }).Values)
	}
	before := miss()
	remedies := u.offered(report.Note, "The ratio to the indicator breaks")
	if labels(remedies) != "Add a shock in 2012-Q3" {
		t.Fatal(labels(remedies))
	}
	u.with(remedies[0].Settings...)
	if after := miss(); after > before/4 {
		t.Errorf("the largest error goes from %v to %v", before, after)
	}
	chart := u.content("ratio").Chart
	if panel := chart.Panels[0]; len(panel.Bands) != 1 || len(panel.Events) != 1 {
		t.Errorf("the ratio has %d bands and %d shocks", len(panel.Bands), len(panel.Events))
	}
	u.with(chart.PickPeriod(periodNamed(t, "2012-Q3")).Settings...)
	if miss() != before {
		t.Error("a click on the shock does not remove it")
	}
}

func TestNoShockIsOfferedForARecessionButOneIsForABreakInTheTotals(t *testing.T) {
	u := newUSRound(t, `"method": "denton-cholette"`)
	if remedies := u.offered(report.Note, "between 2008 and 2009"); remedies != nil {
		t.Error(labels(remedies))
	}
	for year := 2014; year <= 2018; year++ {
		u.set("y", fmt.Sprint(year), times(1.3))
	}
	if got := labels(u.offered(report.Note, "breaks between 2013 and 2014")); got != "Add a shock in 2014-Q1" {
		t.Error(got)
	}
}

func TestFixedCoefficientsHoldAndFollowARename(t *testing.T) {
	for _, method := range []string{"regression", "dynamic", "two-step"} {
		u := newUSRound(t, `"method": "`+method+`"`)
		u.with(report.Setting{Key: "fixed_coefficients", Text: "x = 60,5"})
		want := u.estimate()
		for _, names := range [][2]string{{"x", "trend"}, {"trend", "a=1b; c"}} {
			var err error
			if u.Project, err = u.RenameSeries(names[0], names[1]); err != nil {
				t.Fatal(err)
			}
			u.wantEstimate("2000-Q1", 0, want.Values...)
		}
		u.with(report.Setting{Key: "fixed_coefficients", Text: "a=1b; c=60.5;"})
		all := u.report().Coefficients
		if c := all[len(all)-1]; c.Value != 60.5 || c.Remark != "fixed" {
			t.Errorf("%s: %+v", method, all)
		}
		u.with(report.Setting{Key: "fixed_coefficients", Text: "y=1"})
		if worst := u.report().Worst(); worst.Option != "fixed_coefficients" {
			t.Errorf("%s: a wrong name gives %+v", method, worst)
		}
	}
}

func TestTheNaturalSplineWarnsOfRunningOnAndOffersTheOneForStocks(t *testing.T) {
	u := newUSRound(t, `"method": "spline", "aggregation": "last"`)
	r := kindtest.Mend(t, u.Project, "runs on in a straight line")
	if !strings.HasPrefix(r.Verdict, "Spline, for stocks") {
		t.Error(r.Verdict)
	}
	u.with(report.Setting{Key: "aggregation", Text: "sum"})
	got := labels(u.offered(report.Failure, "is for stocks"))
	if got != "They are closing stocks|They are opening stocks" {
		t.Error(got)
	}
}
