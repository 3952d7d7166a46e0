package surveymodel_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

// surveyExample is the example's first analysis, with some more series, and settings written as key=text.
func surveyExample(t *testing.T, settings ...string) *project.Project {
	t.Helper()
	p := kindtest.Example(t, "survey")
	p.Analyses = p.Analyses[:1]
	p.Analyses[0].Spec.(*surveymodel.Spec).ErrorAutocorrelations = []float64{0.48, 0.33} // A small state is quick.
	y := p.Series[0].Series
	add := func(name string, s series.Series) { p.Series = append(p.Series, project.Series{Name: name, Series: s}) }
	add("Unemployed in finance_se", y.Map(func(x float64) float64 { return math.Sqrt(3 * x) }))
	add("Unemployed in manufacturing_se", p.Series[1].Map(func(x float64) float64 { return math.Sqrt(3 * x) }))
	add("short", series.Series{Start: y.Start, Values: y.Values[:100]})
	add("flat", series.Constant(y.Span(), 5))
	add("quarters", series.Series{Start: y.Start.First(series.Quarterly), Values: y.Values[:40]})
	shocked := y.Over(y.Span())
	for i := 60; i < y.Len(); i++ {
		shocked.Values[i] += 1500
	}
	add("shocked", shocked)
	for _, text := range settings {
		key, value, _ := strings.Cut(text, "=")
		kindtest.Apply(t, p, report.Setting{Key: key, Text: value})
	}
	return p
}

func surveyResult(t *testing.T, r *report.Report, key string) series.Series {
	t.Helper()
	s, ok := r.Result(key)
	if !ok {
		t.Fatalf("there is no result %s: %s", key, r.Worst().Text)
	}
	return s
}

// buildQuickViews leaves out the views that estimate the model again. A small model tests those.
func buildQuickViews(t *testing.T, r *report.Report) {
	t.Helper()
	quick := *r
	quick.Views = slices.DeleteFunc(slices.Clone(r.Views), func(v *report.View) bool { return v.Costly })
	kindtest.BuildEveryView(t, &quick)
}

func sameSurveySeries(t *testing.T, what string, got, want series.Series) {
	t.Helper()
	for i, x := range want.Values {
		if p := want.Start.Add(i); !math.IsNaN(x) && !(math.Abs(got.At(p)-x) < 1e-6) {
			t.Fatalf("%s in %s is %v, want %v", what, p, got.At(p), x)
		}
	}
}

func TestSurveyExampleAddsUpAndEstimatesTheLastMonth(t *testing.T) {
	r := kindtest.LastReport(t, kindtest.Example(t, "survey"))
	get := func(key string) series.Series { return surveyResult(t, r, key) }
	plus := func(a, b float64) float64 { return a + b }
	sameSurveySeries(t, "signal and error", get("smoothed").Combine(get("survey_error"), plus), get("direct"))
	filtered := get("filtered").Combine(get("filtered_survey_error"), plus)
	sameSurveySeries(t, "filtered signal and error", filtered, get("direct"))
	sameSurveySeries(t, "adjusted and seasonal", get("adjusted").Combine(get("seasonal"), plus), get("smoothed"))
	sameSurveySeries(t, "trend and irregular", get("trend").Combine(get("irregular"), plus), get("adjusted"))
	last, std := get("direct").End(), get("filtered_std")
	if last.String() != "2010-03" || arith.IsKnown(get("direct").At(last)) ||
		!(std.At(last) > std.At(last.Add(-1))) || !strings.Contains(r.Verdict, "no figure") {
		t.Errorf("the last month is %s, and the verdict %q", last, r.Verdict)
	}
}

