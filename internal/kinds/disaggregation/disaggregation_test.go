package disaggregation_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func periodNamed(t *testing.T, text string) series.Period {
	t.Helper()
	p, err := series.ParsePeriod(text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// usRound is a project on the example's US series: "y" is annual GDP for 2000 to 2018, and "x" is industrial
// production up to 2019-Q4. Its one analysis has the given keys besides.
type usRound struct {
	*testing.T
	*project.Project
}

func newUSRound(t *testing.T, keys string) *usRound {
	t.Helper()
	if !strings.Contains(keys, `"indicators"`) {
		keys = `"indicators": ["x"], ` + keys
	}
	if !strings.Contains(keys, `"aggregation"`) {
		keys = `"aggregation": "average", ` + keys
	}
	keys = strings.TrimSuffix(`"name": "a", "kind": "disaggregation", "target": "y", `+keys, ", ")
	p := kindtest.Decode(t, `{"format": 1, "analyses": [{`+keys+`}]}`)
	example := kindtest.Example(t, "gdp")
	p.Series = []project.Series{
		{Name: "y", Series: example.Series[0].Series},
		{Name: "x", Series: example.Series[1].Series},
	}
	return &usRound{t, p}
}

func (u *usRound) spec() *disaggregation.Spec { return u.Analyses[0].Spec.(*disaggregation.Spec) }

func (u *usRound) values(name string) series.Series { return u.FindSeries(name).Series }

// set changes one value.
func (u *usRound) set(name, period string, value func(old float64) float64) {
	s := u.values(name)
	s.Values = slices.Clone(s.Values)
	i := periodNamed(u.T, period).Sub(s.Start)
	s.Values[i] = value(s.Values[i])
	u.FindSeries(name).Series = s
}

func to(value float64) func(float64) float64 { return func(float64) float64 { return value } }
func times(factor float64) func(float64) float64 {
	return func(v float64) float64 { return factor * v }
}

func (u *usRound) cut(name, from, until string) {
	span := series.Span{From: periodNamed(u.T, from), To: periodNamed(u.T, until)}
	u.FindSeries(name).Series = u.values(name).Over(span)
}

func (u *usRound) with(settings ...report.Setting) {
	u.Helper()
	var err error
	if u.Analyses[0].Spec, err = kind.With(u.Analyses[0].Spec, u.Project, settings...); err != nil {
		u.Fatal(err)
	}
}

func (u *usRound) report() *report.Report { return kindtest.LastReport(u.T, u.Project) }

func (u *usRound) estimate() series.Series {
	u.Helper()
	r := u.report()
	s, ok := r.Result("estimate")
	if !ok {
		u.Fatal(r.Worst().Text)
	}
	return s
}

func (u *usRound) content(id string) report.Content {
	u.Helper()
	r := u.report()
	if r.View(id) == nil {
		u.Fatalf("there is no view %s: %s", id, r.Worst().Text)
	}
	content, err := r.View(id).Content(u.Context())
	if err != nil {
		u.Fatal(err)
	}
	return content
}

func TestSituations(t *testing.T) {
	const denton = `"method": "denton-cholette"`
	for name, c := range map[string]struct {
		keys    string
		prepare func(*usRound)
		level   report.Level
		says    string
		// mended means that the message offers a fix, after which it is gone and there is a result.
		mended bool
	}{
		"negative quarters": {denton, func(u *usRound) { u.set("y", "2009", times(0.01)) },
			report.Warning, "the result is, in 2009-Q2 to 2009-Q3", true},
		"negative in a model": {`"residuals": "rw"`, func(u *usRound) { u.set("y", "2009", times(0.01)) },
			report.Warning, "the result is, in 2009-Q2", true},
		"proportional and zero": {denton, func(u *usRound) { u.set("x", "2005-Q2", to(0)) },
			report.Warning, `"x" is zero in 2005-Q2`, false},
		"growth rates and zero": {`"method": "growth-rates"`, func(u *usRound) {
			u.set("x", "2005-Q2", to(0))
		}, report.Failure, `"x" is zero in 2005-Q2, which`, true},
		"zero at a stock's date": {denton + `, "aggregation": "last"`, func(u *usRound) {
			u.set("x", "2005-Q4", to(0))
		}, report.Failure, `"x" is zero throughout 2005-Q4`, true},
		"dynamic stocks": {`"method": "dynamic", "aggregation": "last", "parameter": [0.05]`,
			nil, report.Warning, "too little of where the dynamic model starts", true},
		"weeks are not days": {`"indicators": []`, func(u *usRound) {
			saturday := periodNamed(u.T, "2024-01-06")
			weeks := series.Missing(series.Span{From: saturday, To: saturday.Add(7)})
			weeks.Values[0], weeks.Values[7] = 700, 770
			u.FindSeries("y").Series = weeks
		}, report.Failure, "how many days each covers", true},
		"covers nothing": {`"covers": 0`, nil,
			report.Failure, `"0" is neither a whole number`, false},
		"covers overlap": {`"covers": 2`, nil,
			report.Failure, "2000 and 2001 overlap", false},
		"change of sign": {denton, func(u *usRound) { u.set("x", "2005-Q2", to(-1)) },
			report.Failure, `"x" changes sign in 2005-Q2`, true},
		"totals change sign": {denton, func(u *usRound) { u.set("y", "2005", to(-1)) },
			report.Warning, "change sign in 2005", true},
		"pro rata and zero": {`"method": "pro-rata"`, func(u *usRound) { u.set("x", "2005-Q2", to(0)) },
			report.Warning, "zero in 2005-Q2", false},
		"log of zero": {`"log": "exact"`, func(u *usRound) { u.set("y", "2003", to(0)) },
			report.Failure, `"y" is zero or negative in 2003`, true},
		"listed twice": {`"indicators": ["x", "x"]`, nil,
			report.Failure, `"x" is listed twice`, false},
		"collinear": {`"indicators": ["x", "z"]`, func(u *usRound) {
			z := u.values("x").Map(func(v float64) float64 { return 2*v + 7 })
			u.Series = append(u.Series, project.Series{Name: "z", Series: z})
		}, report.Failure, `"z" is collinear with "constant" and "x"`, false},
		"flat indicator": {`"residuals": "rw"`, func(u *usRound) {
			u.FindSeries("x").Series = u.values("x").Map(to(3))
		},
			report.Failure, `"x" cannot be estimated`, false},
		"indicator ends early": {"", func(u *usRound) { u.cut("x", "2000-Q1", "2017-Q2") },
			report.Warning, "totals of 2017 to 2018 are left out", false},
		"starts mid-year": {"", func(u *usRound) { u.cut("x", "2000-Q3", "2018-Q4") },
			report.Note, "totals of 2000 are left out", false},
		"extends both ways": {"", func(u *usRound) { u.cut("y", "2002", "2018") },
			report.Note, "2000-Q1 to 2001-Q4 and 2019-Q1 to 2019-Q4", false},
		"gap in the indicator": {"", func(u *usRound) { u.set("x", "2007-Q3", to(math.NaN())) },
			report.Failure, `"x" has no value in 2007-Q3`, false},
		"missing year": {"", func(u *usRound) { u.set("y", "2007", to(math.NaN())) },
			report.Note, "no total for 2007", false},
		"swapped": {"", func(u *usRound) {
			u.with(report.Setting{Key: "target", Text: "x"}, report.Setting{Key: "indicators", Text: "y"})
		}, report.Failure, "seem to be swapped", true},
		"no indicator": {`"indicators": []`, nil,
			report.Note, "only smooths", false},
		"annual rates": {`"aggregation": "sum"`, func(u *usRound) {
			u.FindSeries("x").Series = u.values("x").Map(times(160))
		}, report.Warning, "about the size of one quarter of the indicator", true},
		"too few years": {"", func(u *usRound) { u.cut("y", "2016", "2018") },
			report.Failure, "needs at least 4 years", true},
		"far too few": {"", func(u *usRound) { u.cut("y", "2018", "2018") },
			report.Failure, `"y" gives 1`, false},
		"rho at its bound": {`"upper_bound": 0.9`, nil,
			report.Warning, "rho is at its bound, 0.9", true},
		"wrong sign": {"", func(u *usRound) { u.FindSeries("x").Series = u.values("x").Map(times(-1)) },
			report.Warning, "negative coefficient", false},
		"wrong sign, Denton": {denton, func(u *usRound) {
			u.FindSeries("x").Series = u.values("x").Map(func(v float64) float64 { return 200 - v })
		}, report.Warning, "wrong sign", false},
		"exact fit": {"", func(u *usRound) {
			u.FindSeries("y").Series = u.values("x").Map(times(3)).Aggregate(series.Annual, series.Average)
		}, report.Note, "give the totals exactly", false},
		"constant totals": {"", func(u *usRound) { u.FindSeries("y").Series = u.values("y").Map(to(7)) },
			report.Warning, `"x" plays no part`, false},
		"forecast ratio": {denton + `, "next_ratio": 185`, nil,
			report.Note, "in 2019 is your forecast, 185.", false},
		"growth for ratio": {denton + `, "next_ratio": 1.02`, nil,
			report.Warning, "That is far from", false},
		"original Denton, units": {`"method": "denton"`, nil,
			report.Warning, "starts from the indicator's own level", true},
		"no bias, units": {`"method": "cholette-dagum", "bias": "none"`, nil,
			report.Warning, "returns to the indicator's own level", true},
		"rho for parameter": {`"rho": 0.5`, nil,
			report.Warning, "rho belongs to Cholette-Dagum", true},
		"outlier outside": {`"outliers": [{"period": "1980-Q1"}]`, nil,
			report.Failure, "outlier 1980-Q1 lies outside", false},
		"outlier uncovered": {`"outliers": [{"period": "2019-Q2"}]`, nil,
			report.Failure, `"outlier 2019-Q2" cannot be estimated`, false},
		"explosive rho": {`"parameter": [1.2]`, nil,
			report.Failure, "rho cannot be [1.2]", false},
		"unknown choice": {`"residuals": "ar2"`, nil,
			report.Failure, `"ar2" is not one of ar1, rw`, false},
		"unused option": {denton + `, "residuals": "rw"`, nil,
			report.Note, "not used with the present choices: Residuals", false},
		"contradiction": {
			`"method": "cholette-dagum", "extra_benchmarks": [{"from": "2005", "to": "2006", "value": 1}]`,
			nil, report.Failure, "The result misses", false},
		"no release yet": {`"lock_until": "2010"`, nil,
			report.Failure, "freeze a release first", false},
	} {
		t.Run(name, func(t *testing.T) {
			u := newUSRound(t, c.keys)
			if c.prepare != nil {
				c.prepare(u)
			}
			says := func(m report.Message) bool {
				return strings.Contains(m.Text, c.says) && m.View != "unusual-inputs"
			}
			r := u.report()
			i := slices.IndexFunc(r.Messages, says)
			if i < 0 || r.Messages[i].Level != c.level {
				t.Fatalf("got %+v", r.Messages)
			}
			if !c.mended {
				return
			}
			u.with(r.Messages[i].Fix.Settings...)
			if r = u.report(); r.Status() == report.Failed || slices.ContainsFunc(r.Messages, says) {
				t.Errorf("after the fix: %+v", r.Messages)
			}
		})
	}
}

func TestPartlyCoveredStockIsUsed(t *testing.T) {
	u := newUSRound(t, `"aggregation": "last"`)
	u.cut("x", "2000-Q4", "2018-Q4")
	if got, want := u.estimate().Values[0], u.values("y").Values[0]; got != want {
		t.Errorf("2000-Q4 is %v, want %v", got, want)
	}
}

func TestUniformGivesTheFrequencyThatTheFormShows(t *testing.T) {
	u := newUSRound(t, `"method": "uniform"`)
	u.FindSeries("x").Start = periodNamed(t, "2000-01")
	if shown, got := u.spec().Problem(u.Project).Frequency, u.estimate().Freq(); shown != got {
		t.Errorf("the form says %v, and the result is %v", shown, got)
	}
}

func TestFiscalYearsToDays(t *testing.T) {
	u := newUSRound(t, `"indicators": [], "aggregation": "sum", "frequency": "daily", "fiscal_start": 4`)
	days, year := u.estimate(), series.Span{From: periodNamed(t, "2003-04-01"), To: periodNamed(t, "2004-03-31")}
	got, want := days.Total(year, series.Sum), u.values("y").Values[3]
	if math.Abs(got/want-1) > 1e-9 || days.Start.String() != "2000-04-01" {
		t.Errorf("from %v, with %v for %v", days.Start, got, want)
	}
}

func TestDynamicModelDoesNotExplodeBeforeItsFirstTotal(t *testing.T) {
	const keys = `"method": "dynamic", "parameter": [0.5]`
	short, long, late := newUSRound(t, keys), newUSRound(t, keys), newUSRound(t, keys+`, "estimation_from": "2008"`)
	short.cut("y", "2008", "2018")
	short.cut("x", "2008-Q1", "2019-Q4")
	long.cut("y", "2008", "2018")
	if gap := largestSize(arith.Minus(short.estimate(), long.estimate()).Values); gap > 1e-7 {
		t.Errorf("earlier values of the indicator moved the result by %g", gap)
	}
	for _, u := range []*usRound{long, late} {
		if size := largestSize(u.estimate().Values); size > 2*largestSize(u.values("y").Values) {
			t.Errorf("the result reaches %g", size)
		}
	}
}

func TestExactLogsThatDoNotConvergeOfferTheApproximation(t *testing.T) {
	u := newUSRound(t, `"log": "exact", "residuals": "rw2"`)
	for year := 2001; year < 2018; year += 2 {
		u.set("y", fmt.Sprint(year), times(1e-60))
	}
	worst := u.report().Worst()
	if !strings.Contains(worst.Text, "does not converge") || worst.Fix.Settings[0].Text != "approximate" {
		t.Errorf("got %+v", worst)
	}
}

func TestEveryPresetAndResidualModelHasAllItsViews(t *testing.T) {
	for _, preset := range disaggregation.Presets {
		u := newUSRound(t, `"revisions": 2`)
		if preset.Name == "stock-spline" {
			u.with(report.Setting{Key: "aggregation", Text: "last"})
		}
		if u.with(report.Setting{Key: "preset", Text: preset.Name}); u.spec().Preset().Name != preset.Name {
			t.Errorf("%s is not recognised as itself", preset.Name)
		}
		kindtest.BuildEveryView(t, u.report())
	}
	for _, residuals := range []string{"rw2", "sar1", "ima11", "ima22", "local-level", "local-linear-trend"} {
		u := newUSRound(t, `"revisions": 2, "fiscal_start": 4, "residuals": "`+residuals+`"`)
		kindtest.BuildEveryView(t, u.report())
	}
}

func TestRoundExampleHasTheReleaseThatItsNoteDescribes(t *testing.T) {
	p := kindtest.Example(t, "round")
	results, err := new(analysis.Runner).Run(t.Context(), p, analysis.Request{Only: []string{"Consumption"}})
	if err != nil || len(p.Releases) != 1 || !strings.Contains(results[0].Worst().Text, "Revised by") {
		t.Errorf("there are %d releases, and no revision since: %v", len(p.Releases), err)
	}
}

func TestLikelihoodCurvePeaksAtTheEstimateAndAClickFixesIt(t *testing.T) {
	u := newUSRound(t, `"residuals": "rwar1"`)
	r, chart := u.report(), u.content("likelihood").Chart
	top := slices.Max(chart.Plot.Curves[0].Y)
	if math.Abs(top-r.Figure("loglik")) > 1e-9 {
		t.Errorf("the curve peaks at %v, and the fit at %v", top, r.Figure("loglik"))
	}
	u.with(chart.Pick(chart.Plot.XRules[0], 0).Settings...)
	if drop := top - u.report().Figure("loglik"); math.Abs(drop-1.92) > 0.02 {
		t.Errorf("at the end of the interval the likelihood is %v lower", drop)
	}
}

func TestEachRevisionEqualsASeparateRun(t *testing.T) {
	for _, reestimate := range []bool{true, false} {
		keys := `"revisions": 4, "outliers": [{"period": "2017", "type": "level-shift"}], ` +
			`"revision_reestimate": ` + fmt.Sprint(reestimate)
		u := newUSRound(t, keys)
		table, rho := u.content("revision-estimates").Tables[0], u.report().Parameters[0].Value
		for i, year := range []string{"2014", "2015", "2016", "2017"} {
			alone := newUSRound(t, keys)
			if alone.cut("y", "2000", year); year != "2017" {
				alone.with(report.Setting{Key: "outliers"})
			}
			if !reestimate {
				alone.with(disaggregation.FixedAt([]float64{rho})...)
			}
			want := alone.estimate()
			for row := range 4 * (i + 2) {
				got, p := table.Columns[i+2].Numbers[row], periodNamed(t, table.Columns[0].Text[row])
				if got != want.At(p) {
					t.Fatalf("totals to %s, %v: got %v, want %v", year, p, got, want.At(p))
				}
			}
		}
	}
}

func TestRankingEqualsSeparateRunsThatNeverSeeTheWithheldTotals(t *testing.T) {
	u := newUSRound(t, `"revisions": 3`)
	content := u.content("ranking")
	table := content.Tables[0]
	if table.Rows() != 10 || len(content.Fixes) != 9 {
		t.Fatalf("%d methods, of which %d can be adopted", table.Rows(), len(content.Fixes))
	}
	for _, fix := range content.Fixes {
		squares, level := 0.0, 0.0
		for year := 2015; year < 2018; year++ {
			alone := newUSRound(t, "")
			alone.with(fix.Settings...)
			alone.cut("y", "2000", fmt.Sprint(year))
			next := periodNamed(t, fmt.Sprint(year+1))
			miss := u.values("y").At(next) - alone.estimate().Total(series.Span{From: next, To: next}, series.Average)
			squares, level = squares+miss*miss/3, level+u.values("y").At(next)/3
		}
		row := slices.Index(table.Columns[0].Text, strings.TrimPrefix(fix.Label, "Adopt "))
		if got, want := table.Columns[1].Numbers[row], 100*math.Sqrt(squares)/level; math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: got %v, want %v", fix.Label, got, want)
		}
	}
}

func TestResultsFeedOtherAnalysesButNotInACircle(t *testing.T) {
	u := newUSRound(t, "")
	second := &disaggregation.Spec{Target: "a/estimate", Aggregation: series.Average}
	u.Analyses = append(u.Analyses, project.Analysis{Name: "b", Spec: second})
	months := u.estimate()
	years := months.Aggregate(series.Annual, series.Average)
	if months.Freq() != series.Monthly || math.Abs(years.Values[3]/u.values("y").Values[3]-1) > 1e-12 {
		t.Errorf("the months do not keep the years: %v", months)
	}
	u.with(report.Setting{Key: "indicators", Text: "b/estimate"})
	if text := u.report().Worst().Text; !strings.Contains(text, `"a" needs "b" needs "a"`) {
		t.Error(text)
	}
}
