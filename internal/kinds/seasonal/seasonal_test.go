package seasonal_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/stats/calendar"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func TestCasesEqualThoseOfJDemetra(t *testing.T) {
	kindtest.RunAccountsCases(t, "testdata/sa-*.json", 6)
}

func period(text string) series.Period {
	p, _ := series.ParsePeriod(text)
	return p
}

func us(name, from, to string) series.Series {
	return reference.US("us-monthly.csv", name).Over(series.Span{From: period(from), To: period(to)})
}

func housing(from, to string) series.Series { return us("housing_starts_nsa", from, to) }

// adjusting is a project that adjusts y with some keys. Further series are named x0, x1 and so on.
func adjusting(t testing.TB, y series.Series, keys string, more ...series.Series) *project.Project {
	list := []project.Series{{Name: "y", Series: y}}
	for i, x := range more {
		list = append(list, project.Series{Name: fmt.Sprint("x", i), Series: x})
	}
	data, err := json.Marshal(list)
	if err != nil {
		t.Fatal(err)
	}
	if keys != "" {
		keys = ", " + keys
	}
	p, err := project.Decode(fmt.Appendf(nil, `{"format": 1, "series": %s,
		"analyses": [{"name": "a", "kind": "seasonal-adjustment", "series": "y"%s}]}`, data, keys))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func result(t *testing.T, r *report.Report, key string) series.Series {
	t.Helper()
	s, ok := r.Result(key)
	if !ok {
		t.Fatalf("there is no result %q: %s", key, r.Worst().Text)
	}
	return s
}

func said(r *report.Report) string {
	text := r.Verdict
	for _, m := range r.Messages {
		text += "\n" + m.Text
	}
	return text
}

func message(t *testing.T, r *report.Report, part string) report.Message {
	t.Helper()
	i := slices.IndexFunc(r.Messages, func(m report.Message) bool { return strings.Contains(m.Text, part) })
	if i < 0 {
		t.Fatalf("%q is not said in: %s", part, said(r))
	}
	return r.Messages[i]
}

func same(t *testing.T, what string, got, want series.Series, tolerance float64) {
	t.Helper()
	for i, x := range want.Values {
		if p := want.Start.Add(i); !(math.Abs(got.At(p)-x) <= tolerance*math.Abs(x)) {
			t.Fatalf("%s in %v is %.12g, want %.12g", what, p, got.At(p), x)
		}
	}
}

func times(a, b series.Series) series.Series {
	return a.Combine(b, func(x, y float64) float64 { return x * y })
}

// with returns a copy of y in which some periods have a value.
func with(y series.Series, value float64, periods ...string) series.Series {
	y = y.Over(y.Span())
	for _, p := range periods {
		y.Values[period(p).Sub(y.Start)] = value
	}
	return y
}

func TestTheExampleHasEveryViewAndItsBandsHoldItsFigures(t *testing.T) {
	r := kindtest.LastReport(t, kindtest.Example(t, "seasonal"))
	kindtest.BuildEveryView(t, r)
	for _, id := range []string{"adjusted", "growth", "pattern", "spectra", "parts", "revision-growth"} {
		if r.View(id) == nil {
			t.Errorf("there is no view %s", id)
		}
	}
	for _, key := range []string{"adjusted", "trend", "seasonal", "irregular", "growth", "change"} {
		s := result(t, r, key)
		last := s.End()
		if !(result(t, r, key+"_lower").At(last) < s.At(last) && s.At(last) < result(t, r, key+"_upper").At(last)) {
			t.Errorf("the band of %s misses it", key)
		}
	}
}

func TestAwkwardSeriesAndMistakesHaveClearOutcomes(t *testing.T) {
	y, gap := housing("2010-01", "2019-12"), math.NaN()
	quarters := func(values ...float64) series.Series { return series.Series{Start: period("2010-Q1"), Values: values} }
	periodic := quarters(slices.Repeat([]float64{4, 9, 6, 1}, 8)...)
	for _, c := range []struct {
		y          series.Series
		keys, says string
		fails      bool
	}{
		{housing("2017-02", "2019-12"), "", "it takes 3 years (36 months)", true},
		{housing("2017-01", "2019-12"), "", "Under five years", false},
		{y.Aggregate(series.Annual, series.Sum), "", "only months and quarters", true},
		{with(y, 0, "2012-05"), `"transform": "logs"`, `"y" is zero or less in 2012-05`, true},
		{with(y, 0, "2012-05"), "", "in levels, since the series is zero or less in 2012-05", false},
		{y.Map(func(v float64) float64 { return v - 90 }), `"keep_annual_totals": true`, "in levels", false},
		{with(y, gap, "2010-02", "2015-06", "2019-11"), `"keep_annual_totals": true`, "no figure in 2010-02", false},
		{quarters(slices.Repeat([]float64{4, gap, 6, 1}, 8)...), "", "leave its seasonal pattern unknown", true},
		{us("housing_starts_saar", "2000-01", "2019-12"), "", "left as it is", false},
		{series.Constant(y.Span(), 7), "", "left as it is", false},
		{series.Constant(y.Span(), 0), `"always_adjust": true`, "The pattern is exact", false},
		{periodic, "", "The pattern is exact", false},
		{with(periodic, 30, "2014-Q2"), "", "The pattern is exact", false},
		{y, `"fixed": {"seasonal_theta": 0.6}`, "No decomposition exists for Θ = 0.60", false},
		{y, `"fixed": {"theta": 0.8, "seasonal_theta": -1}`, "may do better", false},
		{y, `"fixed": {"rho": 0.6}`, `"rho" cannot be fixed`, true},
		{y, `"outliers": [{"period": "2020-04"}]`, "not in one of the series' months", true},
		{y, `"outliers": [{"period": "2015-Q1"}]`, "not in one of the series' months", true},
		{y, `"outliers": [{"period": "2010-01", "type": "level-shift"}]`, "outlier in 2010-01 cannot be told", true},
		{housing("2017-01", "2019-12"), `"leap_year": true`, "leap years cannot be told", true},
		{y, `"holidays": ["Christmas"]`, `"Christmas" is not a day such as`, true},
		{y, `"holiday_dates": "x0"`, "holidays are days", true},
		{y, `"regressors": [{"series": "x0"}]`, `"x0" has no value in 2019-07 to 2019-12`, true},
		{y, `"parts": ["x0"]`, "The parts do not make up", false},
		{y, `"parts": ["y"]`, "still seasonal", false},
		{y, `"start": "2021"`, "ends in 2019-12", true},
		{y, `"freeze": "model"`, "freeze a release first", true},
	} {
		t.Run(c.says, func(t *testing.T) {
			r := kindtest.LastReport(t, adjusting(t, c.y, c.keys, us("payrolls", "2010-01", "2019-06")))
			if !strings.Contains(said(r), c.says) || c.fails != (r.Status() == report.Failed) {
				t.Fatal(said(r))
			}
			if !c.fails {
				kindtest.BuildEveryView(t, r)
			}
			if c.says == "left as it is" {
				same(t, "the adjusted series", result(t, r, "adjusted"), c.y, 0)
			}
		})
	}
}

func TestAShockIsReportedOnceAndASlipIsNotHiddenAsAnOutlier(t *testing.T) {
	doubts := func(y series.Series, keys string) (count int) {
		for _, m := range kindtest.LastReport(t, adjusting(t, y, keys)).Messages {
			if m.View == "unusual-inputs" {
				count++
			}
		}
		return count
	}
	payrolls, y := us("payrolls_nsa", "2010-01", "2022-09"), housing("2010-01", "2019-12")
	found, unsought := doubts(payrolls, ""), doubts(payrolls, `"find_outliers": false`)
	if found != 0 || unsought != 1 {
		t.Errorf("2020 raises %d doubts as outliers, and %d otherwise", found, unsought)
	}
	slipped := with(y, 10*y.At(period("2014-03")), "2014-03")
	found, listed := doubts(slipped, ""), doubts(slipped, `"outliers": [{"period": "2014-03"}]`)
	if found != 1 || listed != 1 {
		t.Errorf("a slip raises %d doubts when it is found, and %d when it is listed", found, listed)
	}
}

func TestAnnualTotalsAreKeptAndTheComponentsStillMultiply(t *testing.T) {
	y := housing("2008-05", "2019-08")
	r := kindtest.LastReport(t, adjusting(t, y, `"keep_annual_totals": true, "transform": "logs"`))
	adjusted := result(t, r, "adjusted")
	totals := y.Aggregate(series.Annual, series.Sum).Trim()
	same(t, "a total", adjusted.Aggregate(series.Annual, series.Sum), totals, 1e-10)
	same(t, "the raw series", times(adjusted, result(t, r, "seasonal")), y, 1e-12)
	same(t, "the adjusted series", times(result(t, r, "trend"), result(t, r, "irregular")), adjusted, 1e-12)
}

// produced is a simulated monthly output of so much on each working day that is no holiday, with the days off.
func produced(holidays ...string) (output, daysOff series.Series) {
	months := series.Span{From: period("2005-01"), To: period("2019-12")}
	days := series.Constant(months.In(series.Daily), 0)
	daysOff = series.Missing(days.Span())
	for _, text := range holidays {
		holiday, _ := calendar.ParseHoliday(text)
		for year := 2005; year <= 2019; year++ {
			daysOff.Values[holiday(year).Sub(days.Start)] = 1
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range days.Values {
		if day := days.Start.Add(i).Date(); day.Weekday()%6 != 0 && daysOff.Values[i] != 1 {
			days.Values[i] = 10 + float64(day.Month()%4) + 0.2*rng.NormFloat64()
		}
	}
	return days.Aggregate(series.Monthly, series.Sum), daysOff.Trim()
}

func TestHolidaysTypedOrImportedExplainOutputAndKeepItsLevel(t *testing.T) {
	y, daysOff := produced("1 January", "Good Friday", "1 May", "Ascension", "25 December", "26 December")
	const typed = `"holidays": ["1 January", "Good Friday", "1 May", "Ascension", "25 December", "26 December"]`
	with := kindtest.LastReport(t, adjusting(t, y, typed))
	imported := kindtest.LastReport(t, adjusting(t, y, `"holiday_dates": "x0"`, daysOff))
	without := kindtest.LastReport(t, adjusting(t, y, ""))
	adjusted := result(t, with, "adjusted")
	same(t, "the adjusted series", result(t, imported, "adjusted"), adjusted, 1e-12)
	same(t, "the adjusted series", adjusted, series.Constant(y.Span(), y.Total(y.Span(), series.Average)), 0.02)
	if ratio := adjusted.Total(y.Span(), series.Sum) / y.Total(y.Span(), series.Sum); math.Abs(ratio-1) > 0.002 {
		t.Errorf("the level moves by a factor of %g", ratio)
	}
	if with.Figure("outliers") > 2 || without.Figure("outliers") < 10 {
		t.Errorf("%g outliers with holidays, and %g without", with.Figure("outliers"), without.Figure("outliers"))
	}
	short := daysOff.Over(series.Span{To: period("2015-12-31")})
	message(t, kindtest.LastReport(t, adjusting(t, y, `"holiday_dates": "x0"`, short)), "run from 2005 to 2015")
}

func TestAnEffectThatIsLeftIsWarnedOfAndMended(t *testing.T) {
	y, _ := produced()
	p := adjusting(t, y, `"calendar": "none"`)
	r := kindtest.LastReport(t, p)
	if remedies := kindtest.Remedies(t, p, r, message(t, r, "days of the week still show")); len(remedies) != 1 {
		t.Errorf("%v", remedies)
	}
	for i := y.Len() - 48; i < y.Len(); i += 12 {
		y.Values[i] *= 1.5
	}
	keys := `"find_outliers": false, "fixed": {"seasonal_theta": -0.95}`
	message(t, kindtest.LastReport(t, adjusting(t, y, keys)), "Seasonality is left")
	message(t, kindtest.LastReport(t, adjusting(t, y, "")), "Like outliers recur a year apart")
}

func TestARegressorLeavesTheSeriesOnlyAsACalendarEffect(t *testing.T) {
	y := housing("2005-01", "2019-12")
	x := with(series.Constant(y.Span(), 20), 21, "2007-02", "2011-03", "2016-02")
	struck := times(y, x.Map(func(v float64) float64 { return math.Exp(-0.5 * (v - 20)) }))
	for component, want := range map[string]float64{"calendar": 1, "irregular": math.Exp(-0.5)} {
		keys := fmt.Sprintf(`"transform": "logs", "regressors": [{"series": "x0", "component": %q}]`, component)
		got := result(t, kindtest.LastReport(t, adjusting(t, struck, keys, x)), "adjusted")
		plain := result(t, kindtest.LastReport(t, adjusting(t, y, keys, x)), "adjusted")
		ratio := func(p string) float64 { return got.At(period(p)) / plain.At(period(p)) }
		if math.Abs(ratio("2011-03")/ratio("2011-04")-want) > 1e-4 || math.Abs(ratio("2011-04")-1) > 0.01 {
			t.Errorf("as %s it moves by %g, and beside by %g", component, ratio("2011-03"), ratio("2011-04"))
		}
	}
}

// BenchmarkAutomatic runs a project with every choice left to the tests, up to its verdict. Payrolls to 2021 are a
// hard case, with the outliers of 2020.
func BenchmarkAutomatic(b *testing.B) {
	for _, c := range []struct{ name, from, to string }{
		{"housing_starts_nsa", "2002-01", "2019-12"},
		{"housing_starts_nsa", "1984-01", "2019-12"},
		{"housing_starts_nsa", "1966-01", "2019-12"},
		{"payrolls_nsa", "2004-01", "2021-12"},
	} {
		p := adjusting(b, us(c.name, c.from, c.to), "")
		b.Run(c.name+"-from-"+c.from, func(b *testing.B) {
			for b.Loop() {
				if reports, err := analysis.Run(b.Context(), p); err != nil || reports[0].Status() == report.Failed {
					b.Fatal(err, reports[0].Worst().Text)
				}
			}
		})
	}
}