func TestEverySurveyFormHasItsViewsAndResults(t *testing.T) {
	const twoSeries = "Unemployed in finance\nUnemployed in manufacturing"
	for key, settings := range map[string][]string{
		"trend_change_std":   {"trend=level", "seasonal=false", "irregular=false", "error_autocorrelations="},
		"aux_slope_std":      {"auxiliary=Payroll employment", "trend=smooth", "seasonal=false"},
		"coefficient_std":    {"regressor=Payroll employment", "seasonal=false", "likelihood_x=regressor_sd"},
		"wave2_bias_std":     {"waves=" + twoSeries, "wave_lag=3", "seasonal=false", "likelihood_x=wave_ar"},
		"filtered_slope_std": {"error_model=rotation", "rotation_share=0.5", "rotation=3", "end=2011"},
		"survey_error_std":   {"error_model=panels", "panels=" + twoSeries, "outliers=temporary,2005-03,2005-06"},
		"adjusted_mse":       {"bootstrap=20", "trend=smooth", "seasonal=false", "fit_until=2007"},
	} {
		r := kindtest.LastReport(t, surveyExample(t, settings...))
		buildQuickViews(t, r)
		if s := surveyResult(t, r, key); !(s.Values[100] > 0) {
			t.Errorf("%s is %v", key, s.Values[100])
		}
	}
}

func TestSurveyFaultsAreShownBesideTheirCause(t *testing.T) {
	for _, c := range []struct {
		option, text string
		settings     []string
	}{
		{"error_autocorrelations", "lag 2 must lie strictly between 0.620", []string{"error_autocorrelations=0.9 0.1"}},
		{"gvf_b", "2009-0", []string{"gvf_a=-0.005"}},
		{"waves", `"short" gives "Unemployed in finance" a missing or negative standard error in 2008-05`,
			[]string{"std_errors=series", "waves/0/std_error=short"}},
		{"waves", "two waves", []string{"waves=short\nshort"}},
		{"waves", "too few", []string{"start=2009-06"}},
		{"fit_until", "too few", []string{"fit_until=2000-06"}},
		{"start", "end in 2010-02", []string{"start=2012"}},
		{"end", "more than 10 years", []string{"end=2100"}},
		{"auxiliary", "quarterly", []string{"auxiliary=quarters"}},
		{"auxiliary", "never changes", []string{"auxiliary=flat"}},
		{"auxiliary", "survey itself", []string{"auxiliary=Unemployed in finance"}},
		{"regressor", "2008-05", []string{"regressor=short"}},
		{"regressor", "constant", []string{"regressor=flat"}},
		{"outliers", "outside the data", []string{"outliers=additive,1990-01"}},
		{"outliers", "dated by month", []string{"outliers=additive,2005-Q1"}},
		{"outliers", "first period", []string{"outliers=level-shift,2000-01"}},
		{"outliers", "overlap", []string{"outliers=level-shift,2010-02\nadditive,2010-02"}},
		{"rotation", "not a rotation pattern",
			[]string{"error_model=rotation", "rotation=4-8", "rotation_share=1"}},
		{"error_model", "not stationary",
			[]string{"error_model=rotation", "rotation_ar=0.9 0.2", "rotation_share=0.5"}},
		{"panels", "8 interviews", []string{"error_model=panels", "rotation=4-8-4", "panels=short\nflat"}},
		{"", "fixed at zero",
			[]string{"gvf_b=0", "level_sd=0", "slope_sd=0", "seasonal_sd=0", "irregular_sd=0"}},
	} {
		m := kindtest.LastReport(t, surveyExample(t, c.settings...)).Worst()
		if m.Level != report.Failure || m.Option != c.option || !strings.Contains(m.Text, c.text) {
			t.Errorf("%q gave %q beside %q", c.settings, m.Text, m.Option)
		}
	}
	p := surveyExample(t)
	p.Analyses[0].Spec.(*surveymodel.Spec).Fixed = map[survey.Name]float64{"levl_sd": 1}
	if text := kindtest.LastReport(t, p).Worst().Text; !strings.Contains(text, "levl_sd") {
		t.Errorf("a misspelt parameter gave %q", text)
	}
}

func TestSurveyFixesMendWhatTheyOffer(t *testing.T) {
	p := surveyExample(t, "std_errors=series")
	kindtest.ApplyWorstFix(t, p, kindtest.LastReport(t, p))
	mended, plain := kindtest.LastReport(t, p), kindtest.LastReport(t, surveyExample(t))
	sameSurveySeries(t, "the signal", surveyResult(t, mended, "smoothed"), surveyResult(t, plain, "smoothed"))

	// A sixfold rise is first taken for a slipped decimal point.
	p = surveyExample(t, "waves=shocked")
	p, err := p.Accept(kindtest.Warning(t, kindtest.LastReport(t, p), "may have slipped").ID, "It is real.")
	if err != nil {
		t.Fatal(err)
	}
	r := kindtest.LastReport(t, p)
	i := slices.IndexFunc(r.Messages, func(m report.Message) bool { return m.View == "outliers" })
	r.Messages = r.Messages[i : i+1]
	kindtest.ApplyWorstFix(t, p, r)
	shift := kindtest.LastReport(t, p).Coefficients[0]
	if shift.Name != "level shift 2005-01" || math.Abs(shift.Value-1500) > 3*shift.StdError {
		t.Errorf("the planted shift of 1500 came out as %+v", shift)
	}
}

func TestSurveyFittedUntilAYearHasThatYearsParameters(t *testing.T) {
	held := kindtest.LastReport(t, surveyExample(t, "fit_until=2006"))
	cut := kindtest.LastReport(t, surveyExample(t, "end=2006"))
	sameSurveySeries(t, "the filtered signal", surveyResult(t, held, "filtered"), surveyResult(t, cut, "filtered"))
	end := surveyResult(t, held, "filtered").End()
	if end.String() != "2010-02" || held.Figure("loglik") != cut.Figure("loglik") {
		t.Errorf("it ends in %s, with the log-likelihood %v", end, held.Figure("loglik"))
	}
}

func TestSurveyWarnsOfVariancesGivenAsStandardErrors(t *testing.T) {
	r := kindtest.LastReport(t, surveyExample(t, "gvf_b=300"))
	if !strings.Contains(r.Worst().Text, "too large") {
		t.Errorf("got %v", r.Messages)
	}
}

func TestSurveyBootstrapIsKeptUntilTheModelChanges(t *testing.T) {
	settings := []string{"bootstrap=20", "trend=level", "seasonal=false", "error_autocorrelations=0.4"}
	first, err := new(analysis.Runner).Run(t.Context(), surveyExample(t, settings...), analysis.Request{})
	if err != nil {
		t.Fatal(err)
	}
	for change, stale := range map[string]bool{"likelihood_x=irregular_sd": false, "gvf_b=4": true} {
		p := surveyExample(t, append(settings, change)...)
		p.Analyses[0].Kept = first[0].Kept
		again, err := new(analysis.Runner).Run(t.Context(), p, analysis.Request{Quick: true})
		if err != nil || again[0].Waiting != stale {
			t.Fatalf("after %s, stale should be %v: %v", change, stale, err)
		}
		if !stale {
			kept := surveyResult(t, again[0].Report, "change_mse")
			sameSurveySeries(t, "the kept errors", kept, surveyResult(t, first[0].Report, "change_mse"))
		}
	}
}

func TestThousandsOfWavesAreRefusedAtOnce(t *testing.T) {
	p, spec := &project.Project{}, surveymodel.Spec{}
	one := series.Series{Start: series.NewPeriod(series.Quarterly, 2020, 1), Values: []float64{1}}
	for j := range 2000 {
		name := fmt.Sprint("wave ", j)
		p.Series = append(p.Series, project.Series{Name: name, Series: one})
		spec.Waves = append(spec.Waves, surveymodel.Wave{Estimate: name})
	}
	_, err := surveymodel.Model(&spec, p)
	if err == nil || !strings.Contains(err.Error(), "2000 waves, and at most 120") {
		t.Errorf("got %v", err)
	}
}
